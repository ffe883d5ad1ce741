"""Run the kernel's own functions on unknown integers, down every path, and prove claims with z3.

An integer is handed to z3 as a real, with what being whole implies: x < y means x <= y - 1, and
a quotient is within 1 of the ratio. That admits more than the integers do, so a proof holds for
them. On every path each value must fit a board's 32 bits, and no divisor may be 0.
"""

from fractions import Fraction
from itertools import count

import z3

MASK = 2**30 - 1
_EFFORT = 20_000_000  # z3's own count of work, so that a busy machine gives the same answer.


class RefutedError(AssertionError):
    """z3 has found values that break a claim."""


def prove(lemma, *arguments):
    """Call `lemma(*arguments)` once for each path. Return the claims that were reached."""
    global _path
    waiting, reached, context = [[]], set(), z3.Context()
    z3.Z3_eval_smtlib2_string(context.ref(), f"(set-option :rlimit {_EFFORT}) (push)")
    while waiting:
        _path = _Path(context, waiting, reached)
        lemma(*arguments)
        claim("every value fits 32 bits", all_of(*_path.duties))
    return reached


def assume(*facts):
    _path.unsent += [f"(assert {fact})" for fact in facts]


def claim(name, conclusion):
    _path.reached.add(name)
    denial = Term("not", conclusion)
    if _path.ask(denial) == "unsat":
        return
    denial = all_of(denial, *_path.products)
    answer = _path.ask(denial, "(check-sat-using qfnra-nlsat)")
    if answer == "sat":
        raise RefutedError(name, _path.ask(denial, "(check-sat-using qfnra-nlsat) (get-model)"))
    assert answer == "unsat", f"z3 cannot decide that {name}"


def either(*options):
    """Return each of these, on a path of its own."""
    return options[_path.branch(lambda: range(len(options)))]


def real(name):
    value = Term(f"{name}.{next(_path.numbers)}")
    _path.unsent.append(f"(declare-const {value} Real)")
    return value


def word(name, least, most):
    value = real(name)
    assume(value >= least, value <= most)
    return Word(value)


def product(first, second):
    """Name a product of unknowns. Only claims use its meaning, which keeps branching quick."""
    value = real("product")
    _path.products.append(value == term(first) * second)
    return value


def term(value):
    """Return any value as part of a formula, where comparing it takes no branch."""
    if isinstance(value, Term | Word):
        return value.term
    if isinstance(value, bool):
        return Term(str(value).lower())
    above, below = Fraction(value).as_integer_ratio()
    return Term(f"(/ (- {max(above, 0)}.0 {max(-above, 0)}.0) {below}.0)")


def all_of(*facts):
    return Term("and", True, *facts)


def any_of(*facts):
    return Term("or", False, *facts)


def implies(premise, conclusion):
    return Term("=>", premise, conclusion)


def _both_ways(sign, wrap=lambda value: value):
    return (lambda a, b: wrap(Term(sign, a, b))), (lambda a, b: wrap(Term(sign, b, a)))


class Term:
    """A formula as z3's own text, which is far quicker to build than its Python objects."""

    def __init__(self, head, *parts):
        self._text = f"({head} {' '.join(str(term(each)) for each in parts)})" if parts else head
        self.term = self

    def __str__(self):
        return self._text

    def __bool__(self):
        raise TypeError("a formula is for a claim, not for an if")

    __add__, __radd__ = _both_ways("+")
    __sub__, __rsub__ = _both_ways("-")
    __mul__, __rmul__ = _both_ways("*")
    __truediv__, _ = _both_ways("/")
    __lt__, __gt__ = _both_ways("<")
    __le__, __ge__ = _both_ways("<=")
    __eq__, _ = _both_ways("=")


class _Path:
    def __init__(self, context, waiting, reached):
        self._context, self._waiting, self._choices = context, waiting, waiting.pop()
        self._depth = 0
        self.reached, self.numbers = reached, count()
        self.unsent, self.products, self.duties = ["(pop) (push)"], [], []

    def ask(self, fact, question="(check-sat)"):
        script = f"{' '.join(self.unsent)} (push) (assert {fact}) {question} (pop)"
        self.unsent = []
        return z3.Z3_eval_smtlib2_string(self._context.ref(), script).strip()

    def branch(self, possible):
        if self._depth == len(self._choices):
            first, *others = possible()
            self._waiting += [[*self._choices, other] for other in others]
            self._choices.append(first)
        self._depth += 1
        return self._choices[self._depth - 1]


class _Less:
    def __init__(self, small, large):
        self._facts = term(small) >= large, term(small) + 1 <= large

    def __bool__(self):
        facts = self._facts
        taken = _path.branch(lambda: [n for n in (0, 1) if _path.ask(facts[n]) != "unsat"])
        assume(facts[taken])
        return bool(taken)

    def __int__(self):
        return int(bool(self))


def _fitted(value):
    _path.duties.append(Term("<=", -(2**31), value, 2**31 - 1))
    return Word(value)


def _times(first, second):
    both = isinstance(first, Word) and isinstance(second, Word)
    return product(first, second) if both else term(first) * second


def _quotient(dividend, divisor):
    quotient = real("quotient")
    if isinstance(divisor, Word):
        claim("no divisor is 0", divisor.term >= 1)
    rest = term(dividend) - _times(Word(quotient), divisor)
    assume(rest >= 0, rest + 1 <= divisor, implies(term(dividend) >= 0, quotient >= 0))
    return Word(quotient)


class Word:
    """An unknown integer. An `if` on it takes each branch that it can."""

    def __init__(self, value):
        self.term = value

    __add__, __radd__ = _both_ways("+", _fitted)
    __sub__, __rsub__ = _both_ways("-", _fitted)
    __floordiv__ = _quotient

    def __rfloordiv__(self, dividend):
        return _quotient(dividend, self)

    def __rshift__(self, bits):
        return _quotient(self, 1 << bits)

    def __mul__(self, other):
        return _fitted(_times(self, other))

    __rmul__ = __mul__

    def __and__(self, mask):
        """What is in range stays. Of anything else only the range is known."""
        assert mask == MASK
        return self if self >= 0 and self <= MASK else word("wrapped", 0, MASK)

    def __lt__(self, other):
        return _Less(self, other)

    def __gt__(self, other):
        return _Less(other, self)

    def __le__(self, other):
        return not self > other

    def __ge__(self, other):
        return not self < other

    def __eq__(self, other):
        return self >= other and self <= other

    def __bool__(self):
        return not self == 0  # noqa: SIM201


class Stamp:
    """A count of ticks, of which the kernel has only the low 30 bits.

    All that it can do with one is `(later - earlier) & MASK`. test_induction.py shows that the
    wrap makes no difference to that.
    """

    def __init__(self, ticks):
        self.ticks = ticks

    def __sub__(self, earlier):
        return _Difference(self.ticks - earlier.ticks)


class _Difference:
    def __init__(self, ticks):
        self._ticks = ticks

    def __and__(self, mask):
        return Word(self._ticks) & mask
