"""The table [shaft]."""

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from rimguard.limits.dynamics.damped_rotor import USUAL_GRADE_M_S
from rimguard.limits.dynamics.damped_shaft import USUAL_LOG_DECREMENT
from rimguard_host.machine import kinds
from rimguard_host.machine._bearings import Bearing, CrossStiffness
from rimguard_host.machine.fields import ANY_CASE, Table, key, quantity, rule
from rimguard_host.machine.materials import Material, require_isotropic

_GRADE = re.compile(r"G ?([0-9]+(?:[.,][0-9]+)?)", re.IGNORECASE)


def _grade_in_full(value: object) -> object:
    named = isinstance(value, str) and _GRADE.fullmatch(value.strip())
    return f"{named[1]} mm/s" if named else value


_BalanceGrade = Annotated[
    float, quantity("m/s", 1e-5, 10, "2.5 mm/s"), BeforeValidator(_grade_in_full)
]
_Amplitude = Annotated[float, quantity("m", 1e-9, 10, "25 um")]


class Section(Table):
    length_m: kinds.Length = key("The length of this step.")
    diameter_m: kinds.Length = key("Its outer diameter.")
    bore_m: kinds.LengthOrZero = key("Its inner diameter.", 0.0)

    @rule
    def _has_a_wall(self) -> None:
        if self.bore_m >= self.diameter_m:
            raise ValueError("bore must be less than diameter")


class PointMass(Table):
    at_m: kinds.LengthOrZero = key("From the left end of the shaft.")
    mass_kg: kinds.Mass = key("The mass of the disc, coupling or gear.")
    polar_inertia_kg_m2: kinds.InertiaOrZero = key("About the shaft's axis.", 0.0)
    diametral_inertia_kg_m2: kinds.InertiaOrZero | None = key(
        "About a diameter. Default: half the polar inertia, as in a thin disc.", None
    )

    @rule
    def _settle_defaults(self) -> None:
        # Zero would overstate the gyroscopic stiffening, and so the critical speeds.
        if self.diametral_inertia_kg_m2 is None:
            self.diametral_inertia_kg_m2 = self.polar_inertia_kg_m2 / 2


class Unbalance(Table):
    at_m: kinds.LengthOrZero = key("From the left end of the shaft.")
    amount_kg_m: Annotated[float, quantity("kg*m", 1e-12, 1e5, "500 g*mm")] = key(
        'A mass times its radius, like "500 g*mm".'
    )
    angle_rad: kinds.Angle = key("From a mark on the shaft, in the direction of spin.", 0.0)


class CrossCoupling(Table):
    at_m: kinds.LengthOrZero = key("From the left end of the shaft.")
    stiffness_n_m: CrossStiffness = key("xy, which is -yx. A positive one drives forward whirl.")


class Shaft(Table):
    material: Material = key("A name, or a table of figures.")
    theory: Annotated[Literal["timoshenko", "euler-bernoulli"], ANY_CASE] = key(
        '"euler-bernoulli" leaves out shear and rotary inertia.', "timoshenko"
    )
    allowable_stress_pa: kinds.Stress | None = key(
        "For weight and torque together, by Tresca. Default: the material's.", None
    )
    torque_between_m: list[kinds.LengthOrZero] | None = key(
        'Where the torque enters and leaves, like ["0 mm", "700 mm"]. Default: it acts all along.',
        None,
    )
    sections: list[Section] = key("The steps, left to right.", min_length=1, max_length=64)
    bearings: list[Bearing] = key("Where the shaft is held.", min_length=2, max_length=16)
    masses: list[PointMass] = key("What the shaft carries.", [], max_length=32)
    ratio: kinds.OwnRatio = 1.0
    unbalance: list[Unbalance] = key("What drives a damped shaft's response.", [], max_length=16)
    balance_grade_m_s: _BalanceGrade = key(
        "Gives the unbalance if none is listed.", USUAL_GRADE_M_S
    )
    probe_m: kinds.LengthOrZero | None = key(
        "Where the response is taken. Default: at the first unbalance.", None
    )
    cross_coupling: list[CrossCoupling] = key(
        "Seals and blade tips that drive forward whirl.", [], max_length=16
    )
    log_decrement_limit: Annotated[float, quantity("", 0, 3, "0.1")] = key(
        "The least for any mode at the maximum speed.", USUAL_LOG_DECREMENT
    )
    amplitude_limit_m: _Amplitude | None = key(
        "The most whirl at the probe in the running range, zero to peak.", None
    )

    @rule
    def _is_isotropic(self) -> None:
        require_isotropic(self.material)

    @rule
    def _holds_its_bearings(self) -> None:
        self.require_on_it("bearings", self.bearings)

    @rule
    def _holds_its_masses(self) -> None:
        self.require_on_it("masses", self.masses)

    @rule
    def _holds_its_unbalances(self) -> None:
        self.require_on_it("unbalance", self.unbalance)

    @rule
    def _holds_its_cross_couplings(self) -> None:
        self.require_on_it("cross_coupling", self.cross_coupling)

    @rule
    def _holds_its_probe(self) -> None:
        if (self.probe_m or 0) > (length_m := self._length_m()) * (1 + 1e-9):
            raise ValueError(
                f"probe is past the end: the shaft's sections add up to {1000 * length_m:g} mm"
            )

    @rule
    def _holds_its_torque(self) -> None:
        places_m, length_m = self.torque_between_m, self._length_m()
        if places_m is not None and not (
            len(set(places_m)) == len(places_m) == 2 and max(places_m) <= length_m * (1 + 1e-9)
        ):
            raise ValueError(
                f"torque_between needs two different places, from 0 to {1000 * length_m:g} mm"
            )

    @rule
    def _has_one_unbalance(self) -> None:
        if self.unbalance and "balance_grade_m_s" in self.given:
            raise ValueError("unbalance and balance_grade both give the unbalance: keep one")

    def _length_m(self) -> float:
        return sum(section.length_m for section in self.sections)

    def is_damped(self) -> bool:
        return any(row.damps() for bearing in self.bearings for row in bearing.coefficients)

    @rule
    def _has_bearings_apart(self) -> None:
        if len({bearing.at_m for bearing in self.bearings}) < len(self.bearings):
            raise ValueError("two bearings are at the same place: keep one")

    def require_on_it(self, name: str, parts: list[Any]) -> None:
        length_m = self._length_m()
        past = [
            f"{name}[{number}].at"
            for number, part in enumerate(parts, 1)
            if (part.at_m or 0) > length_m * (1 + 1e-9)
        ]
        if past:
            raise ValueError(
                f"{' and '.join(past)} {'are' if past[1:] else 'is'} past the end: "
                f"the shaft's sections add up to {1000 * length_m:g} mm"
            )
