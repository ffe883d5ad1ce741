"""The latch, and what sets and clears it: the pickups' findings, the start timeout, contacts."""

from array import array

from rimguard.guard import causes
from rimguard.guard.kernel.ceiling import FAST, Ceiling
from rimguard.guard.kernel.contacts import MANUAL_OPEN, RESET_PRESSED, STANDBY_CLOSED, Contacts
from rimguard.guard.kernel.short import OVER, ShortPeriods
from rimguard.native import const, micropython, ptr32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.guard.kernel.vote import Vote
    from rimguard.guard.plan import Plan

ARMED = const(0xFF)

_HUM_MEMORY = const(32)  # Rows. A stray pulse in the hum spoils no more than a few.
_HUM_SIX_HUNDREDTHS = (5, 6, 10, 12)  # Of a second: the periods of 120, 100, 60 and 50 Hz.


class Kernel:
    """Starts released. `latch[0]` is ARMED or the cause: one word, so never half changed."""

    def __init__(self, plan: "Plan", rings: "list[ptr32]") -> None:
        self.latch = array("i", (causes.NONE,))
        self.standby = False
        self.signal_lost = False
        self.over_turn_ticks = self.over_pickup = 0  # What the latest overspeed was decided on.
        self.failed = 0  # A bit for each pickup that had failed, if that tripped it.
        self.shorts = [ShortPeriods(*each) for each in zip(plan.pickups, rings)]
        self.ceilings = [Ceiling(*each) for each in zip(plan.pickups, rings)]
        self.vote: Vote | None = None
        if len(rings) > 1:
            from rimguard.guard.kernel import vote

            self.vote = vote.Vote(plan, self.ceilings)
        self.contacts = Contacts()
        self._wired = STANDBY_CLOSED * plan.standby_contact
        self._loss_trips = plan.loss_trips
        self._timeout_surveys = plan.start_timeout_surveys()
        self._still_surveys = 0
        self._six_hundredth_ticks = plan.clock_hz // 600
        self._humming = [0] * len(rings)

    @micropython.viper
    def trip(self, cause: int):
        latch = ptr32(self.latch)
        if latch[0] == ARMED:
            latch[0] = cause

    def overspeed(self, pickup: int, turn_ticks: int) -> None:
        if self.latch[0] == ARMED:
            self.trip(causes.OVERSPEED)
            self.over_pickup = pickup
            self.over_turn_ticks = turn_ticks

    def arm(self) -> None:
        for ceiling in self.ceilings:
            if ceiling.failure():
                ceiling.forget()
        if self.vote:
            self.vote.restart()
        self._still_surveys = self.failed = self.over_turn_ticks = 0
        self.latch[0] = ARMED

    def hear(self, pickup: int, found: int) -> None:
        """Act on what the rules have found of one pickup."""
        if found & (OVER | FAST):
            rule = self.shorts[pickup] if found & OVER else self.ceilings[pickup]
            self.overspeed(pickup, rule.over_turn_ticks())
        if self.vote:
            self.vote.hear(pickup, found)
        for each in range(len(self.ceilings)):
            if self.ceilings[each].failure() and not (self.vote and self.vote.covers(each)):
                self._lose(self.ceilings[each])

    def failures(self) -> int:
        """Return a bit for each failed pickup. One that reads an overspeed is out of time too."""
        bits = 0
        for each in range(len(self.ceilings)):
            if self.ceilings[each].failure() and not self.ceilings[each].over_turn_ticks():
                bits |= 1 << each
        return bits

    def obey(self, contacts: int, barred: bool) -> None:
        """Act on a sample of `contacts`. `barred` refuses a reset."""
        self.standby = contacts & self._wired > 0
        if contacts & MANUAL_OPEN:
            self.trip(causes.MANUAL)
        elif contacts & RESET_PRESSED and not (barred or self._refuses_reset()):
            self.arm()

    def survey(self, first_edges: int, second_edges: int) -> None:
        """Call SURVEY_HZ times a second."""
        if self.vote and self.vote.survey(first_edges, second_edges):
            self.trip(causes.SIGNAL_FAULT)
        if self._turning() or self.standby:
            self._still_surveys = 0
        elif self._still_surveys < self._timeout_surveys:
            self._still_surveys += 1
        elif self._timeout_surveys:
            self.trip(causes.START_TIMEOUT)

    def _lose(self, ceiling: Ceiling) -> None:
        """Nothing stands in for this pickup. Only a closed standby contact forgives that."""
        cause = ceiling.failure()
        silent = cause == causes.SIGNAL_LOSS
        if not self.standby:
            self.signal_lost = self.signal_lost or silent
            if self.latch[0] == ARMED and (self._loss_trips or not silent):
                self.trip(cause)
                self.failed = self.failures()
        if self.standby or silent:
            ceiling.forget()

    def _refuses_reset(self) -> bool:
        for each in range(len(self.ceilings)):
            ceiling = self.ceilings[each]
            over = self.shorts[each].over_turn_ticks() or ceiling.over_turn_ticks()
            if ceiling.unseen() or (over and not ceiling.silent()):
                return True
        return self.latch[0] == ARMED  # Or a press would put off the start timeout.

    def _turning(self) -> bool:
        """Return whether a pickup is watched, or has shown a slow roll that is not mains hum."""
        turning = False
        for each in range(len(self.ceilings)):
            if self.ceilings[each].level():
                turning = True
            elif period := self.ceilings[each].take_roll_ticks():
                memory = _HUM_MEMORY if self._is_hum(period) else max(self._humming[each] - 1, 0)
                self._humming[each] = memory
                turning = turning or not memory
        self.signal_lost = self.signal_lost and not turning
        return turning

    def _is_hum(self, period: int) -> bool:
        """Return whether pulses this far apart are within 1.6 % of the mains or its double."""
        unit = self._six_hundredth_ticks
        multiple = (period + (unit >> 1)) // unit
        return multiple in _HUM_SIX_HUNDREDTHS and abs(period - multiple * unit) <= period >> 6
