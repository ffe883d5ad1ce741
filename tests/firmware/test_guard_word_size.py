"""No value in the guard outgrows a board's 32-bit viper words or its 31-bit small integers.

Neither CPython nor the 64-bit unix port would notice, so this recompiles the functions that
`step` can reach with a check around every operation, and drives them to their extremes.
"""

import ast
import importlib
import inspect
import pkgutil
import textwrap

import pytest

from checks import Random
from pulses import MASK, MS, RPM, Bench, braking
from rimguard import guard, tachometer
from rimguard.guard import core
from rimguard.guard import filter as edge_filter
from rimguard.guard.kernel import ceiling, short
from rimguard.tachometer import teeth
from test_guard_two_pickups import Pair, cut, halved

UNSTEPPED = (".allowance", ".law", ".plan", ".wheel")


def word(value):
    assert -(2**31) <= value < 2**31, "overflows a viper word"
    return value


def small(value):
    assert not isinstance(value, int) or -(2**30) <= value < 2**30, "would be allocated"
    return value


class Checked(ast.NodeTransformer):
    """Viper's arithmetic gives words. Any other value is an object, so must be small."""

    def __init__(self, viper):
        self.arithmetic = "word" if viper else "small"

    def wrap(self, check, node):
        return ast.Call(ast.Name(check, ast.Load()), [node], [])

    def visit_BinOp(self, node):
        return self.wrap(self.arithmetic, self.generic_visit(node))

    def visit_AugAssign(self, node):
        value = ast.BinOp(
            ast.parse(ast.unparse(node.target), mode="eval").body, node.op, node.value
        )
        return ast.Assign([node.target], self.visit(value))

    def visit_FunctionDef(self, node):
        node.body = [self.visit(statement) for statement in node.body]
        return node

    def visit_Call(self, node):
        self.generic_visit(node)
        node.args = [self.wrap("small", argument) for argument in node.args]
        return node

    def visit_Return(self, node):
        self.generic_visit(node)
        return ast.Return(node.value and self.wrap("small", node.value))


@pytest.fixture(autouse=True)
def checked_guard(monkeypatch):
    names = [
        info.name
        for package in (guard, tachometer)
        for info in pkgutil.walk_packages(package.__path__, package.__name__ + ".")
    ]
    checked = {}
    for module in (importlib.import_module(n) for n in names if not n.endswith(UNSTEPPED)):
        for check in (word, small):
            monkeypatch.setattr(module, check.__name__, check, raising=False)
        classes = [c for _, c in inspect.getmembers(module, inspect.isclass)]
        for owner in [module, *(c for c in classes if c.__module__ == module.__name__)]:
            for name, function in inspect.getmembers(owner, inspect.isfunction):
                stepped = function.__module__ in names and not function.__module__.endswith(
                    UNSTEPPED
                )
                if stepped and name != "__init__":
                    if function not in checked:
                        checked[function] = with_checks(function)
                    monkeypatch.setattr(owner, name, checked[function])
    assert len(checked) > 80


def with_checks(function):
    source = textwrap.dedent(inspect.getsource(function))
    tree = Checked("@micropython.viper" in source).visit(ast.parse(source))
    defined = {}
    code = compile(ast.fix_missing_locations(tree), function.__code__.co_filename, "exec")
    exec(code, function.__globals__, defined)
    return defined[function.__name__]


@pytest.mark.parametrize(
    ("wheel", "trip_rpm"),
    [("1", 43), ("2", 29), ("4 uneven", 25), ("9", 18), ("12+1", 18), ("60-2", 43), ("1024", 15)]
    + [("1", 120_000), ("60", 150_000), ("1024", 9000)],
)
def test_wild_periods_overflow_nothing(wheel, trip_rpm):
    random = Random(trip_rpm)
    bench = Bench(
        wheel, trip_rpm, stamp=MASK - MS, acceleration_rad_s2=1e6 * RPM, standby_contact=True
    )
    plan = bench.plan.pickups[0]
    longest = plan.longest_ticks - 1, plan.timed_ticks - 1, plan.longest_ticks // 2 - 1
    lengths = (1, plan.pitch_ticks // 4, plan.pitch_ticks, *longest, MASK // 2, MASK)
    for _ in range(40):
        period = random.choice(lengths)
        for _ in range(random.choice((1, 2, min(5 * plan.wheel.edges + 9, 200)))):
            bench.time += period - random.choice((0, 0, 0, period // 3, period // 2))
            bench.capture(bench.time)
            # Far fewer steps than would really pass, but a whole survey for each edge.
            for _ in range(random.choice((1, 16))):
                bench.guard.step(bench.head, random.below(8))
    assert bench.guard.edges() == bench.head


@pytest.mark.parametrize("wheel", ["1", "1 odd", "2", "4 uneven", "12+1", "36-2-1", "60"])
def test_the_slowest_shaft_that_can_be_timed_overflows_nothing(wheel):
    def capture(bench, period):
        bench.capture(bench.time)
        for _ in range(16 + 16 * period // (1000 * MS)):
            bench.guard.step(bench.head, 0)

    random, bench = Random(1), Bench(wheel, 45, gain_rpm_s=0.001)
    for _ in range(12):
        speed, count = braking(bench, random.uniform(8, 45), random.uniform(3, 30))
        for _ in range(count):
            period = bench.next_period(speed(bench))
            if random.below(20):
                capture(bench, min(period, MASK))
    assert bench.guard.peak_rad_s() > 20 * RPM


@pytest.mark.parametrize("wheel", ["4 uneven", "60-2"])
def test_the_counts_of_edges_and_teeth_wrap_with_no_overflow(wheel):
    bench = Bench(wheel)
    bench.head = start = MASK - 100
    bench.guard.skip_to(start)
    wound = bench.guard
    wound._filters[0].state[edge_filter._HEAD] = start
    wound._kernel.shorts[0]._state[short._TAIL] = start
    wound._kernel.ceilings[0]._state[ceiling._TAIL] = start
    wound.teeth._state[teeth._HEAD] = wound.teeth._state[teeth._TAIL] = start
    for slot in (core._KEPT, core._LOOKED, core._MEASURED):
        wound._state[slot] = start
    for _ in range(400):
        bench.turn(3000, teeth=1, lost=lambda bench: bench.tooth % 90 == 0)
        bench.head &= MASK
    assert wound.teeth.head() < 400 and bench.rpm() == pytest.approx(3000, rel=1e-3)
    assert wound.armed()


@pytest.mark.parametrize("fault", [cut, halved, lambda _rpm: 30_000])
def test_two_pickups_overflow_nothing(fault):
    pair = Pair(60, 1, ratio=0.25).run(1200)
    for bad in (0, 1):
        pair.shown[bad] = fault
        pair.run(1500).shown[bad] = None
        pair.run(500)
    assert pair.guard.speed_rad_s() == pytest.approx(3000 * RPM, rel=0.01)


def test_the_checks_would_notice_an_overflow():
    bench = Bench()
    with pytest.raises(AssertionError, match="viper word"):
        bench.guard._filters[0].drain(2**32, 0)
    with pytest.raises(AssertionError, match="would be allocated"):
        bench.guard.step(2**30, 0)
