"""The tables [engine], [pump] and [compressor]."""

import math
from typing import Annotated, Literal

from pydantic import StrictBool

from rimguard.formulas import ATMOSPHERE_PA, SUCTION_LOSSES_M, VAPOUR_M
from rimguard_host.machine import kinds
from rimguard_host.machine.curves import PressureTrace
from rimguard_host.machine.fields import AS_INTEGER, Table, key, quantity, rule, whole

_ATMOSPHERE_PA = float(ATMOSPHERE_PA)
_Multiple = Annotated[float, quantity("", 1, 100, "2.1")]


class _Piston(Table):
    bore_m: kinds.Length = key("The cylinder's diameter.")
    stroke_m: kinds.Length = key("Twice the crank's radius.")
    rod_length_m: kinds.Length = key("The connecting rod, between centres.")

    @rule
    def _crank_can_turn(self) -> None:
        if self.rod_length_m <= self.stroke_m / 2:
            raise ValueError("rod_length must be more than half the stroke")


class GasCycle(Table):
    compression_ratio: _Multiple = key("The largest volume over the smallest.")
    intake_pressure_pa: kinds.Pressure = key("Absolute.", _ATMOSPHERE_PA)
    exponent: Annotated[float, quantity("", 1, 1.67, "1.35")] = key("Polytropic.", 1.35)


class Diesel(GasCycle):
    cutoff_ratio: _Multiple = key("The volume as burning ends, over the smallest: about 2.2.")


class Otto(GasCycle):
    pressure_rise: _Multiple = key("The peak pressure over that at the end of compression.")


class Steam(Table):
    supply_pressure_pa: kinds.Pressure = key("Absolute.")
    cutoff: Annotated[float, quantity("", 0.001, 1, "10 %")] = key("As a share of the stroke.")
    exhaust_pressure_pa: kinds.Pressure = key("Absolute.", _ATMOSPHERE_PA)
    clearance: Annotated[float, quantity("", 0.001, 1, "5 %")] = key("Of the swept volume.", 0.05)


class Engine(_Piston):
    cylinders: Annotated[int, whole(1, 24)] = key("How many.")
    strokes: Annotated[Literal[2, 4], AS_INTEGER] | None = key(
        "In a cycle. Default: the trace's, 2 for steam, 4.", None
    )
    firing_angles_rad: list[kinds.Angle] | None = key("One a cylinder. Default: even.", None)
    double_acting: StrictBool = key("Whether both faces of the piston work.", False)
    piston_mass_kg: kinds.Mass = key("One piston, with all that slides with it.", 0.0)
    rod_mass_kg: kinds.Mass = key("One connecting rod.", 0.0)
    rod_centre_m: kinds.LengthOrZero | None = key("Small end to the rod's centre of mass.", None)
    rod_inertia_kg_m2: kinds.InertiaOrZero | None = key("About that centre.", None)
    crankcase_pressure_pa: Annotated[float, quantity("Pa", 0, 1e8, "1.013 bar", absolute=True)] = (
        key(
            "Under the piston; zero for a gauge trace whose heading does not say so.",
            _ATMOSPHERE_PA,
        )
    )
    pressure: PressureTrace | None = key("A file of angle and pressure, from firing TDC.", None)
    diesel: Diesel | None = key("An ideal cycle that burns at constant pressure.", None)
    otto: Otto | None = key("An ideal cycle that burns at constant volume.", None)
    steam: Steam | None = key("An ideal steam cycle.", None)
    ratio: kinds.OwnRatio = 1.0

    @rule
    def _settle_cycle(self) -> None:
        if sum(map(bool, (self.pressure, self.diesel, self.otto, self.steam))) != 1:
            raise ValueError("needs exactly one of pressure, diesel, otto and steam")
        traced = self.pressure["cycle_rad"] / math.pi if self.pressure else None
        self.strokes = self.strokes or (2 if self.steam or traced == 2 else 4)
        if traced and traced != self.strokes:
            raise ValueError(
                f"the pressure trace covers {180 * traced:g} degrees, "
                f"but {self.strokes} strokes take {180 * self.strokes}: give one whole cycle"
            )
        if self.steam and self.strokes != 2:
            raise ValueError("a steam cycle has 2 strokes")

    @rule
    def _counts_the_atmosphere_once(self) -> None:
        """A trace that is headed as gauge has gained it, so a crankcase at zero must too."""
        if not (self.pressure and self.pressure.pop("was_gauge", False)):
            return
        self.crankcase_pressure_pa = self.crankcase_pressure_pa or _ATMOSPHERE_PA
        if self.crankcase_pressure_pa < _ATMOSPHERE_PA / 2:
            raise ValueError(
                "crankcase_pressure is nearly a vacuum, beside a trace of gauge pressure:"
                ' if it is gauge too, write it like "0.05 barg"'
            )

    @rule
    def _fires_each_cylinder(self) -> None:
        if self.firing_angles_rad is not None and len(self.firing_angles_rad) != self.cylinders:
            raise ValueError("firing_angles needs one angle for each cylinder")


class Pipe(Table):
    bore_m: kinds.Length = key("The pipe's inner diameter.")
    length_m: Annotated[float, quantity("m", 1e-3, 1e5, "6 m")] = key(
        "From the pump to the pipe's end, or to an air vessel."
    )
    rise_m: Annotated[float, quantity("m", -1e3, 1e4, "4 m")] = key(
        "The height that the liquid is lifted through it."
    )
    losses_m: kinds.LengthOrZero = key(
        "The head of vapour pressure and, on suction, the valve's and the pipe's."
        f" Default: {VAPOUR_M} m, or {SUCTION_LOSSES_M} m on suction.",
        VAPOUR_M,
    )


class Valve(Table):
    perimeter_m: kinds.Length = key("The length of the seat, for one face of the piston.")
    closing_speed_m_s: kinds.LinearSpeed = key("The most speed allowed as it seats.", 0.1)
    head_m: kinds.Length = key("The head that holds it open.", 1.0)


class Pump(_Piston):
    ratio: kinds.Ratio = key("Crank turns per rotor turn.", 1.0)
    atmosphere_m: kinds.Length = key("Atmospheric pressure as a head of the liquid.", 10.33)
    suction: Pipe | None = key("The suction pipe.", None)
    delivery: Pipe | None = key("The delivery pipe.", None)
    valve: Valve | None = key("The smallest valve.", None)

    @rule
    def _can_be_checked(self) -> None:
        if not (self.suction or self.delivery or self.valve):
            raise ValueError("needs at least one of suction, delivery and valve")

    @rule
    def _can_lift(self) -> None:
        if self.suction and "losses_m" not in self.suction.given:
            self.suction.losses_m = SUCTION_LOSSES_M
        if self.suction and self.suction.rise_m + self.suction.losses_m >= self.atmosphere_m:
            raise ValueError("suction's rise and losses must add up to less than the atmosphere")


class Compressor(Table):
    stroke_m: kinds.Length = key("Twice the crank's radius.")
    piston_speed_limit_m_s: kinds.LinearSpeed = key("The most mean piston speed allowed.", 3.0)
    ratio: kinds.Ratio = key("Crank turns per rotor turn.", 1.0)
