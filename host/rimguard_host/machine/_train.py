"""The table [train]: stations, the links between them, and stated orders."""

import difflib
from math import isclose
from typing import Annotated

from pydantic import BeforeValidator

from rimguard.formulas import materials, torsion
from rimguard.limits.dynamics.shaken import USUAL_HIGHEST_ORDER, build_train
from rimguard_host.machine import kinds
from rimguard_host.machine.fields import Table, key, quantity, rule, whole
from rimguard_host.machine.materials import Material, require_isotropic
from rimguard_host.machine.pistons import Engine
from rimguard_host.machine.running import Drive

_Damping = Annotated[float, quantity("N*m*s/rad", 0, 1e12, "2 N*m*s/rad")]
_Torque = Annotated[float, quantity("N*m", 1e-6, 1e10, "640 N*m")]
_Cylinders = Annotated[
    list[Annotated[int, whole(1, 24)]],
    BeforeValidator(lambda value: [value] if isinstance(value, int) else value),
]


class Link(Table):
    """A shaft or coupling. It turns with its station; a change of ratio is a mesh at `to`."""

    to: kinds.Name | None = key("An earlier station's name. Default: the one before.", None)
    stiffness_n_m_rad: Annotated[float, quantity("N*m/rad", 1e-6, 1e15, "6 kN*m/rad")] | None = (
        key("The dynamic torsional stiffness; or give a shaft's length and diameter.", None)
    )
    length_m: Annotated[float, quantity("m", 1e-5, 2e4, "700 mm")] | None = key("A shaft's.", None)
    diameter_m: kinds.Length | None = key("A shaft's outer diameter.", None)
    bore_m: kinds.LengthOrZero = key("A shaft's inner diameter.", 0.0)
    material: Material | None = key("A shaft's: a name, or a table of figures.", None)
    inertia_kg_m2: kinds.InertiaOrZero = key(
        "Spread along it. Default: a shaft's own, or none.", 0.0
    )
    damping_n_m_s: _Damping = key("Viscous, across the link.", 0.0)
    loss_factor: Annotated[float, quantity("", 0, 2, "0.15")] = key(
        "1 / Q; a coupling's relative damping over 2 pi.", 0.0
    )
    torque_limit_n_m: _Torque | None = key("The most vibratory torque that it bears.", None)

    @rule
    def _settle_stiffness(self) -> None:
        shaped = self.length_m or self.diameter_m or self.bore_m or self.material
        if self.stiffness_n_m_rad and shaped:
            raise ValueError("stiffness and a shaft's sizes both give the stiffness: keep one")
        if self.stiffness_n_m_rad:
            return
        if not (self.length_m and self.diameter_m and self.material):
            raise ValueError("needs a stiffness, or a length, a diameter and a material")
        if self.bore_m >= self.diameter_m:
            raise ValueError("bore must be less than diameter")
        require_isotropic(self.material)
        made_of = self.material
        figures = made_of.density_kg_m3, made_of.youngs_modulus_pa, made_of.poisson
        sizes = self.length_m, self.diameter_m, self.bore_m
        shaft = torsion.shaft_link(0, *sizes, materials.Material(*figures))
        self.stiffness_n_m_rad = shaft.stiffness_n_m_rad
        if "inertia_kg_m2" not in self.given:
            self.inertia_kg_m2 = shaft.inertia_kg_m2


class Station(Table):
    name: kinds.Name = key("What it is: flywheel, generator, crank 1.", min_length=1)
    inertia_kg_m2: kinds.InertiaOrZero = key(
        "At its own shaft, with the mean of any piston and rod."
    )
    ratio: kinds.OwnRatio = 1.0
    damping_n_m_s: _Damping = key("Viscous, to the ground.", 0.0)
    cylinders: _Cylinders = key("The numbers of the engine's cylinders that act here.", [])
    irregularity_limit: kinds.Irregularity | None = key(
        "The most cyclic irregularity allowed here.", None
    )
    link: Link | None = key("What joins it to an earlier station.", None)


class Order(Table):
    station: kinds.Name = key("The name of the station that it acts on.")
    order: Annotated[float, quantity("", 0.01, 1e4, "5")] = key("Pulses a turn of that station.")
    amplitude_n_m: _Torque = key("Zero to peak, at rated speed.")
    phase_rad: kinds.Angle = key("Of its cosine.", 0.0)
    speed_exponent: Annotated[float, quantity("", -2, 4, "2")] = key(
        "The amplitude goes as this power of the speed: 2 for a propeller or a pump.", 0.0
    )


class Train(Table):
    pickup: kinds.Name | None = key("The station with the wheel. Default: the least steady.", None)
    margin: kinds.Share = key("No resonance this near the running range.", 0.1)
    highest_order: Annotated[float, quantity("", 1, 48, "12")] = key(
        "Of the engine's. Less than 12 counts as 12.", USUAL_HIGHEST_ORDER
    )
    stations: list[Station] = key(
        "The inertias, each as [[train.station]].", alias="station", min_length=1, max_length=32
    )
    orders: list[Order] = key("Other pulsing torques.", [], alias="order", max_length=32)

    @rule
    def _has_each_name_once(self) -> None:
        names = self._names()
        for number, name in enumerate(names, 1):
            if name in names[: number - 1]:
                raise ValueError(f'station[{number}].name "{name}" is taken: give each its own')

    @rule
    def _settle_links(self) -> None:
        names = self._names()
        if self.stations[0].link:
            raise ValueError("station[1] has nothing before it: give its link to the other end")
        for index, station in enumerate(self.stations[1:], 1):
            if not station.link:
                raise ValueError(
                    f'station[{index + 1}] needs a link, like {{ stiffness = "6 kN*m/rad" }}'
                )
            station.link.to = station.link.to or names[index - 1]
            self._require_known(f"station[{index + 1}].link.to", station.link.to)
            if station.link.to not in names[:index]:
                raise ValueError(
                    f"station[{index + 1}].link.to must be an earlier station: "
                    f'list "{station.link.to}" before "{station.name}"'
                )

    @rule
    def _has_its_pickup(self) -> None:
        if self.pickup is not None:
            self._require_known("pickup", self.pickup)

    @rule
    def _has_stations_for_its_orders(self) -> None:
        for number, order in enumerate(self.orders, 1):
            self._require_known(f"order[{number}].station", order.station)

    @rule
    def _has_inertia(self) -> None:
        if not any(each.inertia_kg_m2 for each in self.stations):
            raise ValueError("needs a station with some inertia")

    def _names(self) -> list[str]:
        return [station.name for station in self.stations]

    def _require_known(self, place: str, name: str) -> None:
        if name not in (names := self._names()):
            near = difflib.get_close_matches(name, names, n=1)
            cure = f'did you mean "{near[0]}"?' if near else f"use one of {', '.join(names)}"
            raise ValueError(f'{place} "{name}" is no station: {cure}')

    def total_inertia_kg_m2(self) -> float:
        return build_train(self.as_settings()).inertia_kg_m2

    def place_the_drive(self, engine: Engine | None, drive: Drive | None) -> None:
        """A torque curve counts as one cylinder."""
        source = engine or (drive if drive and drive.torque else None)
        listed = sorted(number for station in self.stations for number in station.cylinders)
        if not source:
            if listed:
                raise ValueError("train: a station has cylinders: add an [engine] or drive.torque")
            return
        name, wanted = (
            ("engine", list(range(1, engine.cylinders + 1))) if engine else ("drive", [1])
        )
        alike = [each for each in self.stations if isclose(each.ratio, source.ratio, rel_tol=1e-4)]
        if not alike or any(each.cylinders and each not in alike for each in self.stations):
            raise ValueError(
                f"train: the stations with cylinders need the {name}'s ratio, {source.ratio:g}"
            )
        if not listed:
            alike[0].cylinders = wanted
        elif listed != wanted:
            raise ValueError(
                f"train: stations have cylinders {listed}: list each of 1 to {len(wanted)} once"
            )
        for station in alike:
            station.ratio = source.ratio
