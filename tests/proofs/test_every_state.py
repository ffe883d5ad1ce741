"""Every state that the real latch, vote and contacts can reach, against the safety rules.

Each pickup may find anything at any time. What it finds is written into its real Ceiling, as
`step` would. Figures that only screens read are left out of a state.
"""

from collections import namedtuple
from functools import partial
from math import pi

import pytest

from rimguard.guard import causes
from rimguard.guard.kernel import ceiling as slots
from rimguard.guard.kernel import contacts, latch, vote
from rimguard.guard.kernel.ceiling import BOUNDED, FAILED, FAST, FOUND, SETPOINT, SLOWED
from rimguard.guard.kernel.contacts import MANUAL_OPEN, RESET_PRESSED, STANDBY_CLOSED, Contacts
from rimguard.guard.kernel.latch import ARMED, Kernel
from rimguard.guard.kernel.short import OVER
from rimguard.guard.plan import SURVEY_HZ, Plan

FAULT, LOSS = causes.SIGNAL_FAULT, causes.SIGNAL_LOSS
EARLIER = causes.TEST  # Stands for any first cause. The kernel never gives it.
TIMEOUT_SURVEYS = 2
SEEN_SPEEDS = {"nothing": 0, "slow": 1, "running": SETPOINT - 1, "over": SETPOINT + 999}

Pickup = namedtuple("Pickup", "level failure shows")
State = namedtuple("State", "latch standby pickups misses starting")


def reachable(start, moves):
    """Call `moves` on each state that it can lead to, and return them all."""
    seen, waiting = {start}, [start]
    while waiting:
        new = set(moves(waiting.pop())) - seen
        seen |= new
        waiting += sorted(new)
    return seen


class Explorer:
    def __init__(self, wheels, loss="trip", wired=True):
        tables = [{"wheel": wheel, "ratio": 1.0, "signal_loss": loss} for wheel in wheels]
        speed = {"cycle_turns": 2, "standby_contact": wired}
        speed["start_timeout_s"] = TIMEOUT_SURVEYS / SURVEY_HZ
        settings = {"speed": speed, **dict(zip(("sensor", "second_sensor"), tables))}
        self.plan = Plan(settings, 100 * pi, 62_500_000)
        self.kernel = Kernel(self.plan, [[0] * 256 for _ in wheels])
        self.loss_trips, self.wired = loss == "trip", wired
        self.tops = [BOUNDED if each.watched_from[1] else 1 for each in self.plan.pickups]
        self.causes = set()

    def explore(self):
        start = self.state()
        assert start.latch != ARMED, "it starts released"
        return reachable(start, self.moves)

    def state(self):
        kernel, pickups = self.kernel, []
        shows = {speed: name for name, speed in SEEN_SPEEDS.items()}
        for each in kernel.ceilings:
            seen = shows[each._state[slots._SEEN_SPEED]]
            pickups.append(Pickup(each.level(), each.failure(), seen))
        votes = (kernel.vote._misses, kernel.vote._starting) if kernel.vote else (0, False)
        return State(kernel.latch[0], kernel.standby, tuple(pickups), *votes)

    def enter(self, state):
        kernel = self.kernel
        kernel.latch[0], kernel.standby = state.latch, state.standby
        kernel.signal_lost, kernel._still_surveys = False, 1
        for number, pickup in enumerate(state.pickups):
            self.write(number, pickup)
        if kernel.vote:
            kernel.vote._misses, kernel.vote._starting = state.misses, state.starting
            kernel.vote._missed_surveys = vote._MISSED_SURVEYS  # Each window takes so long.
            kernel.vote._first_from = kernel.vote._second_from = kernel.vote.slower = 0

    def write(self, number, pickup):
        state = self.kernel.ceilings[number]._state
        state[slots._LEVEL], state[slots._FAILURE] = pickup.level, pickup.failure
        state[slots._SEEN_SPEED] = SEEN_SPEEDS[pickup.shows]
        state[slots._OVER_TICKS] = pickup.shows == "over"
        state[slots._QUIET_STEPS] = state[slots._SILENCE_STEPS] * (pickup.shows == "nothing")

    def findings(self, number, pickup):
        """Yield what this pickup can become, and the bits that say so."""
        level, failure, shows = pickup
        lowest = self.tops[number] if len(self.tops) > 1 else 1  # Two have no level between.
        if shows != "nothing":
            yield Pickup(level, LOSS if level else 0, "nothing"), FAILED * (level > 0)
        if level == BOUNDED and not failure:
            yield Pickup(level, FAULT, shows), FAILED
        for new in range(lowest, self.tops[number] + 1):
            yield Pickup(new, 0, "running"), FOUND if new >= level else SLOWED
        if level:
            yield Pickup(level, 0, "running"), 0
            yield Pickup(level, failure, "running"), 0
            yield Pickup(0, 0, "slow"), SLOWED
        yield Pickup(level, failure, "slow"), 0  # A row that is not believed.
        yield Pickup(level, failure, "over"), FAST
        yield pickup, OVER

    def moves(self, before):
        moves = [partial(self.obey, bits, False) for bits in range(8)]
        moves += [partial(self.obey, RESET_PRESSED, True), self.wait]
        for number, pickup in enumerate(before.pickups):
            moves += [partial(self.hear, number, *each) for each in self.findings(number, pickup)]
        if self.kernel.vote:
            moves += [partial(self.compare, *turns) for turns in ((4, 4), (4, 3), (0, 4))]
        for move in moves:
            self.enter(before)
            cause = move(before)
            after = self.state()
            if before.latch == ARMED or cause == ARMED:
                assert after.latch == (cause or ARMED), (before, move, after)
                self.causes.add(cause)
            else:
                assert after.latch == before.latch, ("the first cause is kept", before, move)
            if after.latch == ARMED:
                assert not self.uncovered(after.pickups), ("no news is bad news", before, move)
            yield after if after.latch in (ARMED, causes.NONE) else after._replace(latch=EARLIER)

    def uncovered(self, pickups):
        """Return the failed pickups for which no other is watched as closely, with time left."""
        best = max(each.level * (not each.failure) for each in pickups)
        return [each for each, top in zip(pickups, self.tops) if each.failure and best < top]

    # Each move returns the cause that the rules ask for, or ARMED for a reset.

    def hear(self, number, pickup, found, before):
        self.write(number, pickup)
        if found:
            self.kernel.hear(number, found)
        pickups = list(before.pickups)
        pickups[number], other = pickup, before.pickups[number - 1]
        # A true reading under the least speed ends the watching, unless they disagree.
        ends = found & SLOWED and self.tops[number] >= other.level
        if len(pickups) > 1 and ends and (other.failure or not before.misses):
            pickups[number - 1] = other._replace(level=0, failure=0)
        lost = self.uncovered(pickups)
        for was, now in zip(pickups, self.state().pickups):
            assert now == was or was in lost, ("the watching goes on", before, found)
        if found & (OVER | FAST):
            return causes.OVERSPEED
        if before.standby:
            return None
        assert self.kernel.signal_lost == any(each.failure == LOSS for each in lost)
        return next((p.failure for p in lost if self.loss_trips or p.failure == FAULT), None)

    def obey(self, bits, barred, before):
        self.kernel.obey(bits, barred)
        assert self.kernel.standby == bool(bits & STANDBY_CLOSED and self.wired)
        stands = barred or any(
            each.shows == "over" or (each.failure and each.shows == "running")
            for each in before.pickups
        )
        if bits & RESET_PRESSED and not (bits & MANUAL_OPEN or stands or before.latch == ARMED):
            assert self.state().starting or not self.kernel.vote, "a reset begins a start"
            return ARMED
        assert self.kernel._still_surveys == 1, "only a reset puts off the start timeout"
        assert self.state().pickups == before.pickups
        return causes.MANUAL if bits & MANUAL_OPEN else None

    def wait(self, before):
        for _ in range(TIMEOUT_SURVEYS):
            assert self.kernel.latch[0] == before.latch, "the timeout is not over"
            self.kernel.survey(0, 0)
        watched = any(each.level for each in before.pickups)
        assert watched or not self.kernel.vote or self.state().starting, "a standstill"
        return None if watched or before.standby else causes.START_TIMEOUT

    def compare(self, first_turns, second_turns, before):
        first, second = (each.wheel.edges * 8 for each in self.plan.pickups)
        self.kernel.survey(first_turns * first, second_turns * second)
        if not any(each.level for each in before.pickups):
            return None
        if first_turns == second_turns:
            assert not (self.state().starting or self.state().misses), "agreement ends a start"
            return None
        disagree = before.misses >= 2  # This is the third window in a row.
        assert self.kernel.vote.slower == disagree * (1 if first_turns < second_turns else 2)
        return FAULT if disagree and before.starting else None


@pytest.mark.parametrize(
    ("wheels", "loss", "wired"),
    [
        (["60"], "trip", True),
        (["60"], "trip", False),
        (["60"], "alarm", True),
        (["12+2"], "trip", True),  # No ceiling can be kept on this wheel.
        (["60", "24"], "trip", True),
        (["60", "24"], "alarm", False),
        (["12+2", "24"], "trip", False),
    ],
    ids=str,
)
def test_every_state_keeps_the_rules(wheels, loss, wired):
    explorer = Explorer(wheels, loss, wired)
    explorer.explore()
    assert explorer.causes >= {ARMED, causes.OVERSPEED, causes.MANUAL, causes.START_TIMEOUT}
    assert (LOSS in explorer.causes) == (loss == "trip")
    assert (FAULT in explorer.causes) == (BOUNDED in explorer.tops)


def explore_contacts():
    """A sample is 4 ms. The manual trip needs 8 ms between samples, and the others 20 ms."""
    debouncer = Contacts()
    samples = {RESET_PRESSED: 6, MANUAL_OPEN: 3, STANDBY_CLOSED: 6}

    def play(words, inputs):
        for slot, value in enumerate(words):
            debouncer._state[slot] = value
        return [debouncer.sample(each) for each in inputs]

    def moves(state):
        words, released = state  # Whether the button has been open since power-up or a press.
        for bit, needed in samples.items():
            assert bit == RESET_PRESSED or play(words, [bit] * needed)[-1] & bit, "it is heard"
            *_, settled = results = play(words, [0] * needed + [bit] * needed)
            assert not any(each & bit for each in results[needed - 1 : -1]), "a bounce is not"
            assert settled & bit, "it is heard after a rest"
        for inputs in range(8):
            (pressed,) = (each & RESET_PRESSED for each in play(words, [inputs]))
            assert not pressed or (released and inputs & RESET_PRESSED), "a press is fresh"
            now = not pressed and (released or not inputs & RESET_PRESSED)
            yield tuple(debouncer._state), now

    return reachable((tuple(debouncer._state), False), moves)


def test_every_state_of_the_contacts():
    assert {words[contacts._ACTIVE] for words, _ in explore_contacts()} == set(range(8))


@pytest.mark.parametrize(
    ("module", "name", "unsafe"),
    [
        (vote, "_MISSES", 4),
        (vote, "BOUNDED", 1),
        (latch, "FAST", 0),
        (latch, "MANUAL_OPEN", STANDBY_CLOSED),
    ],
)
def test_an_unsafe_constant_breaks_a_rule(monkeypatch, module, name, unsafe):
    monkeypatch.setattr(module, name, unsafe)
    with pytest.raises(AssertionError):
        Explorer(["12+2", "24"], wired=False).explore()


@pytest.mark.parametrize(("name", "unsafe"), [("_MANUAL_HOLD", 3), ("_HOLD", 4)])
def test_an_unsafe_constant_breaks_a_contact(monkeypatch, name, unsafe):
    monkeypatch.setattr(contacts, name, unsafe)
    with pytest.raises(AssertionError, match="heard|bounce"):
        explore_contacts()
