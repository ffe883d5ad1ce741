"""The deadline keeps the mean speed at the relay within what `check` pays, proved by z3.

Assumed: the invariant of test_induction.py, with the ripple that `check` was told of. The edge
that ends a row is at most `late_steps` old when it is read, and the relay is out within the
kernel's _TICK_STEPS of the deadline. The first reading is not already over the setpoint.
"""

from fractions import Fraction

import pytest

from proof_machines import BY_CYCLES, EDGE, EVEN, RIPPLE, SETPOINT, UNBOUNDED, kernel, known
from rimguard.guard import allowance, causes, plan
from symbolic import MASK, RefutedError, Stamp, all_of, assume, claim, either, prove, term, word

pytestmark = pytest.mark.usefixtures("viper_casts")
every_machine = pytest.mark.parametrize("machine", [*EVEN, *BY_CYCLES, UNBOUNDED], ids=str)


def deadline(machine):
    """`_buy_time` on any reading, however fast, old or late."""
    state = machine.ceiling()._state
    state[kernel._LEVEL], state[kernel._FAILURE] = kernel.BOUNDED, causes.SIGNAL_FAULT
    state[kernel._LEFT_STEPS] = old = word("left", 0, MASK)
    state[kernel._LATE_STEPS] = late = word("late", 0, MASK)
    kernel._buy_time(state, word("period", 0, state[kernel._LONGEST_TICKS]), False)

    left = state[kernel._LEFT_STEPS]
    if left is old or left == 0:  # The old deadline stands, or this one is now.
        claim("a failure stands", state[kernel._FAILURE] != causes.NONE)
        return
    assume(term(state[kernel._AGE_TICKS]) < MASK)  # As `_weigh` leaves it.
    claim("the ceiling is known", all_of(known(state), left.term >= 0))
    ticks = (late.term + left + kernel._TICK_STEPS) * machine.step + 1
    for trough in (Fraction(1), (1 + machine.trough) / 2, machine.trough):
        claim("it is paid for", machine.bound(state, ticks, trough) <= machine.paid(trough))
    # Half the time also bears a ripple that `check` was not told of, away from the setpoint.
    assume(term(state[kernel._SPEED]) / machine.trough <= SETPOINT / (1 + RIPPLE))
    claim("an untold ripple is borne", machine.bound(state, ticks) <= machine.paid(1))


@every_machine
def test_the_deadline_is_within_what_check_pays(machine):
    assert "it is paid for" in prove(deadline, machine)


def countdown(patch):
    """`step` takes each step off the time left, and reports the failure when none is."""
    patch.setattr(kernel, "_read", lambda *_: 0)
    ceiling = EVEN[0].ceiling()
    state, steps = ceiling._state, word("steps", 0, 1 << 20)
    state[kernel._LEVEL], state[kernel._TAIL] = kernel.BOUNDED, EDGE
    state[kernel._LEFT_STEPS] = left = word("left", 0, MASK)
    state[kernel._QUIET_STEPS] = quiet = word("quiet", 0, MASK)
    state[kernel._SILENCE_STEPS] = silence = word("silence", 1, MASK)
    head = either(EDGE, EDGE + 1)
    found = ceiling.step(head, 0, steps)
    claim("a failure is reported", bool(found & kernel.FAILED) == bool(ceiling.failure()))
    if not ceiling.failure():
        counted = term(state[kernel._LEFT_STEPS]) == left.term - steps
        claim("time is left", all_of(counted, left.term > steps))
        if head == EDGE and quiet < silence:
            claim("there is no silence", quiet.term + steps < silence)


def test_the_time_left_runs_out(monkeypatch):
    assert prove(countdown, monkeypatch) >= {"time is left", "there is no silence"}


def outlasting(machine):
    """A row that is longer than a burst counts at once. `prove` checks the sizes of the rest."""
    state = machine.ceiling()._state
    state[kernel._ROW_STAMP] = Stamp(word("stamp", -4 * MASK, 0).term)
    state[kernel._ROW_EDGE] = word("edge", 0, MASK)
    state[kernel._ROW_TICKS], span = word("before", 0, MASK), word("span", 0, MASK)
    state[kernel._LASTED_TICKS] = word("lasted", 0, 2**31 - 1)
    lasting = kernel._outlasts_noise(state, word("edge", 0, MASK), Stamp(term(0)), span, False)
    if not lasting:
        claim("a long row lasts", span.term < Fraction(allowance.BURST_S) * machine.clock_hz)


@pytest.mark.parametrize("machine", [EVEN[1], BY_CYCLES[0]], ids=str)
def test_a_row_longer_than_a_burst_counts_at_once(machine):
    assert "a long row lasts" in prove(outlasting, machine)


@pytest.mark.parametrize(
    ("module", "name", "unsafe", "machine"),
    [
        (plan, "_KEPT_BACK_S", 0.0, EVEN[1]),
        (allowance, "_CYCLE_ERROR", 0.0, BY_CYCLES[1]),
        (kernel, "_TOOTH_ERRORS", 14, EVEN[2]),
        (allowance, "_LONGEST_RUN_UP_S", 5000.0, EVEN[2]),
    ],
)
def test_an_unsafe_constant_is_refuted(monkeypatch, module, name, unsafe, machine):
    monkeypatch.setattr(module, name, unsafe)
    with pytest.raises(RefutedError, match="paid for|32 bits"):
        prove(deadline, machine)
