from fractions import Fraction as F

import pytest
from hypothesis import find, given, settings

from certify import Distribution, InputError, cvar, generators

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=100)
MIXED = Distribution([(0, "1/2"), ("1/4", 1, "1/2"), (2, 0)])


def test_values_worked_by_hand():
    assert [MIXED.cdf(x) for x in (-1, 0, "1/4", "5/8", 1)] == [0, F(1, 2), F(1, 2), F(3, 4), 1]
    assert [MIXED.quantile(p) for p in (0, "1/2", "3/4", 1)] == [0, 0, F(5, 8), 1]
    assert [MIXED.cvar(delta) for delta in (0, "1/4", "3/4", 1)] == [F(5, 16), F(5, 12), F(13, 16), 1]
    assert MIXED.cvar("1/4", reward=True) == F(7, 48)
    assert MIXED.quantile_integral("3/4", "1/4") == -F(7, 64)
    assert MIXED.mix(Distribution([(0, 1)]), "1/2").atom(0) == F(3, 4)


def test_a_map_may_jump_at_a_cut_and_must_be_linear_elsewhere():
    cost = MIXED.map(lambda x: x + 1 if x <= F(1, 2) else F(1, 2), "1/2")
    assert (cost.atom("1/2"), cost.atom(1), cost.cdf("11/8")) == (F(1, 3), F(1, 2), F(11, 12))
    with pytest.raises(InputError, match="not linear"):
        MIXED.map(lambda x: x * x)


@SEEDED
@given(generators.distributions(-2, 3, pieces=False), generators.levels())
def test_atoms_agree_with_the_finite_cvar(X, delta):
    values, _, masses = zip(*X.parts, strict=True)
    for reward in (False, True):
        assert X.cvar(delta, reward=reward) == cvar(values, masses, delta=delta, reward=reward)


@SEEDED
@given(generators.distributions(), generators.levels(exclude_one=True), generators.numbers())
def test_the_quantile_inverts_the_cdf_and_integrates_to_cvar(X, p, x):
    assert p == 0 or (X.quantile(p) <= x) == (p <= X.cdf(x))
    assert X.quantile_integral(p, 1) == (1 - p) * X.cvar(p)


@pytest.mark.parametrize(
    "hard",
    [
        lambda X: any(mass == 0 for _, _, mass in X.parts),
        lambda X: X.atom(0) > 0 and X.atom(1) > 0,
        lambda X: any(a < b and X.atom(b) > 0 < mass for a, b, mass in X.parts),
    ],
)
def test_hard_distributions_are_generated(hard):
    assert hard(find(generators.distributions(), hard, settings=settings(SEEDED, max_examples=1000)))


@pytest.mark.parametrize("parts", [[(0, "1/2")], [(1, 0, 1)], [(0, 2), (1, -1)], [1], ["01"]])
def test_bad_parts_are_refused(parts):
    with pytest.raises(InputError):
        Distribution(parts)
