"""The three problems as Section 2.3 defines them, for any strategy, exactly. No lemma and no solver is used here."""

from collections.abc import Sequence
from fractions import Fraction

from certify import Distribution, cvar

Row = dict[str, Fraction | int]


def ski_cost(X: Distribution, s: Fraction) -> Distribution:
    """The cost of buying at time X, for 1, in a season of length s."""
    return X.map(lambda x: x + 1 if x <= s else s, s)


def ski_ratio(X: Distribution, s: Fraction, delta: Fraction) -> Fraction:
    return ski_cost(X, s).cvar(delta) / min(s, Fraction(1))


def day_ratio(p: Sequence[Fraction], s: int, delta: Fraction, B: int | None = None) -> Fraction:
    """The ratio of buying on day i with probability p[i - 1], in a season of s days. B defaults to the last day."""
    price = len(p) if B is None else B
    costs = [price + day - 1 if day <= s else s for day in range(1, len(p) + 1)]
    return cvar(costs, p, delta=delta) / min(s, price)


def profit(X: Distribution, v: Fraction, L: Fraction | int = 1) -> Distribution:
    """What the threshold X earns when prices rise to v."""
    return X.map(lambda x: x if x <= v else L, v)


def search_ratio(X: Distribution, v: Fraction, delta: Fraction, L: Fraction | int = 1) -> Fraction:
    return v / profit(X, v, L).cvar(delta, reward=True)
