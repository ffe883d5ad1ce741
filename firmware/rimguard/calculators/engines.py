"""Calculators for piston engines. A machine file takes measured curves."""

from rimguard.calculators.form import Calculator, Field, Option
from rimguard.calculators.units import RPM

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_ENGINE = (
    Field("bore", "length", 0.1),
    Field("stroke", "length", 0.12),
    Field("rod_length", "length", 0.21),
    Option("piston_mass", "mass", 0),
    Option("rod_mass", "mass", 0),
    Field("cylinders", "count", 1),
    Field("speed", "speed", 1500 * RPM),
)
_STROKES = Option("strokes", "count", 4)
_DUTY = (Field("excess_work", "energy"), Field("mean_torque", "torque"), Field("power", "power"))


def _duty(
    engine: list, cycle: str, gas: tuple, strokes: int, double_acting: bool = False
) -> tuple:
    """`engine` has the entries of _ENGINE. `cycle` names a function that takes `gas`."""
    from rimguard.formulas import cycles
    from rimguard.formulas.crank import SliderCrank
    from rimguard.formulas.engine import Engine

    *mechanism, cylinders, speed_rad_s = engine
    crank = SliderCrank(*mechanism)
    pressure_pa = getattr(cycles, cycle)(crank, *gas)
    built = Engine(crank, pressure_pa, cylinders, strokes, double_acting=double_acting)
    work = built.work(speed_rad_s)
    return work.excess_work_j, work.mean_torque_n_m, work.mean_torque_n_m * speed_rad_s


@Calculator(
    _ENGINE + (Field("compression", "number", 17), Field("cutoff", "number", 2), _STROKES), _DUTY
)
def diesel_engine(*entries: "Any") -> tuple:
    """The excess work of an evenly firing engine on an ideal diesel cycle.

    Compression and cutoff are ratios of volumes; the cutoff sets the load.
    """
    *engine, compression, cutoff, strokes = entries
    return _duty(engine, "diesel", (compression, cutoff, strokes), strokes)


@Calculator(
    _ENGINE + (Field("compression", "number", 8), Field("pressure_rise", "number", 3), _STROKES),
    _DUTY,
)
def petrol_engine(*entries: "Any") -> tuple:
    """The excess work of an evenly firing engine on an ideal Otto cycle.

    Burning multiplies the pressure by the pressure rise, which sets the load.
    """
    *engine, compression, pressure_rise, strokes = entries
    return _duty(engine, "otto", (compression, pressure_rise, strokes), strokes)


@Calculator(
    _ENGINE
    + (
        Field("supply", "pressure", 8e5),
        Field("cutoff", "share", 0.3),
        Option("exhaust", "pressure", 101325),
        Option("double_acting", "yes-no", "yes"),
    ),
    _DUTY,
)
def steam_engine(*entries: "Any") -> tuple:
    """The excess work of a steam engine whose strokes are evenly spaced.

    Pressures are absolute, and the cutoff is a share of the stroke.
    """
    *engine, supply_pa, cutoff, exhaust_pa, double_acting = entries
    return _duty(engine, "steam", (supply_pa, cutoff, exhaust_pa), 2, double_acting == "yes")


CALCULATORS = (diesel_engine, petrol_engine, steam_engine)
