"""The machine file as a whole."""

from typing import Literal, Self

from pydantic import model_validator

from rimguard_host.machine.board import Modbus, ProofTest
from rimguard_host.machine.discs import Disc
from rimguard_host.machine.fields import Name, Speed, Table, key
from rimguard_host.machine.flywheels import Rim, SpokedWheel
from rimguard_host.machine.pistons import Compressor, Engine, Pump
from rimguard_host.machine.running import Drive, Sensor, Speeds, TripBolt
from rimguard_host.machine.shaft import Shaft


class StatedLimit(Table):
    part: Name = key("What it is: a generator, a coupling, a bearing.", min_length=1)
    speed_rad_s: Speed = key("The most that its maker allows, as a speed of the rotor.")


class Machine(Table):
    """A machine for rimguard to check and guard. Every quantity carries its unit."""

    version: Literal[1, 2] = key("The version of this format. Version 2 only adds keys.", 1)
    name: Name = key("Shown on reports and on the board. Default: the file's name.", "")
    speed: Speeds = key('Rated speed and the setpoints: at least rated = "3000 rpm".')
    sensor: Sensor | None = key("The toothed wheel and its pickup.", None)
    drive: Drive | None = key("What speeds the rotor up, and how fast it is shut off.", None)
    rim: Rim | None = key("A rim, limited by its surface speed.", None)
    spoked_wheel: SpokedWheel | None = key("A flywheel or pulley with arms.", None)
    discs: list[Disc] = key("Discs, limited by stress.", [], alias="disc", max_length=16)
    shaft: Shaft | None = key("The shaft, for its critical speeds and strength.", None)
    engine: Engine | None = key("A piston engine, for its ripple and mean torque.", None)
    pump: Pump | None = key("A piston pump that the rotor drives.", None)
    compressor: Compressor | None = key("A piston compressor that the rotor drives.", None)
    trip_bolt: TripBolt | None = key("A mechanical overspeed bolt, as a back-up.", None)
    stated_limits: list[StatedLimit] = key("Makers' limits.", [], alias="limit", max_length=16)
    modbus: Modbus | None = key("The board's RS-485 line.", None)
    proof_test: ProofTest | None = key("The periodic test of the trip.", None)

    @model_validator(mode="after")
    def _settle_across_tables(self) -> Self:
        if self.engine and self.drive and self.drive.torque:
            raise ValueError("drive.torque and [engine] both give the torque: keep one")
        for disc in self.discs:
            if disc.shrink_fit and not disc.shrink_fit.shaft_material:
                disc.shrink_fit.shaft_material = (self.shaft or disc).material
        return self
