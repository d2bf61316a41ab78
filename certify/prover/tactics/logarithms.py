"""A tactic for constants whose logarithms are related in a way that the normal form does not see."""

from functools import partial, reduce

from certify.kernel.rules import Goal
from certify.kernel.statements import NULL
from certify.kernel.terms import ZERO, num, plus, times
from certify.prover import algebra, algebraic, numeric
from certify.prover.search import Search
from certify.prover.tactics import Attempts, products

_MOST_LOGARITHMS = 10


def related(search: Search, goal: Goal) -> Attempts:
    """For a constant that is to be zero: remove a logarithm, as by log(3 - sqrt(5)) = 2 log(sqrt(5) - 1) - log(2).

    The relation is guessed from digits, and proved by taking exponentials.
    Cost: one small lattice reduction for each logarithm removed.
    """
    if not numeric.is_tiny(numeric.value(goal.term, {})):
        return
    field, (form,) = search.forms(goal.domain, goal.term)
    logs = [atom for atom in algebra.degrees(field, form.top) if atom.op == "log"]
    if not 1 < len(logs) <= _MOST_LOGARITHMS:
        return
    search.charge(30 * len(logs) ** 2)
    if (weights := algebraic.relation([numeric.value(atom, {}) for atom in logs])) is None:
        return
    pairs = list(zip(weights, logs, strict=True))
    a, b = (reduce(plus, (times(num(abs(n)), log) for n, log in pairs if n * way > 0), ZERO) for way in (1, -1))
    zero = sum((n * field.atoms[log] for n, log in pairs), 0 * field.unit)
    multiple, rest = (field.term(field.quotient(part, form.bottom)) for part in divmod(form.top, zero))
    by_exponentials = partial(products.through, search, a=a, b=b, function="exp(t)", bounds="t in (-inf, inf)")
    finish = partial(products.combine, search, facts=[(rest, NULL)], term=plus(rest, times(multiple, a - b)))
    yield partial(search.by, goal, search.lemma(a - b, NULL), by_exponentials, finish)
