"""Calculators for turbine blades and overspeed."""

from rimguard.calculators.form import Calculator, Field, Option
from rimguard.calculators.units import DEGREE, RPM

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_SPEED = Field("speed", "speed", 3000 * RPM)


@Calculator(
    (
        Field("mass", "mass", 0.19),
        Field("radius", "length", 0.375),
        Field("root_area", "area", 3.75e-4),
        _SPEED,
        Option("allowable_stress", "stress"),
    ),
    (Field("pull", "force"), Field("root_stress", "stress"), Field("max_speed", "speed")),
)
def blade_pull(
    mass_kg: float,
    radius_m: float,
    area_m2: float,
    speed_rad_s: float,
    allowable_pa: "float | None",
) -> tuple:
    """The pull of one blade on its root. The radius is that of its centre of mass."""
    from rimguard.formulas import blade

    max_rad_s = None
    if allowable_pa is not None:
        max_rad_s = blade.speed_limit_rad_s(mass_kg, radius_m, area_m2, allowable_pa)
    stress_pa = blade.root_stress_pa(mass_kg, radius_m, area_m2, speed_rad_s)
    return blade.pull_n(mass_kg, radius_m, speed_rad_s), stress_pa, max_rad_s


@Calculator(
    (Field("mass", "mass", 0.1), Field("offset", "length", 0.005), Field("preload", "force", 60)),
    (Field("trip_speed", "speed"), Field("max_spring_rate", "rate")),
)
def trip_bolt(*entries: float) -> tuple:
    """The speed at which a sprung eccentric bolt flies out, and the stiffest spring that snaps."""
    from rimguard.formulas import overspeed

    return overspeed.trip_bolt(*entries)


@Calculator(
    (
        Field("inertia", "inertia", 11),
        Field("power", "power", 500e3),
        _SPEED,
        Field("trip_speed", "speed", 3300 * RPM),
    ),
    (Field("time_to_trip", "time"),),
)
def load_loss(*entries: float) -> tuple:
    """The time from a loss of load to the trip speed, at constant torque."""
    from rimguard.formulas.overspeed import time_to_trip_s

    return (time_to_trip_s(*entries),)


@Calculator(
    (
        Field("jet_speed", "velocity", 725),
        Field("nozzle_angle", "angle", 15 * DEGREE),
        Field("blade_radius", "length", 0.35),
        Option("rows", "count", 1),
    ),
    (Field("runaway_speed", "speed"),),
)
def runaway(*entries: "Any") -> tuple:
    """The speed at which an impulse wheel's torque runs out. It is no upper bound.

    The wheel is taken as lossless, yet a real one can pass this speed. Never waive a trip on it.
    """
    from rimguard.formulas.overspeed import runaway_rad_s

    return (runaway_rad_s(*entries),)


runaway._caution = "no upper bound"

CALCULATORS = (blade_pull, trip_bolt, load_loss, runaway)
