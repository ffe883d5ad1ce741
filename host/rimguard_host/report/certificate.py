"""One page that records a proof test, to sign and file."""

from typing import TYPE_CHECKING

from rimguard.trials.proof import STAGES
from rimguard_host.errors import InputError
from rimguard_host.remote.board import Values, approval_text, pickups_text
from rimguard_host.report import _pages

if TYPE_CHECKING:
    from rimguard.stubs.settings import Settings

# Shares of the setpoint: the ends of each of the board's sweeps.
PROOF_BANDS = {name.lower(): sweep[:2] for name, _, sweep, *_ in STAGES}


class Certificate:
    """Of record `number`, or else of the newest proof test. `records` are the newest first."""

    def __init__(
        self, status: Values, records: list[Values], number: int | None, warnings: list[str]
    ) -> None:
        self.warnings = warnings
        tests = [each for each in records if each["kind"] == "proof-test"]
        chosen = [each for each in tests if number in (None, each["number"])]
        if not chosen and number is not None:
            raise InputError(f"record {number} is no proof test: leave it out for the newest one.")
        if not chosen:
            raise InputError("the board has no record of a proof test: run one from its menu.")
        self._status, self._test = status, chosen[0]
        self.objections = self._objections(tests[0])

    @property
    def headline(self) -> str:
        if self._test["faults"]:
            return f"failed: {', '.join(self._test['faults'])}"
        return "passed" + ", but does not cover the board as it is now" * bool(self.objections)

    @property
    def holds(self) -> bool:
        return not (self._test["faults"] or self.objections)

    def _objections(self, newest: Values) -> list[str]:
        test, status, found = self._test, self._status, []
        if newest is not test and newest["faults"]:
            found.append(f"a later proof test, record {newest['number']}, failed")
        if status["approved"] is False:
            found.append(f"the board {approval_text(status)}")
        # An overspeed test lowers the setpoint, but only until it ends.
        if status["state"] != "overspeed-test" and status["setpoint_rpm"] != test["setpoint_rpm"]:
            found.append(f"the setpoint is now {status['setpoint_rpm']:g} rpm: test it again")
        if "test-overdue" in status["alarms"]:
            found.append("the next proof test is overdue")
        return found

    def render(self, board: str, name: str, settings: "Settings | None") -> str:
        """Return the page. `settings` are those of the approved file, if one was named."""
        template = _pages.environment().get_template("certificate.html.jinja")
        return template.render(
            certificate=self,
            test=self._test,
            status=self._status,
            board=board,
            name=name,
            settings=settings,
            checksum=self._status["settings_checksum"],
            approval=approval_text(self._status),
            failed_pickups=pickups_text(self._test["pickups"]),
            bands=PROOF_BANDS,
        )
