"""The step of the induction, proved by z3 on the kernel's own functions.

Assumed: the mean speed gains at most `gain`, and may fall at any rate. The true speed is within
RIPPLE of it. A tooth of an even wheel is within TOOTH_ERROR of its place. Stamps round down to a
tick. Pulses are only lost. The first reading hid no tooth. The wheel has no index.

The invariant is `Machine.bound`. One step is taken by hand. As the mean speed gains at most
`gain`, its average over a time is at most its bound at the middle; and no later speed is above
that average by more than the gain since the middle.
"""

from fractions import Fraction
from types import SimpleNamespace

import pytest
import z3

from proof_machines import (
    BY_CYCLES,
    EDGE,
    EVEN,
    LEAST_PITCH_TICKS,
    RIPPLE,
    SETPOINT,
    TOOTH_ERROR,
    Edges,
    kernel,
    known,
)
from rimguard.guard import allowance
from rimguard.guard.wheel import Wheel
from symbolic import (
    MASK,
    RefutedError,
    all_of,
    any_of,
    assume,
    claim,
    either,
    implies,
    product,
    prove,
    real,
    term,
    word,
)

pytestmark = pytest.mark.usefixtures("viper_casts")
every_machine = pytest.mark.parametrize("machine", EVEN + BY_CYCLES, ids=str)


def test_the_wrap_of_the_stamps_makes_no_difference():
    earlier, ticks = z3.BitVecs("earlier ticks", 32)

    def holds(mask):
        period = (((earlier + ticks) & MASK) - (earlier & MASK)) & mask
        return z3.Solver().check(z3.ULE(ticks, MASK), period != ticks) == z3.unsat

    assert holds(kernel._MASK) and not holds(MASK >> 1) and not holds(2 * MASK + 1)


def rounding(machine, _):
    """What one pickup lends to the other is a true ceiling, and stays one."""
    ceiling, other = machine.ceiling(), machine.ceiling()
    state = ceiling._state
    state[kernel._LATE_STEPS] = late = word("late", 0, MASK >> 1)
    state[kernel._QUIET_STEPS] = quiet = word("quiet", 0, MASK >> 1)
    lent = ceiling.now()
    ticks = (late.term + quiet + kernel._TICK_STEPS) * int(machine.step)
    covers = all_of(known(state), machine.bound(state, ticks, trough=1) <= lent)
    claim("it rounds up", any_of(term(lent) == kernel._UNKNOWN, covers))
    before = list(other._state)
    other.heed(lent, ceiling)
    higher = machine.bound(other._state, 0) >= machine.bound(before, 0)
    both = all_of(known(before), higher, term(other._state[kernel._SPEED]) >= lent)
    claim("the higher is taken", implies(known(other._state), both))


@every_machine
def test_the_ceiling_rounds_up(machine):
    assert "it rounds up" in prove(rounding, machine, None)


def period(machine, patch):
    """`_read` on one more edge, with any ceiling."""
    patch.setattr(kernel, "_weigh", lambda *_: 0)
    state, cut = machine.ceiling()._state, machine.plan().timed_ticks
    stride = 1 if machine.even else state[kernel._ROW]
    edges = Edges((0, 1, stride, stride + 1), cut)  # The filter cuts a longer period down.
    state[kernel._LEVEL], state[kernel._TAIL] = kernel.BOUNDED, EDGE
    state[kernel._SOUND] = word("sound", 0, state[kernel._ROW])
    state[kernel._UNSURE] = word("unsure", 0, 2)
    if not machine.even:
        state[kernel._PAIR] = word("pair", 0, 2**31 - 1)
    before = list(state)
    kernel._read(state, edges, EDGE + 1)

    ticks = edges.ticks(1)
    same = machine.bound(state, 0) >= machine.bound(before, ticks)
    claim("the ceiling ages", implies(known(state), all_of(known(before), ticks < cut, same)))
    claim("a row grows by one", term(state[kernel._SOUND]) <= term(before[kernel._SOUND]) + 1)
    if state[kernel._SOUND] > 0:
        held = all_of(known(before), term(before[kernel._UNSURE]) < 1)
        claim("it was timed under a ceiling", all_of(held, ticks < state[kernel._LONGEST_TICKS]))
        angle = product(machine.bound(before, ticks + edges.middle(1)), edges.duration(1))
        if machine.even:
            claim("no pair fits", angle * (1 + RIPPLE) < (2 - 2 * TOOTH_ERROR) * machine.pitch)
        else:
            claim("no pair fits", angle < learned_pair(machine, state))


@every_machine
def test_a_sound_period_hides_no_tooth(machine, monkeypatch):
    assert "no pair fits" in prove(period, machine, monkeypatch)


def weigh(machine, patch):
    """Run `_weigh` on any row while a ceiling is kept. What it calls has lemmas of its own."""
    row = SimpleNamespace(bought=False, learned=False, lasting=False)

    def outlasts_noise(*_):
        row.lasting = either(False, True)
        return row.lasting

    patch.setattr(kernel, "_outlasts_noise", outlasts_noise)
    patch.setattr(kernel, "_buy_time", lambda *_: setattr(row, "bought", True))
    patch.setattr(kernel, "_learn_pair", lambda *_: setattr(row, "learned", True))
    row.state = state = machine.ceiling()._state
    full = state[kernel._ROW]
    shortest = kernel._SHORT_ROW if machine.even else full
    state[kernel._LEVEL] = kernel.BOUNDED
    state[kernel._SOUND] = sound = either(*range(shortest - 1, full + 1))
    state[kernel._ALIKE] = state[kernel._REGULAR] - (either(0, 1) if sound == full else 0)
    row.sound = sound >= shortest
    row.spanned = (sound if row.sound else full) - machine.even
    row.spans = (row.spanned, 0), (row.spanned + 1, 1)
    row.edges = Edges((0, 1, row.spanned, row.spanned + 1), state[kernel._LONGEST_TICKS])
    row.before = list(state)
    row.found = kernel._weigh(state, row.edges, EDGE)
    return row


def reading(machine, patch):
    row = weigh(machine, patch)
    state, before, edges, widest = row.state, row.before, row.edges, machine.widest(row.spanned)
    if row.lasting and not row.found & kernel.FAST:
        paid = SETPOINT * (1 + Fraction(allowance.reading_error(Wheel(machine.wheel))))
        slow = [edges.duration(*span) * paid >= widest for span in row.spans]
        claim("a row over what is paid is fast", any_of(*slow))
    if state[kernel._AGE_TICKS] is before[kernel._AGE_TICKS]:
        kept = state[kernel._SPEED] is before[kernel._SPEED] and not row.bought
        claim("nothing changes", kept and state[kernel._LEVEL] == kernel.BOUNDED)
        return
    speed, age = term(state[kernel._SPEED]), term(state[kernel._AGE_TICKS])
    claim("it is in range", all_of(speed >= 1, speed <= 2 * kernel._UNKNOWN, age >= 0, age < MASK))
    if row.sound:
        covers = [renews(speed, age, edges, span, widest) for span in row.spans]
        claim("a sound row renews it", any_of(speed >= kernel._UNKNOWN, *covers))
    else:
        higher = all_of(known(before), speed >= machine.bound(before, 0, trough=1))
        claim("any other raises it", any_of(speed >= kernel._UNKNOWN, higher))
    ended = state[kernel._LEVEL] < kernel.BOUNDED
    claim("an end is reported", ended == bool(row.found & kernel.SLOWED))
    if ended:
        claim("it was under the least speed", speed / machine.trough < machine.least())
    if row.learned:
        ticks = edges.ticks(row.spanned)
        claim("the pair is from a close reading", close(state, ticks))


def renews(speed, age, edges, span, widest):
    """The true speed over this span averages no more, and the age is from its middle or before."""
    return all_of(product(speed, edges.duration(*span)) >= widest, age + edges.middle(*span) >= 0)


def close(state, cycle_ticks):
    """The reading is high by no more than its roundings."""
    unit = 2 ** state[kernel._SHIFT]
    angle = state[kernel._ROW] * state[kernel._PITCH] * unit
    return product(term(state[kernel._SPEED]) - 1, cycle_ticks - unit) <= angle


@every_machine
def test_a_reading_keeps_the_invariant(machine, monkeypatch):
    assert prove(reading, machine, monkeypatch) >= {
        "a row over what is paid is fast",
        "a sound row renews it",
        "any other raises it",
        "it was under the least speed",
    }


def renewal(machine, _):
    """What `reading` shows of a sound row is the invariant, for any ripple up to the greatest."""
    state, edges, span = machine.ceiling()._state, Edges((0, 1, 7), MASK >> 3), (7, 1)
    trough, average, ticks, widest = (real(name) for name in ("trough", "mean", "ticks", "angle"))
    speed, age = term(state[kernel._SPEED]), term(state[kernel._AGE_TICKS])
    assume(trough >= 1 - RIPPLE, trough <= 1, edges.duration(*span) > 0)
    assume(product(product(trough, average), edges.duration(*span)) <= widest)
    assume(renews(speed, age, edges, span, widest))
    mean = average + machine.gain * (ticks - edges.middle(*span))
    claim("it holds again", product(mean - machine.gain * (age + ticks), trough) <= speed)


def test_a_renewed_ceiling_is_the_invariant():
    assert "it holds again" in prove(renewal, EVEN[0], None)


def learned_pair(machine, state):
    """Return the angle that the mean speed can cover in a period that passes for sound."""
    return term(state[kernel._PAIR]) * 2 ** state[kernel._SHIFT] / machine.trough


def learning(machine, _):
    """The learned pair is narrower than each pair's share of the cycle, by 1 + RIPPLE.

    So on few teeth a lost tooth shows unless a pair's share of a cycle's time has fallen by more
    than that since it was learned. A steady ripple of whole waves moves no share at all.
    """
    state = machine.ceiling()._state
    row = state[kernel._ROW]
    edges, cycle = Edges(range(row + 2), state[kernel._LONGEST_TICKS]), real("cycle")
    pairs = [edges.ticks(last + 2, last) for last in range(row)]
    assume(close(state, cycle), cycle * 2 * SETPOINT >= row * machine.pitch)
    assume(*(all_of(pair >= LEAST_PITCH_TICKS, pair <= 2 * cycle) for pair in pairs))
    kernel._learn_pair(state, edges, EDGE)
    narrowest = real("narrowest")
    assume(any_of(*(narrowest == pair for pair in pairs)), *(narrowest <= pair for pair in pairs))
    learned = product(learned_pair(machine, state), cycle + 1) * (1 + RIPPLE)
    claim("it has room", learned <= (narrowest - 1) * row * machine.pitch)


@pytest.mark.parametrize("machine", BY_CYCLES[::2], ids=str)
def test_the_learned_pair_has_room(machine):
    """On one tooth and on three: each tooth makes four times the paths."""
    assert "it has room" in prove(learning, machine, None)


@pytest.mark.parametrize(
    ("name", "unsafe", "lemma", "machine", "broken"),
    [
        ("_EVEN_PAIR", 396, period, EVEN[0], "no pair fits"),
        ("_LONGEST_UNITS", 0x3FFFF, period, EVEN[1], "fits 32 bits"),
        ("_TOOTH_ERRORS", 9, reading, EVEN[3], "a sound row renews it"),
        ("_TOOTH_ERRORS", 14, reading, EVEN[3], "over what is paid"),
        ("_AT_A_CREST", 230, learning, BY_CYCLES[0], "it has room"),
    ],
)
def test_an_unsafe_constant_is_refuted(monkeypatch, name, unsafe, lemma, machine, broken):
    monkeypatch.setattr(kernel, name, unsafe)
    with pytest.raises(RefutedError, match=broken):
        prove(lemma, machine, monkeypatch)


@pytest.mark.parametrize(
    ("slot", "change", "lemma", "broken"),
    [
        ("_GAIN_TICKS", 1, rounding, "it rounds up"),
        ("_LEVEL_TO", 5, reading, "under the least speed"),
    ],
)
def test_an_unsafe_figure_is_refuted(monkeypatch, slot, change, lemma, broken):
    def spoiled(ceiling, *arguments, make=kernel.Ceiling.__init__):
        make(ceiling, *arguments)
        ceiling._state[getattr(kernel, slot) + (slot == "_LEVEL_TO")] += change

    monkeypatch.setattr(kernel.Ceiling, "__init__", spoiled)
    with pytest.raises(RefutedError, match=broken):
        prove(lemma, EVEN[3], monkeypatch)
