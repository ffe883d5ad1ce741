"""Drop ringing and stray pulses. It only ever drops edges, so to the kernel they are lost."""

from array import array

from rimguard.native import const, micropython, ptr32
from rimguard.tachometer.ticks import scaled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.guard.plan import PickupPlan

_MASK = const(0x3FFFFFFF)
_COARSE_PLACES = const(24)  # Under this a burst in every turn would leave no row of even pitches.

_LATE_STEPS = const(0)  # The most that the edges handed on by the latest call have aged.
_TAIL = const(1)  # Captured edges read so far,
_HEAD = const(2)  # and kept.
_LAST = const(3)  # The capture's stamp of the latest kept edge.
_QUIET_STEPS = const(4)  # Since the latest captured one.
_HELD = const(5)  # The period up to an early edge, which waits for the next one to judge it.
_EXPECTED = const(6)
_SOUND = const(7)  # Periods in a row that came as expected,
_CLEAR = const(8)  # and that had nothing taken out.
_MENDED = const(9)
_NOISE_STAMP = const(10)  # Of the first edge of the latest burst.
_CAPTURE_MASK = const(11)  # The rest is fixed.
_KEPT_MASK = const(12)
_STRIDE = const(13)  # A period should be like that so many before it.
_DEAD_TICKS = const(14)
_LONGEST_TICKS = const(15)
_LONGEST_STEPS = const(16)
_STEP_TICKS = const(17)
_EARLY_SHIFT = const(18)
_SOUND_LEAST = const(19)
_CLEAR_LEAST = const(20)
_NOISE_TICKS = const(21)
_SIZE = const(22)


class Filter:
    """Kept edge n is at `kept[n % len(kept)]`, on a clock that skips most of a standstill.

    A fast shaft cannot hide behind it. The dead time is at most a quarter of a pitch, and after a
    stray or a burst nothing is taken out until a period has come as expected by itself.
    """

    def __init__(self, plan: "PickupPlan", capture: ptr32) -> None:
        if len(capture) & (len(capture) - 1):
            raise ValueError("the capture ring's length must be a power of two")
        wheel, edges = plan.wheel, len(capture)
        even = not (plan.few_teeth or wheel.index_teeth)
        stride = 1 if even else wheel.edges if plan.row else 2 * wheel.edges
        while edges < len(capture) * 3 // 4 + 2 * stride + 90:  # One look's edges, and a history.
            edges *= 2
        self.kept = array("i", bytearray(4 * edges))
        self.state = state = array("i", [0] * _SIZE)
        self._capture = capture
        state[_CAPTURE_MASK], state[_KEPT_MASK] = len(capture) - 1, edges - 1
        state[_STRIDE], state[_DEAD_TICKS] = stride, plan.pitch_ticks // (4 if even else 16)
        state[_LONGEST_TICKS], state[_STEP_TICKS] = plan.timed_ticks, plan.step_ticks
        state[_QUIET_STEPS] = state[_LONGEST_STEPS] = plan.timed_ticks // plan.step_ticks
        state[_EARLY_SHIFT] = 3 if even else 5  # Even teeth differ by their errors.
        state[_SOUND_LEAST], state[_CLEAR_LEAST] = max(stride, 3), 3 if even else 1
        if wheel.places < _COARSE_PLACES or not even:
            state[_NOISE_TICKS] = min(plan.burst_ticks, 3 * plan.pitch_ticks)

    def dropped(self) -> int:
        return (self.state[_TAIL] - self.state[_HEAD] - (self.state[_HELD] > 0)) & _MASK

    def skip_to(self, head: int) -> None:
        """Pass over edges, and take the next one for the first after a standstill."""
        self.state[_TAIL] = head
        self.state[_QUIET_STEPS] = self.state[_LONGEST_STEPS]

    @micropython.viper
    def drain(self, head: int, steps: int) -> int:
        """Read the capture up to `head`. Return the count of kept edges, or -1 if it lapped us."""
        state = ptr32(self.state)
        count = (head - state[_TAIL]) & _MASK
        # The capture goes on writing while we read, so its last quarter is as good as lost.
        if count > (state[_CAPTURE_MASK] + 1) * 3 >> 2:
            self.skip_to(head & _MASK)
            return -1
        # An edge came since the call before, unless it has been held.
        late = steps + (state[_LATE_STEPS] if state[_HELD] else 0)
        state[_LATE_STEPS] = late if late < _MASK else _MASK
        if count > 0:
            _take(state[_TAIL], state, self._capture, self.kept, count)
            state[_TAIL] = head & _MASK
            state[_QUIET_STEPS] = 0
        elif state[_QUIET_STEPS] < state[_LONGEST_STEPS]:
            state[_QUIET_STEPS] += steps
            # Once the tooth's time has passed, the edge that waits was the tooth.
            waited = state[_HELD] + state[_QUIET_STEPS] * state[_STEP_TICKS]
            if state[_HELD] > 0 and waited > state[_EXPECTED] + (state[_EXPECTED] >> 3):
                _keep(state, self.kept, state[_HELD])
        return state[_HEAD]


@micropython.viper
def _take(tail: int, state: ptr32, capture: ptr32, kept: ptr32, count: int):
    """Sift so many edges. The inner loop, for even teeth, sets the highest edge rate.

    Viper keeps the first two arguments in registers.
    """
    end = tail + count
    stamp = capture[tail & state[_CAPTURE_MASK]] & _MASK
    if state[_QUIET_STEPS] >= state[_LONGEST_STEPS]:  # The clock may have gone right round.
        state[_LAST] = (stamp - state[_LONGEST_TICKS]) & _MASK
        state[_HELD] = state[_EXPECTED] = state[_SOUND] = 0
    while tail < end:
        expected = state[_EXPECTED]
        busy = state[_HELD] | state[_MENDED] | (state[_STRIDE] - 1)
        if busy == 0 and expected > 0 and expected < state[_LONGEST_TICKS] >> 1:
            first = tail
            to_kept = state[_HEAD] - tail
            last = state[_LAST]
            shift = kept[(state[_HEAD] - 1) & state[_KEPT_MASK]] - last
            mask = _MASK  # A Pico loads a variable sooner than so long a constant.
            while tail < end:
                stamp = capture[tail & state[_CAPTURE_MASK]]
                change = ((stamp - last) & mask) - expected
                # Negative if either is: a comparison costs far more than an "or".
                if ((expected >> 3) + change) | ((expected >> 2) - change) < 0:
                    break
                kept[(tail + to_kept) & state[_KEPT_MASK]] = (stamp + shift) & mask
                expected += change
                last = stamp
                tail += 1
            state[_HEAD] = (tail + to_kept) & _MASK
            state[_LAST] = last & _MASK
            state[_EXPECTED] = expected
            state[_SOUND] = (state[_SOUND] + tail - first) & _MASK
            state[_CLEAR] = (state[_CLEAR] + tail - first) & _MASK
        if tail < end:
            stamp = capture[tail & state[_CAPTURE_MASK]] & _MASK
            period = (stamp - state[_LAST]) & _MASK
            due = period >= state[_EXPECTED] - (state[_EXPECTED] >> state[_EARLY_SHIFT])
            if period - state[_HELD] >= state[_DEAD_TICKS] or (state[_HELD] > 0 and due):
                _sift(state, kept, stamp, period)
            tail += 1


@micropython.viper
def _sift(state: ptr32, kept: ptr32, stamp: int, period: int):
    """Judge any edge that was held. Then keep this one, or hold it if it is early."""
    held = state[_HELD]
    late = period - state[_EXPECTED]
    if held > 0 and late < state[_EXPECTED] - held and late <= state[_EXPECTED] >> 3:
        held_stamp = (state[_LAST] + held) & _MASK
        if (held_stamp - state[_NOISE_STAMP]) & _MASK > state[_NOISE_TICKS]:
            state[_NOISE_STAMP] = held_stamp
        state[_HELD] = state[_CLEAR] = 0
        state[_MENDED] = 1
    elif held > 0:
        _keep(state, kept, held)
        period -= held
    early = period > 0 and period < state[_EXPECTED] - (state[_EXPECTED] >> state[_EARLY_SHIFT])
    in_burst = (stamp - state[_NOISE_STAMP]) & _MASK <= state[_NOISE_TICKS]
    may_mend = in_burst or state[_CLEAR] >= state[_CLEAR_LEAST]
    if early and may_mend and state[_SOUND] >= state[_SOUND_LEAST]:
        state[_HELD] = period
    else:
        _keep(state, kept, period)


@micropython.viper
def _keep(state: ptr32, kept: ptr32, period: int):
    """Hand on the edge that ends this period, and work out the next period."""
    state[_LAST] = (state[_LAST] + period) & _MASK
    if period > state[_LONGEST_TICKS]:
        period = state[_LONGEST_TICKS]
    mask = state[_KEPT_MASK]
    edge = state[_HEAD]
    kept[edge & mask] = (kept[(edge - 1) & mask] + period) & _MASK
    state[_HEAD] = (edge + 1) & _MASK
    change = period - state[_EXPECTED] if period > state[_EXPECTED] else state[_EXPECTED] - period
    leeway = state[_EXPECTED] >> (2 if state[_STRIDE] == 1 else 3)
    if state[_CLEAR] > 0 or state[_SOUND] == 0:  # Beside a mend, an edge may be the noise's own.
        state[_SOUND] = (state[_SOUND] + 1) & _MASK if change <= leeway else 0
    state[_CLEAR] = 0 if state[_MENDED] else (state[_CLEAR] + 1) & _MASK
    state[_HELD] = state[_MENDED] = 0
    if state[_STRIDE] > 1:  # As it was last time, at the speed of the last two periods.
        then = edge - state[_STRIDE]
        now = (kept[edge & mask] - kept[(edge - 2) & mask]) & _MASK
        before = (kept[then & mask] - kept[(then - 2) & mask]) & _MASK
        period = int(scaled((kept[(then + 1) & mask] - kept[then & mask]) & _MASK, now, before))
    elif state[_SOUND] == 0:  # A gap, or a lost pulse, says nothing of the period after it.
        before = (kept[(edge - 1) & mask] - kept[(edge - 2) & mask]) & _MASK
        period = before if before < period else period
    state[_EXPECTED] = period if period < state[_LONGEST_TICKS] else 0
