"""Drop ringing and stray pulses. It only ever drops edges, so to the kernel they are lost pulses."""

from array import array

from rimguard.native import const, micropython, ptr32
from rimguard.tachometer.ticks import scaled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.guard.plan import PickupPlan

_MASK = const(0x3FFFFFFF)
_COARSE_PLACES = const(24)  # Under this a burst in every turn would leave no row of even pitches.

_LATE_STEPS = const(0)  # The most that the latest kept edge had aged when it was handed on.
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
_CROWDED_TICKS = const(11)  # How long edges have been kept about as fast as the dead time allows.
_CAPTURE_MASK = const(12)  # The rest is fixed.
_KEPT_MASK = const(13)
_STRIDE = const(14)  # A period should be like that so many before it.
_DEAD_TICKS = const(15)
_CROWDED_LIMIT = const(16)
_LONGEST_TICKS = const(17)
_LONGEST_STEPS = const(18)
_STEP_TICKS = const(19)
_EARLY_SHIFT = const(20)
_SOUND_LEAST = const(21)
_CLEAR_LEAST = const(22)
_NOISE_TICKS = const(23)
_ARRIVAL_STEPS = const(24)
_SIZE = const(25)


class Filter:
    """Kept edge n is at `kept[n % len(kept)]`, on a clock that skips what is beyond a standstill.

    A fast shaft cannot hide behind it. The dead time is at most a quarter of a pitch, and after a
    stray or a burst nothing is taken out until a period has come as expected by itself.
    """

    def __init__(self, plan: "PickupPlan", capture: ptr32) -> None:
        if len(capture) & (len(capture) - 1):
            raise ValueError("the capture ring's length must be a power of two")
        wheel, edges = plan.wheel, len(capture)
        even = plan.row and not wheel.index_teeth
        stride = 1 if even else wheel.edges if plan.row else 2 * wheel.edges
        while edges < len(capture) * 3 // 4 + 2 * stride + 100:  # One step's edges, and a history.
            edges *= 2
        self.kept = array("i", bytearray(4 * edges))
        self.state = state = array("i", [0] * _SIZE)
        self._capture = capture
        state[_CAPTURE_MASK], state[_KEPT_MASK] = len(capture) - 1, edges - 1
        state[_STRIDE] = stride
        state[_DEAD_TICKS] = plan.pitch_ticks // (4 if even else 16)
        state[_CROWDED_LIMIT] = max(2 * plan.burst_ticks, 8 * state[_DEAD_TICKS])
        state[_LONGEST_TICKS], state[_STEP_TICKS] = plan.timed_ticks, plan.step_ticks
        state[_QUIET_STEPS] = state[_LONGEST_STEPS] = plan.timed_ticks // plan.step_ticks
        state[_EARLY_SHIFT] = 3 if even else 5  # Even teeth differ by their errors.
        state[_SOUND_LEAST], state[_CLEAR_LEAST] = max(stride + 1, 3), 3 if even else 1
        if wheel.places < _COARSE_PLACES or not even:
            state[_NOISE_TICKS] = min(plan.burst_ticks, 3 * plan.pitch_ticks)

    def captured(self) -> int:
        return self.state[_TAIL]

    def head(self) -> int:
        return self.state[_HEAD]

    def dropped(self) -> int:
        return (self.state[_TAIL] - self.state[_HEAD] - (self.state[_HELD] > 0)) & _MASK

    def skip_to(self, head: int) -> None:
        """Pass over edges, and take the next one for the first after a standstill."""
        self.state[_TAIL] = head
        self.state[_HELD] = self.state[_EXPECTED] = 0
        self.state[_QUIET_STEPS] = self.state[_LONGEST_STEPS]

    @micropython.viper
    def drain(self, head: int, steps: int) -> int:
        """Read the capture up to `head`; return the count of kept edges, or -1 if it was lapped."""
        state = ptr32(self.state)
        count = (head - state[_TAIL]) & _MASK
        # The capture goes on writing while we read, so its last quarter is as good as lost.
        if count > (state[_CAPTURE_MASK] + 1) * 3 >> 2:
            self.skip_to(head & _MASK)
            return -1
        if count > 0:
            behind = int(_take(state[_TAIL], state, self._capture, self.kept, count))
            state[_TAIL] = head & _MASK
            state[_QUIET_STEPS] = 0
            state[_ARRIVAL_STEPS] = steps + 1
            state[_LATE_STEPS] = steps + 1 + (behind // state[_STEP_TICKS] if behind else 0)
        elif state[_QUIET_STEPS] < state[_LONGEST_STEPS]:
            state[_QUIET_STEPS] += steps
            # Once the tooth's time has passed, the edge that waits was the tooth.
            waited = state[_HELD] + state[_QUIET_STEPS] * state[_STEP_TICKS]
            if state[_HELD] > 0 and waited > state[_EXPECTED] + (state[_EXPECTED] >> 3):
                _keep(state, self.kept, state[_HELD])
                state[_LATE_STEPS] = state[_ARRIVAL_STEPS] + state[_QUIET_STEPS]
                state[_LATE_STEPS] += state[_DEAD_TICKS] // state[_STEP_TICKS]  # It may have rung.
        return state[_HEAD]


@micropython.viper
def _take(tail: int, state: ptr32, capture: ptr32, kept: ptr32, count: int) -> int:
    """Sift so many edges, and return the ticks from the latest kept one to the last of them.

    The inner loop sets the highest edge rate. Viper keeps the first two arguments in registers.
    """
    end = tail + count
    if state[_QUIET_STEPS] >= state[_LONGEST_STEPS]:  # The clock may have gone right round.
        state[_LAST] = (
            (capture[tail & state[_CAPTURE_MASK]] & _MASK) - state[_LONGEST_TICKS]
        ) & _MASK
        state[_HELD] = state[_EXPECTED] = 0
    while tail < end:
        expected = state[_EXPECTED]
        busy = state[_HELD] | state[_MENDED] | (state[_STRIDE] - 1)
        if busy == 0 and expected > 0 and expected < state[_LONGEST_TICKS] >> 1:
            first = tail
            to_kept = state[_HEAD] - tail
            last = state[_LAST]
            stamp = kept[(state[_HEAD] - 1) & state[_KEPT_MASK]]
            while tail < end:
                period = ((capture[tail & state[_CAPTURE_MASK]] & _MASK) - last) & _MASK
                change = period - expected
                # Negative if either is: a comparison costs far more than an "or".
                if ((expected >> 3) + change) | ((expected >> 2) - change) < 0:
                    break
                last += period
                stamp += period
                kept[(tail + to_kept) & state[_KEPT_MASK]] = stamp & _MASK
                expected = period
                tail += 1
            state[_HEAD] = (tail + to_kept) & _MASK
            state[_LAST] = last & _MASK
            state[_EXPECTED] = expected
            state[_SOUND] = (state[_SOUND] + tail - first) & _MASK
            state[_CLEAR] = (state[_CLEAR] + tail - first) & _MASK
        if tail < end:
            _sift(state, kept, capture[tail & state[_CAPTURE_MASK]] & _MASK)
            tail += 1
    return ((capture[(end - 1) & state[_CAPTURE_MASK]] & _MASK) - state[_LAST]) & _MASK


@micropython.viper
def _sift(state: ptr32, kept: ptr32, stamp: int):
    """Keep this edge, drop it, or hold it if it is early; and judge any that was held."""
    period = (stamp - state[_LAST]) & _MASK
    expected = state[_EXPECTED]
    held = state[_HELD]
    early = expected - (expected >> state[_EARLY_SHIFT])
    crowded = state[_CROWDED_TICKS] >= state[_CROWDED_LIMIT]
    if period - held < state[_DEAD_TICKS] and (held == 0 or period < early) and not crowded:
        return
    if held > 0:
        if period - expected < expected - held and period - expected <= expected >> 3:
            held_stamp = (state[_LAST] + held) & _MASK
            if (held_stamp - state[_NOISE_STAMP]) & _MASK > state[_NOISE_TICKS]:
                state[_NOISE_STAMP] = held_stamp
            state[_HELD] = state[_CLEAR] = 0
            state[_MENDED] = 1
        else:
            _keep(state, kept, held)
            period -= held
            early = state[_EXPECTED] - (state[_EXPECTED] >> state[_EARLY_SHIFT])
    in_burst = (stamp - state[_NOISE_STAMP]) & _MASK <= state[_NOISE_TICKS]
    may_mend = in_burst or state[_CLEAR] >= state[_CLEAR_LEAST]
    if period > 0 and period < early and may_mend and state[_SOUND] >= state[_SOUND_LEAST]:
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
    state[_SOUND] = (state[_SOUND] + 1) & _MASK if change <= state[_EXPECTED] >> 2 else 0
    state[_CLEAR] = 0 if state[_MENDED] else (state[_CLEAR] + 1) & _MASK
    state[_HELD] = state[_MENDED] = 0
    if period >> 1 >= state[_DEAD_TICKS]:
        state[_CROWDED_TICKS] = 0
    elif state[_CROWDED_TICKS] < state[_CROWDED_LIMIT]:  # From there on the true rate shows.
        state[_CROWDED_TICKS] += period
    if state[_STRIDE] > 1:  # As it was last time, at the speed of the last two periods.
        then = edge - state[_STRIDE]
        now = (kept[edge & mask] - kept[(edge - 2) & mask]) & _MASK
        before = (kept[then & mask] - kept[(then - 2) & mask]) & _MASK
        period = int(scaled((kept[(then + 1) & mask] - kept[then & mask]) & _MASK, now, before))
    state[_EXPECTED] = period if period < state[_LONGEST_TICKS] else 0
