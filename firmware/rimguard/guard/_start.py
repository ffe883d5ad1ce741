"""The start timeout, since a dead pickup looks like rest; and the contact that holds it off."""

from rimguard.guard._signal import Signal
from rimguard.guard.plan import SURVEY_HZ, Plan
from rimguard.native import const

_STANDBY_HOLD = const(5)  # Surveys: 20 ms.


class StartWatch:
    """`disobeyed` says that the machine keeps running although the contact tells it to stand."""

    def __init__(self, plan: Plan, signal: Signal) -> None:
        self.standby = False
        self.disobeyed = False
        self._signal = signal
        self._seen_turning = signal.evidence.seen_turning
        self._timeout_surveys = -(-plan.start_timeout_ms * SURVEY_HZ // 1000)  # 0 for none.
        self._has_contact = plan._standby_contact
        self._still_surveys = 0
        self._contact_level = 0  # Rises while the contact is closed, and falls while it is open.
        self._standby_turn_ticks = 0  # The speed that the machine should be slowing from,
        self._standby_surveys = 0  # and for how long it has not.

    def restart(self) -> None:
        self._still_surveys = 0

    def watch(self, contact_closed: int) -> bool:
        """Call once a survey. Return whether the time is up."""
        if self._has_contact:
            self._follow_contact(contact_closed)
        if self._seen_turning() or self.standby:
            self._still_surveys = 0
        elif self._still_surveys < self._timeout_surveys:
            self._still_surveys += 1
        elif self._timeout_surveys:
            return not self._signal.starting()
        return False

    def _follow_contact(self, closed: int) -> None:
        level = self._contact_level + (1 if closed else -1)
        if 0 <= level <= _STANDBY_HOLD:
            self._contact_level = level
        else:
            self.standby = level > 0
        if self.standby and self._signal.evidence.under_way():
            self._expect_slowing()
        else:
            self.disobeyed = False
            self._standby_turn_ticks = 0

    def _expect_slowing(self) -> None:
        """A machine that is told to stand should lose 3 % of its speed in each timeout."""
        turn_ticks = self._signal.evidence.fastest_turn_ticks()
        if turn_ticks - self._standby_turn_ticks > turn_ticks >> 5:
            self._standby_turn_ticks = turn_ticks
            self._standby_surveys = 0
        elif self._standby_surveys <= self._timeout_surveys:
            self._standby_surveys += 1
        self.disobeyed = self._standby_surveys > self._timeout_surveys
