"""Lemma 18: an atom leaves slack just before it. The proof is in Appendix B.3."""

from collections.abc import Iterator
from fractions import Fraction

from certify import Distribution, Erratum, OnExamples, OnGrid, Result

from ..games import Row, ski_ratio
from ._perturbations import INSIDE, LEVELS, ONE, POSITIVE, STRATEGIES, UNIFORM, ZERO, paid, with_atom, with_piece

lemma = Result(
    "Lemma 18",
    line=671,
    title="An atom leaves slack before it",
    statement="For δ in [0, 1), let a strategy on [0, 1] have an atom of mass at most (α* − 1)(1 − δ) at x in (0, 1]. "
    "Then for some ε, γ > 0, the ratio in each season of [x − ε, x) is at least γ below that in the season x.",
    given=["delta in [0, 1)", "x in (0, 1]"],
    let="h = 1 - delta",
)


def left_limit(X: Distribution, x: Fraction, delta: Fraction) -> Fraction:
    """The limit of the ratio as the season rises to x. The atom at x has not yet bought."""
    return X.map(lambda time: time + 1 if time < x else x, x).cvar(delta) / x


def before_atom(X: Distribution, delta: Fraction, x: Fraction, size: Fraction) -> Iterator[Row]:
    strategy = with_atom(X, x, size * (1 - delta))
    ratio, limit = ski_ratio(strategy, x, delta), left_limit(strategy, x, delta)
    gamma = (ratio - limit) / 2
    eps = x * gamma / (limit + gamma)
    for y in (x - eps, x - eps / 100):
        yield {"y": y, "earlier": ski_ratio(strategy, y, delta), "ratio": ratio, "gamma": gamma}


lemma.clause(
    "slack-before",
    "earlier <= ratio - gamma < ratio",
    by=OnExamples(before_atom, X=STRATEGIES, delta=LEVELS, x=POSITIVE, size=INSIDE),
    line=671,
    says="For any atom smaller than 1 − δ. ratio is that of the season x, γ is half its jump there, and earlier is the "
    "ratio of a season in [x − ε, x).",
    rests_on="Theorem 6",
)


def long_season(X: Distribution, x: Fraction, level: Fraction, size: Fraction, back: Fraction) -> Row:
    """A strategy with an atom η < 1 − δ at x, and a season y = x − ε with F(y) > 1 − δ."""
    spread, y = with_piece(X, ZERO, x, Fraction(1, 4)), x * back
    h = level * spread.cdf(y) / (1 + spread.cdf(y))
    eta, delta = size * h, 1 - h
    strategy = with_atom(spread, x, eta)
    top, low = strategy.cdf(x), strategy.cdf(y)
    return {
        "delta": delta,
        "y": y,
        "ratio": ski_ratio(strategy, x, delta),
        "earlier": ski_ratio(strategy, y, delta),
        "limit": left_limit(strategy, x, delta),
        "pay": paid(strategy, top - h, top),
        "earlier_pay": paid(strategy, low - h, low),
        "gained": paid(strategy, top - eta, top),
        "lost": paid(strategy, top - eta - h, top - h),
        "below": strategy.quantile((top - eta) * back),
        "within": strategy.quantile(top - eta * back),
    }


LONG = OnExamples(long_season, X=STRATEGIES, x=POSITIVE, level=POSITIVE, size=INSIDE, back=INSIDE)
lemma.step(
    "difference",
    "ratio - earlier = (1/h)*(pay/x - earlier_pay/y)",
    by=LONG,
    line=676,
    says="y is x − ε. pay and earlier_pay are the integrals of 1 + F⁻¹ over the mass 1 − δ below F(x) and below F(y).",
    rests_on="Lemma 5",
)
lemma.step(
    "jump",
    "ratio - limit = (gained - lost)/(h*x)",
    by=LONG,
    line=677,
    equation=40,
    says="limit is the ratio's limit from the left. gained and lost are the integrals of 1 + F⁻¹ over the mass η below "
    "F(x) and below F(x) − (1 − δ).",
)
lemma.step(
    "jump-rate",
    "abs((pay/x - (pay - gained + lost)/y)/h - (gained - lost)/(h*x)) <= 2*(x - y)/(x*y)",
    "y in (0, x)",
    "limit_pay in [0, 2*h]",
    "gained in [0, 2*h]",
    "lost in [0, gained]",
    let="pay = limit_pay + gained - lost",
    line=677,
    equation=40,
    says="With no mass on (y, x), the difference approaches the printed limit at this rate.",
)
lemma.step("jump-positive", "(gained - lost)/(h*x) > 0", by=LONG, line=678)
lemma.step(
    "jump-positive-core",
    "(eta*(1 + x) - eta*(1 + t))/(h*x) > 0",
    "eta in (0, h)",
    "t in [0, x)",
    line=678,
    says="The atom enters the tail, and buyers of a mean time t < x leave it.",
)
lemma.remark(
    "jump-short-season",
    "((h - bought - eta)*x + pay + eta*(1 + x))/(h*x) - ((h - bought)*x + pay)/(h*x) = eta/(h*x) > 0",
    "eta in (0, h)",
    "bought in [0, h - eta]",
    "pay in [0, 2]",
    line=674,
    says="The jump in a case that the proof leaves to the reader, F(x) ≤ 1 − δ: the atom takes the place of renters.",
)


def beside_atom(eta: Fraction, share: Fraction) -> Row:
    """F⁻¹ at this share of F(1) − η, for a uniform strategy with an atom at 1."""
    return {"x": ONE, "quantile": with_atom(UNIFORM, ONE, eta).quantile(share * (1 - eta))}


strictly = lemma.remark(
    "quantile-below-corrected",
    "below < within = x",
    by=LONG,
    says="below is F⁻¹(t) at some t < F(x) − η, and within is F⁻¹(t) at some t in (F(x) − η, F(x)].",
)
lemma.step(
    "quantile-below",
    "quantile < x",
    by=OnGrid(beside_atom, eta="1/4", share="1/2,1"),
    line=680,
    says="F⁻¹(t) < x at t = share·(F(x) − η), for an atom η at x = 1 and the rest uniform on [0, 1]. At δ = 1/2 this "
    "meets the proof's hypotheses.",
    erratum=Erratum(
        strictly,
        "At t = F(x) − η the inverse CDF equals x if the strategy has mass just before x. One level does not change an "
        "integral, so the lemma survives.",
    ),
)
lemma.step(
    "half-the-jump",
    "limit*x/y <= (limit + 2*gamma) - gamma",
    "limit in [1, inf)",
    "gamma in (0, inf)",
    "y in [x*limit/(limit + gamma), x)",
    line=680,
    says="An explicit ε. A shorter season costs no more, so the ratio at y is at most limit·x/y; the jump is 2γ.",
)
