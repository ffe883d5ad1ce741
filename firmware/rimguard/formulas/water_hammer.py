"""The head in a penstock as a turbine's gate closes evenly, and the speed that it adds.

The turbine passes a flow of gate x sqrt(head). A head ratio is a head over the static one.
"""

from array import array
from math import pi, sqrt

from rimguard.formulas import GRAVITY_M_S2, VAPOUR_M, WATER_BAROMETER_M, require
from rimguard.formulas.bisection import last_true
from rimguard.formulas.runaway import speed_after_rad_s
from rimguard.wording.shown import Shown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Sequence

MAX_PIPES = 8
USUAL_FRICTION = 0.05  # Of the static head, at full flow.
MOST_FRICTION = 0.33  # With more, opening the gate gives less power.
SOFTEST_M_S = 200.0  # A wave in thin polyethylene,
STIFFEST_M_S = 1480.0  # and in water that no wall yields to.

_PARTS = 40  # Of the gate's stroke.
_WORK = 3000  # Steps times what each costs, so that a board's start-up stays short.
_MOST_CELLS = 48
_MARGIN = 1.025  # On a rise, for what falls between two steps.
_INSTANT = 1e-4  # Of the starting time. It keeps every head finite.
_OVERSWING = 1.15  # Of an elastic column, past the rise of a rigid one.

# The search for the longest closing. Each try is a whole closure, so it stops at three digits.
_QUICKEST = 0.01  # Of the starting time.
_SLOWEST_S = 1000.0
_STRIDE = 1.5
_HALVINGS = 10

# Where the bore changes, echoes can meet after the gate has shut.
_RINGING_TRIPS = 8  # Of a wave, there and back.
_FINER = 32


def starting_time_s(
    head_m: float, flow_m3_s: float, pipes: "Sequence[tuple[float, float]]"
) -> float:
    """Return the time in which the head would bring the water from rest to this flow.

    It is Q / (g H) times the sum of L / A, by definition. Each pipe is (length_m, diameter_m).

    >>> round(starting_time_s(60, 1, [(150, 0.8), (50, 0.6)]), 3)
    0.808
    """
    require.positive(head_m=head_m, flow_m3_s=flow_m3_s)
    _require_pipes(pipes)
    inertia = sum(length_m / (pi * diameter_m**2 / 4) for length_m, diameter_m in pipes)
    return flow_m3_s * inertia / (GRAVITY_M_S2 * head_m)


def bearable_ratio(head_m: float, allowable_head_m: float) -> float:
    """Return the highest head ratio that is within this head, and does not part the column.

    The downsurge is as deep as the rise, by definition of a wave with no loss. If it boils the
    water, the column slams back harder than anything here allows for.

    >>> bearable_ratio(60, 90), round(bearable_ratio(60, 200), 2)
    (1.5, 2.17)
    """
    require.positive(head_m=head_m, allowable_head_m=allowable_head_m)
    require.below(allowable_head_m, "allowable_head_m", head_m=head_m)
    return min(allowable_head_m, 2 * head_m + WATER_BAROMETER_M - VAPOUR_M) / head_m


def _require_pipes(pipes: "Sequence[tuple[float, float]]") -> None:
    require.listed((2,), 1, MAX_PIPES, pipes=pipes)
    for length_m, diameter_m in pipes:
        require.positive(length_m=length_m, diameter_m=diameter_m)


def _rigid_root(quickness: float) -> float:
    """Return Allievi's limit of sqrt(head), given the starting time over the closing time."""
    return quickness / 2 + sqrt(quickness**2 / 4 + 1)


def _gate(part: int) -> float:
    """Return the opening after this part. Parts are short at the ends, where the head moves."""
    left = 1 - part / _PARTS
    return left * left * (3 - 2 * left)


class Penstock(Shown):
    """A column of water above a gate. It is rigid unless its `pipes` are given, from the top down.

    With no wave speed, the pipes may be of any material. `friction` is the share of the static
    head that is lost at full flow. Valid while the column does not part, with no surge tank or
    relief valve. Source: Allievi's and Michaud's closed forms, and the method of characteristics.

    >>> Penstock(0.8, [(200, 0.8)], 1000)
    Penstock(starting_time_s=0.8, wave_speed_m_s=1000, friction=0.05)
    """

    _SHOWN = "starting_time_s wave_speed_m_s friction"

    def __init__(
        self,
        starting_time_s: float,
        pipes: "Sequence[tuple[float, float]]" = (),
        wave_speed_m_s: "float | None" = None,
        friction: float = USUAL_FRICTION,
    ) -> None:
        require.positive(starting_time_s=starting_time_s)
        require.positive_if_given(wave_speed_m_s=wave_speed_m_s)
        require.within(0, MOST_FRICTION, friction=friction)
        require.listed(pipes=pipes)
        if pipes:
            _require_pipes(pipes)
        elif wave_speed_m_s:
            raise ValueError("wave_speed_m_s needs a pipe of known length")
        self.starting_time_s = starting_time_s
        self.wave_speed_m_s = wave_speed_m_s
        self.friction = friction
        self.pipes = pipes
        self._length_m = sum(length_m for length_m, _ in pipes)
        self._stepped = any(diameter_m != pipes[0][1] for _, diameter_m in pipes)
        self._margin = _MARGIN if pipes else 1.0
        # As friction fades, the gate cuts the flow faster: a little over 1 / sqrt(1 - friction).
        self._starting_s = starting_time_s / (1 - 0.6 * friction)

    def head_ratio(self, closing_time_s: float) -> float:
        """Return a bound on the highest head as the gate closes from wide open.

        >>> round(Penstock(1, friction=0).head_ratio(4), 3)
        1.283
        """
        require.not_negative(closing_time_s=closing_time_s)
        highest = max(
            head
            for speed_m_s in self._wave_speeds_m_s(closing_time_s)
            for _, head in self._heads(closing_time_s, speed_m_s, ringing=self._stepped)
        )
        return min(1 + self._margin * (highest - 1), self.any_gate_head_ratio(closing_time_s))

    def any_gate_head_ratio(self, closing_time_s: float) -> float:
        """Return a bound on the head as the gate closes at this rate from any opening.

        The worst opening shuts just as the first wave returns. The rise is then about twice the
        starting time over the closing time, whatever the wave speed. No real column escapes that.

        >>> round(Penstock(1, friction=0).any_gate_head_ratio(4), 2)
        1.52
        """
        require.not_negative(closing_time_s=closing_time_s)
        quickness = self._starting_s / max(closing_time_s, _INSTANT * self._starting_s)
        rise = quickness * max(2 + quickness / 3, _OVERSWING * _rigid_root(quickness))
        if self.pipes and not self._stepped:  # Joukowsky's. At a joint, echoes can pile on it.
            speed_m_s = self.wave_speed_m_s or STIFFEST_M_S
            rise = min(rise, self._margin * self._starting_s * speed_m_s / self._length_m)
        return 1 + rise

    def shortest_closing_s(self, head_ratio: float) -> float:
        """Return the quickest full stroke that keeps `any_gate_head_ratio` within this.

        >>> round(Penstock(1, friction=0).shortest_closing_s(1.4), 2)
        5.16
        """
        require.positive(head_ratio=head_ratio)
        if head_ratio <= 1:
            raise ValueError("head_ratio must be more than 1")
        if self.any_gate_head_ratio(0) <= head_ratio:
            return 0.0
        return self._starting_s / last_true(
            lambda quickness: self.any_gate_head_ratio(self._starting_s / quickness) <= head_ratio,
            0,
            min((head_ratio - 1) / 2, sqrt(head_ratio)),
        )

    def longest_closing_s(
        self, survives: "Callable[[float], bool]", shortest_s: float = 0
    ) -> "float | None":
        """Return the time up to which a rotor `survives` every closing from the shortest on.

        It is 0 if there is none, and None if there is no end. Water hammer can carry a rotor past
        its runaway speed, so a closing that is slower still may be survived again.

        >>> column = Penstock(1)
        >>> def survives(closing_s):
        ...     return Closure(column, closing_s).peak_rad_s(110, 20, 100, 190) <= 160
        >>> round(column.longest_closing_s(survives), 1)
        5.8
        """
        require.function(survives=survives)
        require.not_negative(shortest_s=shortest_s)
        closing_s = shortest_s or _QUICKEST * self.starting_time_s
        if not survives(closing_s):
            return 0.0
        while survives(closing_s * _STRIDE):
            closing_s *= _STRIDE
            if closing_s > _SLOWEST_S:
                return None
        step_s = closing_s * (_STRIDE - 1)
        for _ in range(_HALVINGS):
            step_s /= 2
            if survives(closing_s + step_s):
                closing_s += step_s
        return closing_s

    def turbine_heads(self, closing_time_s: float) -> "Iterator[tuple[float, float]]":
        """Yield each time in a closing, and the turbine's head over the one that it has wide open.

        This is the course itself, with no margin. With no wave speed it is the stiffest pipe's.

        >>> [round(figure, 3) for figure in list(Penstock(1, friction=0).turbine_heads(4))[-1]]
        [4.0, 1.283]
        """
        require.not_negative(closing_time_s=closing_time_s)
        for time_s, head in self._heads(closing_time_s, self.wave_speed_m_s or STIFFEST_M_S):
            gate = 1 - time_s / closing_time_s if time_s < closing_time_s else 0
            yield time_s, self._at_turbine(head, gate)

    def stroke_heads(self, closing_time_s: float) -> "array[float]":
        """Return a bound on `turbine_heads` in each of 40 parts of the stroke, short at its ends.

        >>> round(Penstock(1, friction=0).stroke_heads(4)[-1], 3)
        1.283
        """
        require.not_negative(closing_time_s=closing_time_s)
        tops = array("f", [0] * _PARTS)
        for speed_m_s in self._wave_speeds_m_s(closing_time_s) if self.pipes else (0,):
            part, top, last = 0, 1.0, 1.0
            end_s = closing_time_s * (1 - _gate(1))
            for time_s, head in self._heads(closing_time_s, speed_m_s):
                if head > top:
                    top = head
                while time_s >= end_s and part < _PARTS:
                    tops[part] = max(tops[part], top)
                    part, top = part + 1, max(head, last)
                    end_s = closing_time_s * (1 - _gate(part + 1))
                last = head
        for part in range(_PARTS):
            head = 1 + self._margin * max(tops[part] - 1, 0)
            tops[part] = self._at_turbine(head, _gate(part + 1))
        return tops

    def _at_turbine(self, head_ratio: float, gate: float) -> float:
        return head_ratio / (1 - self.friction * (1 - gate * gate))

    def _wave_speeds_m_s(self, closing_time_s: float) -> "Sequence[float]":
        if self.wave_speed_m_s or 2 * self._length_m >= STIFFEST_M_S * closing_time_s:
            return (self.wave_speed_m_s or STIFFEST_M_S,)
        # The head is highest in the stiffest pipe, or else if a wave returns as the gate shuts.
        timed_m_s = max(2 * self._length_m / closing_time_s, SOFTEST_M_S)
        return STIFFEST_M_S, sqrt(STIFFEST_M_S * timed_m_s), timed_m_s

    def _heads(
        self, closing_time_s: float, speed_m_s: float, ringing: bool = False
    ) -> "Iterator[tuple[float, float]]":
        """Yield times and head ratios. `ringing` follows the waves finely, and past the end."""
        time_s, late = 0.0, 1.0
        if self.pipes:
            from rimguard.formulas.solvers import pipe_waves

            trips = closing_time_s * speed_m_s / (2 * self._length_m) + _RINGING_TRIPS * ringing
            fineness = _FINER if ringing else 1
            steps = fineness * _WORK // (2 * len(self.pipes) + 2 if self._stepped else 8)
            cells = int(steps / (2 * trips + 0.01))
            cells = min(max(cells, 16 if self._stepped else 4), fineness * _MOST_CELLS)
            step_s = self._length_m / speed_m_s / cells
            runs = pipe_waves.reaches(self.pipes, cells)
            steps = min(steps, int(2 * cells * trips + 1.01))
            starting, closing = self._starting_s / step_s, closing_time_s / step_s
            for step, head in enumerate(pipe_waves.heads(runs, starting, closing, steps), 1):
                time_s = step * step_s
                if head > late and 2 * step > steps:
                    late = head
                yield time_s, head
            if time_s >= closing_time_s:
                return
        elif closing_time_s < _INSTANT * self._starting_s:
            raise ValueError("closing_time_s is too short: a rigid column cannot stop at once")
        # In a slow closing the column now moves as one. What waves are left keep their crest.
        quickness = self._starting_s / closing_time_s
        root = _rigid_root(quickness)
        for part in range(1, _PARTS + 1):
            gate = _gate(part)
            if closing_time_s * (1 - gate) > time_s:
                lag = (root - 1) / (1 + 1 / root) * gate ** ((root + 1 / root) / quickness)
                head = ((root - lag / root) / (1 + lag)) ** 2
                yield closing_time_s * (1 - gate), max(head, late)


class Closure(Shown):
    """A bound on the speed that an unloaded turbine reaches as its gate closes from wide open.

    Its torque is gate x head x (R - w / sqrt(head)) / (R - rated), and never negative. With no
    runaway speed R, it is the water's whole power at rated speed: gate x head^1.5. Valid as
    `Penstock` is. Source: the equation of motion, at the highest head in each part of the stroke.

    >>> Closure(Penstock(1), 4)
    Closure(closing_time_s=4)
    """

    _SHOWN = "closing_time_s"

    def __init__(self, penstock: Penstock, closing_time_s: float) -> None:
        require.made_by("Penstock", "pipes", penstock=penstock)
        self.closing_time_s = closing_time_s
        self._roots = penstock.stroke_heads(closing_time_s)
        self._opens_s = array("f", self._roots)  # Each part's time, as if wide open.
        for part in range(_PARTS):
            self._roots[part] = sqrt(self._roots[part])
            self._opens_s[part] = closing_time_s * (_gate(part) ** 2 - _gate(part + 1) ** 2) / 2

    def peak_rad_s(
        self,
        speed_rad_s: float,
        gain_rad_s2: float,
        rated_rad_s: float,
        runaway_rad_s: "float | None" = None,
    ) -> float:
        """Return the speed with the gate shut. `gain_rad_s2` is rated torque over inertia.

        >>> round(Closure(Penstock(1), 4).peak_rad_s(110, 20, 100, 190))
        151
        """
        return max(self._speeds_rad_s(speed_rad_s, gain_rad_s2, rated_rad_s, runaway_rad_s))

    def course(
        self,
        speed_rad_s: float,
        gain_rad_s2: float,
        rated_rad_s: float,
        runaway_rad_s: "float | None" = None,
    ) -> "Iterator[tuple[float, float]]":
        """Yield each time and speed on the way to `peak_rad_s`.

        >>> [round(each) for each in list(Closure(Penstock(1), 4).course(110, 20, 100, 190))[19]]
        [2, 142]
        """
        speeds_rad_s = self._speeds_rad_s(speed_rad_s, gain_rad_s2, rated_rad_s, runaway_rad_s)
        for part, reached_rad_s in enumerate(speeds_rad_s, 1):
            yield self.closing_time_s * (1 - _gate(part)), reached_rad_s

    def _speeds_rad_s(
        self,
        speed_rad_s: float,
        gain_rad_s2: float,
        rated_rad_s: float,
        runaway_rad_s: "float | None",
    ) -> "Iterator[float]":
        require.finite(speed_rad_s=speed_rad_s, gain_rad_s2=gain_rad_s2, rated_rad_s=rated_rad_s)
        require.positive_if_given(runaway_rad_s=runaway_rad_s)
        for root, open_s in zip(self._roots, self._opens_s):
            gain_rad_s = gain_rad_s2 * open_s * root
            if runaway_rad_s:  # At this head every speed of the turbine is `root` times as high.
                like_rad_s = speed_rad_s / root
                like_rad_s = speed_after_rad_s(like_rad_s, gain_rad_s, rated_rad_s, runaway_rad_s)
                speed_rad_s = like_rad_s * root
            else:
                speed_rad_s += gain_rad_s * root * root
            yield speed_rad_s
