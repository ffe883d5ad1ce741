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
from rimguard import guard
from rimguard_host.deploy.image import _PLAIN_ON_A_PYBOARD

UNSTEPPED = ("_allowance", "_law", "plan", "tachometer", "wheel")
DEBOUNCER_HEAD, PITCH_WATCH_TAIL, TEETH_HEAD, TEETH_TAIL = 5, 9, 3, 14
SET_UP = ("__init__", "speed_scale", "workspace")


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
    names = [info.name for info in pkgutil.iter_modules(guard.__path__)]
    modules = [importlib.import_module(f"rimguard.guard.{n}") for n in names if n not in UNSTEPPED]
    checked = {}
    for module in modules:
        for check in (word, small):
            monkeypatch.setattr(module, check.__name__, check, raising=False)
        classes = [c for _, c in inspect.getmembers(module, inspect.isclass)]
        for owner in [module, *(c for c in classes if c.__module__ == module.__name__)]:
            for name, function in inspect.getmembers(owner, inspect.isfunction):
                if function.__module__.startswith("rimguard.guard") and name not in SET_UP:
                    if function not in checked:
                        checked[function] = with_checks(function)
                    monkeypatch.setattr(owner, name, checked[function])
    assert len(checked) > 80


def with_checks(function):
    source = textwrap.dedent(inspect.getsource(function))
    plain = function.__module__.rpartition(".")[2] in _PLAIN_ON_A_PYBOARD
    tree = Checked("@micropython.viper" in source and not plain).visit(ast.parse(source))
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
    plan = bench.plan
    lengths = (1, plan.dead_ticks, plan.pitch_ticks, plan.longest_ticks - 1, MASK // 2, MASK)
    for _ in range(40):
        period = random.choice(lengths)
        for _ in range(random.choice((1, 2, min(3 * plan.wheel.edges + 9, 200)))):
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
        speed, teeth = braking(bench, random.uniform(8, 45), random.uniform(3, 30))
        for _ in range(teeth):
            period = bench.next_period(speed(bench))
            if random.below(20):
                capture(bench, min(period, MASK))
    assert bench.guard.peak_rad_s() > 20 * RPM


@pytest.mark.parametrize("wheel", ["4 uneven", "60-2"])
def test_the_counts_of_edges_periods_and_teeth_wrap_with_no_overflow(wheel):
    bench = Bench(wheel)
    bench.head = start = MASK - 100
    bench.guard.skip_to(start)
    bench.guard._debouncer._state[DEBOUNCER_HEAD] = start
    bench.guard._each_step[2][PITCH_WATCH_TAIL] = start
    bench.guard.teeth._state[TEETH_HEAD] = bench.guard.teeth._state[TEETH_TAIL] = start
    for _ in range(400):
        bench.turn(3000, teeth=1, lost=lambda bench: bench.tooth % 90 == 0)
        bench.head &= MASK
    assert bench.guard.teeth.head() < 400 and bench.rpm() == pytest.approx(3000, rel=1e-3)


def test_the_checks_would_notice_an_overflow():
    bench = Bench()
    with pytest.raises(AssertionError, match="viper word"):
        bench.guard._debouncer.drain(2**32)
    with pytest.raises(AssertionError, match="would be allocated"):
        bench.guard.step(2**30, 0)
