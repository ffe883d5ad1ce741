"""A machine file, made ready for the rig."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from rimguard.boards import profile
from rimguard.limits.assessment import Assessment
from rimguard_host.deploy.fitness import load_with_sensor, objections_to
from rimguard_host.deploy.image import settings_checksum, with_findings
from rimguard_host.errors import InputError
from rimguard_host.rig.channel import plan_for

if TYPE_CHECKING:
    from rimguard.stubs.settings import Settings
    from rimguard_host.rig.types import Details, Job

_REFUSED = "deploy would refuse this machine, and a board would never arm"


@dataclass(frozen=True)
class GuardedMachine:
    """A machine that has a pickup and a setpoint that the guard can work with."""

    settings: "Settings"
    assessment: Assessment

    @classmethod
    def load(cls, path: Path, imperial: bool = False) -> "GuardedMachine":
        machine = cls(*load_with_sensor(path, imperial))
        try:
            plan_for(machine.job())
        except ValueError as error:
            raise InputError(f"{path}: {next(iter(machine.objections()), error)}.") from None
        return machine

    def with_first_pickup_alone(self) -> "GuardedMachine":
        """Return the machine without any second pickup, at the same setpoint."""
        return replace(self, settings=self.settings | {"second_sensor": None})

    def checksum(self) -> str:
        return settings_checksum(self.settings, self.assessment)

    def objections(self) -> list[str]:
        """Return why a Pico could not guard it, beyond any problem of its check."""
        return list(objections_to(self.settings, self.assessment, profile("pico")))

    def refusals(self) -> list[str]:
        return as_refusals(self.assessment.problems + self.objections())

    def job(self, **details: Unpack["Details"]) -> "Job":
        """Return what a rig module needs in order to guard this machine."""
        return {
            "settings": with_findings(self.settings, self.assessment),
            "trip_rad_s": self.assessment.trip_rad_s,
            "drive_rad_s2": self.assessment.drive_rad_s2,
            **details,
        }


def as_refusals(reasons: list[str]) -> list[str]:
    return [f"{_REFUSED}: {reason}" for reason in reasons]
