"""The machine file as a whole."""

from math import isclose
from typing import Annotated, Literal

from pydantic import BeforeValidator, WithJsonSchema

from rimguard.formulas.damped_shaft import at_speed
from rimguard.limits.dynamics.damped_rotor import table_of
from rimguard.limits.exceptions import NAMES
from rimguard.limits.parts.discs import seats_of
from rimguard_host.machine import kinds
from rimguard_host.machine._train import Train
from rimguard_host.machine.board import Modbus, ProofTest
from rimguard_host.machine.discs import Disc
from rimguard_host.machine.fields import ANY_CASE, Table, key, rule
from rimguard_host.machine.flywheels import Rim, SpokedWheel
from rimguard_host.machine.penstock import Penstock
from rimguard_host.machine.pistons import Compressor, Engine, Pump
from rimguard_host.machine.running import Drive, Pickup, Sensor, Speeds, TripBolt
from rimguard_host.machine.shaft import Shaft

_MOST_MASSES = 32


def _exception(name: object) -> object:
    if name not in NAMES:
        raise ValueError(
            f"is no exception: use one of {', '.join(NAMES)}. A problem can never be accepted"
        )
    return name


_Exception = Annotated[
    str, BeforeValidator(_exception), ANY_CASE, WithJsonSchema({"enum": list(NAMES)})
]


def _whole_as_text(value: object) -> object:
    return str(value) if type(value) is int else value


_Label = Annotated[kinds.Name, BeforeValidator(_whole_as_text, json_schema_input_type=int | str)]


class StatedLimit(Table):
    part: kinds.Name = key("What it is: a generator, a coupling, a bearing.", min_length=1)
    speed_rad_s: kinds.StatedSpeed = key("The most that its maker allows, as its own speed.")
    ratio: kinds.OwnRatio = 1.0


class Machine(Table):
    """A machine for rimguard to check and guard. Every quantity carries its unit."""

    version: Literal[1, 2, 3] = key("The version of this format. Each only adds keys.", 1)
    name: kinds.Name = key("Shown on reports and on the board. Default: the file's name.", "")
    # These three are never stored on a board, so they leave the version of the settings alone.
    tag: _Label = key("The plant's number for this trip, printed on its papers.", "")
    revision: _Label = key("Of this file, printed on the papers.", "")
    accept: list[_Exception] = key(
        'The exceptions to the promise that the owner accepts, like ["one-pickup"].', []
    )
    speed: Speeds = key('Rated speed and the setpoints: at least rated = "3000 rpm".')
    sensor: Sensor | None = key("The toothed wheel and its pickup.", None)
    second_sensor: Pickup | None = key(
        "A second pickup, on any wheel. The other keys of [sensor] serve both.", None
    )
    drive: Drive | None = key("What speeds the rotor up, and how fast it is shut off.", None)
    penstock: Penstock | None = key("A water turbine's pipe.", None)
    rim: Rim | None = key("A rim, limited by its surface speed.", None)
    spoked_wheel: SpokedWheel | None = key("A flywheel or pulley with arms.", None)
    discs: list[Disc] = key("Discs, limited by stress.", [], alias="disc", max_length=16)
    shaft: Shaft | None = key("The shaft, for its critical speeds and strength.", None)
    engine: Engine | None = key("A piston engine, for its ripple and mean torque.", None)
    train: Train | None = key("The drive train, for torsion.", None)
    pump: Pump | None = key("A piston pump that the rotor drives.", None)
    compressor: Compressor | None = key("A piston compressor that the rotor drives.", None)
    trip_bolt: TripBolt | None = key("A mechanical overspeed bolt, as a back-up.", None)
    stated_limits: list[StatedLimit] = key("Makers' limits.", [], alias="limit", max_length=16)
    modbus: Modbus | None = key("The board's RS-485 line.", None)
    proof_test: ProofTest | None = key("The periodic test of the trip.", None)

    def torque_pulses(self) -> bool:
        return bool(self.engine or (self.drive and self.drive.torque))

    @rule
    def _has_a_first_pickup(self) -> None:
        if self.second_sensor and not self.sensor:
            raise ValueError("[second_sensor] needs a [sensor]: describe the first pickup there")

    @rule
    def _settle_train(self) -> None:
        if not self.train:
            return
        self.train.place_the_drive(self.engine, self.drive)
        if self.engine and not self.drive:
            self.drive = Drive.model_construct()
        if self.drive and self.drive.inertia_kg_m2 is None:
            self.drive.inertia_kg_m2 = self.train.total_inertia_kg_m2() / self.drive.ratio**2

    @rule
    def _settle_mean_stiffnesses(self) -> None:
        """The undamped critical speeds and the sag take a bearing's mean at rated speed."""
        for bearing in self.shaft.bearings if self.shaft else ():
            if self.shaft and (table := table_of(bearing.as_settings())):
                xx, _, _, yy = at_speed(table, self.shaft.ratio * self.speed.rated_rad_s)[0]
                bearing.stiffness_n_m = (xx + yy) / 2

    @rule
    def _has_one_torque(self) -> None:
        if self.engine and self.drive and self.drive.torque:
            raise ValueError("drive.torque and [engine] both give the torque: keep one")

    @rule
    def _runs_away_above_rated_speed(self) -> None:
        drive = self.drive
        runaway_rad_s = drive and drive.runaway_speed_rad_s
        if drive and runaway_rad_s and runaway_rad_s / drive.ratio < 1.01 * self.speed.rated_rad_s:
            raise ValueError("drive.runaway_speed must be above speed.rated, by 1 % at least")

    @rule
    def _has_a_shaft_for_its_discs(self) -> None:
        placed = [number for number, disc in enumerate(self.discs, 1) if disc.at_m is not None]
        if placed and not self.shaft:
            raise ValueError(f"disc[{placed[0]}].at is a place on [shaft]: add it, or drop `at`")
        if self.shaft:
            self.shaft.require_on_it("disc", self.discs)
            if len(placed) + len(self.shaft.masses) > _MOST_MASSES:
                raise ValueError(f"shaft: has over {_MOST_MASSES} masses and discs: join some")

    @rule
    def _turns_its_discs_with_their_shaft(self) -> None:
        for number, disc in enumerate(self.discs, 1):
            if self.shaft and disc.at_m is not None:
                if "ratio" in disc.given and not isclose(disc.ratio, self.shaft.ratio):
                    raise ValueError(
                        f"disc[{number}].ratio is not that of the shaft which it is on: "
                        "give the ratio under [shaft]"
                    )
                disc.ratio = self.shaft.ratio

    @rule
    def _settle_fits(self) -> None:
        for number, disc in enumerate(self.discs, 1):
            if not (fit := disc.shrink_fit):
                continue
            fit.shaft_material = fit.shaft_material or (self.shaft or disc).material
            if fit.shaft_material.radial_modulus_pa:
                raise ValueError(f'disc[{number}].shrink_fit needs a shaft_material, like "steel"')
            seats = (
                seats_of(self.shaft.as_settings(), disc.at_m, disc.bore_m) if self.shaft else []
            )
            bores_m = [seat["bore_m"] for seat in seats]
            # With no place given, the shaft is hollow under it only if every seat is.
            bore_m = (min if disc.at_m is None else max)(bores_m, default=0.0)
            fit.shaft_bore_m = fit.shaft_bore_m or bore_m
