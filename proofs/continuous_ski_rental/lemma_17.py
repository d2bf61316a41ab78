"""Lemma 17: slack in one season lasts a little longer. The proof is in Appendix B.3."""

from collections.abc import Iterator
from fractions import Fraction

from certify import Distribution, Erratum, OnExamples, Result

from ..background._piecewise import integral
from ..games import Row, ski_cost, ski_ratio
from ._perturbations import INSIDE, LEVELS, ONE, POSITIVE, STRATEGIES, ZERO, paid, seasons, with_piece

lemma = Result(
    "Lemma 17",
    line=613,
    title="Slack lasts to the right",
    statement="For δ in [0, 1), let a strategy on [0, 1] fall short of its ratio by 2γ > 0 in a season x in (0, 1). "
    "Then it falls short by at least γ in all seasons of some interval [x, x + ε].",
    given=["delta in [0, 1)", "x in (0, 1)"],
    let="h = 1 - delta",
)
# Throughout, y is the paper's x + ε, bought is F(x), and pay is the integral of 1 + F⁻¹ from 0 to F(x).
LATER = "y in (x, 1]"


def slack_interval(X: Distribution, delta: Fraction, x: Fraction) -> Iterator[Row]:
    """Seasons of [x, x + ε], with ε chosen from the CDF alone, as the proof chooses it."""
    worst = max(ski_ratio(X, s, delta) for s in seasons(X, 1))
    gamma, eps = (worst - ski_ratio(X, x, delta)) / 2, 1 - x
    if gamma > 0:
        while (1 + 1 / x) * (X.cdf(x + eps) - X.cdf(x)) > gamma * (1 - delta):
            eps /= 2
        for y in (x + eps / 3, x + eps):
            yield {"y": y, "ratio": ski_ratio(X, y, delta), "worst": worst, "gamma": gamma}


lemma.clause(
    "slack-lasts",
    "ratio <= worst - gamma",
    by=OnExamples(slack_interval, X=STRATEGIES, delta=LEVELS, x=INSIDE),
    line=613,
    says="ratio is that of a season in [x, x + ε]. worst, the largest ratio at a breakpoint or at 1, stands for the "
    "supremum; a smaller value only makes the claim stronger.",
)


# δ = 0.
def expected_ratio(X: Distribution, x: Fraction) -> Row:
    cut = X.map(lambda time: time if time <= x else 0, x)
    areas = {"cut_area": integral(cut.cdf, 0, x, cut.breakpoints), "area": integral(X.cdf, 0, x, X.breakpoints)}
    return {"ratio": ski_ratio(X, x, ZERO), "bought": X.cdf(x), "cut_mean": cut.mean(), **areas}


lemma.step(
    "expectation",
    "ratio = form(cut_mean) = form(x - cut_area) = form(x*bought - area)",
    let="form(z) = 1 - bought + (bought + z)/x",
    by=OnExamples(expected_ratio, X=STRATEGIES, x=INSIDE),
    line="618-621",
    equation=33,
    says="The ratio at δ = 0. cut_mean is the mean of X·1{X ≤ x}; cut_area and area are the integrals over [0, x] "
    "of its CDF and of X's.",
)
lemma.step(
    "right-continuous",
    "-pay*(y - x)/x^2 <= (1 - bought - rho + (pay + rho*(1 + t))/y) - (1 - bought + pay/x) <= rho/x",
    LATER,
    "t in [x, y]",
    "bought in [0, 1]",
    "rho in [0, 1]",
    "pay in [0, 2]",
    line=623,
    says="The change in the ratio from x to y, if the mass ρ buys in (x, y] at the mean time t. Both bounds vanish as "
    "y falls to x, since ρ does.",
)


# δ > 0.
def integrals(X: Distribution, delta: Fraction, x: Fraction, reach: Fraction) -> Row:
    """The proof's integrals, with y near enough to x that ρ ≤ δ."""
    y = x + (1 - x) * reach
    while X.cdf(y) - X.cdf(x) > delta:
        y = (x + y) / 2
    bought, reached, cost = X.cdf(x), X.cdf(y), ski_cost(X, y)
    rho = reached - bought
    return {
        "y": y,
        "rho": rho,
        "bought": bought,
        "ratio": ski_ratio(X, x, delta),
        "later": cost.cvar(delta) / y,
        "tail": cost.quantile_integral(delta, 1),
        "first": cost.quantile_integral(delta - rho, 1 - rho),
        "second": cost.quantile_integral(1 - rho, 1),
        "pay": paid(X, max(ZERO, bought - (1 - delta)), bought),
        "new_pay": paid(X, bought, reached),
        "top": X.quantile(reached),
    }


def first_case(X: Distribution, x: Fraction, level: Fraction, reach: Fraction) -> Row:
    """A strategy and a δ with F(x) > 1 − δ, which is the proof's δ − ρ > 1 − F(x + ε)."""
    strategy = with_piece(X, ZERO, ONE, Fraction(1, 4))
    delta = 1 - level * strategy.cdf(x)
    return {"delta": delta, **integrals(strategy, delta, x, reach)}


def second_case(X: Distribution, x: Fraction, level: Fraction, reach: Fraction) -> Row | None:
    """A strategy and a δ with F(x) ≤ 1 − δ."""
    strategy = with_piece(X, x, ONE, Fraction(1, 4))
    delta = level * (1 - strategy.cdf(x))
    return {"delta": delta, **integrals(strategy, delta, x, reach)} if delta < 1 else None


EITHER = OnExamples(integrals, X=STRATEGIES, delta=INSIDE, x=INSIDE, reach=POSITIVE)
FIRST = OnExamples(first_case, X=STRATEGIES, x=INSIDE, level=INSIDE, reach=POSITIVE)
SECOND = OnExamples(second_case, X=STRATEGIES, x=INSIDE, level=POSITIVE, reach=POSITIVE)
MASSES, RHO = ["bought in [0, 1]", "reached in [bought, 1]"], "rho = reached - bought"
lemma.step(
    "split",
    "later = tail/(h*y) <= (first + second)/(h*y)",
    by=EITHER,
    line=628,
    equation=34,
    says="later is the ratio at y = x + ε. tail, first and second are the integrals of the cost's inverse CDF over "
    "[δ, 1], [δ − ρ, 1 − ρ] and [1 − ρ, 1].",
)
lemma.step(
    "cases-agree",
    "(delta - rho) - (1 - reached) = bought - (1 - delta)",
    *MASSES,
    let=RHO,
    line=630,
    says="With bought = F(x) and reached = F(x + ε): the proof's two cases are those of Lemma 5 in the season x.",
)
lemma.step(
    "first-case",
    "first = pay = h*x*ratio",
    by=FIRST,
    line="632-635",
    says="pay is the integral of 1 + F⁻¹ from F(x) − (1 − δ) to F(x), and ratio is that of the season x.",
    rests_on=["Lemma 14", "Lemma 5"],
)
lemma.step(
    "first-case-limits",
    "(delta - rho) + reached - 1 = reached - (1 - delta) - rho = bought - (1 - delta)",
    *MASSES,
    let=RHO,
    line=633,
    says="The lower limit after the change of variable.",
)
lemma.step(
    "first-case-bound",
    "(h*risk)/(h*y) = risk/y < risk/x",
    LATER,
    "risk in [x, 2]",
    line=639,
    equation=35,
    says="risk is the CVaR of the cost in the season x, and y is x + ε.",
)
lemma.step(
    "second-case-renters",
    "y*(1 - reached) - y*(delta - rho) = (1 - delta - bought)*y",
    LATER,
    *MASSES,
    let=RHO,
    line="643-648",
    says="The integral of the renters' cost y from δ − ρ to 1 − F(x + ε).",
)
lemma.step(
    "second-case",
    "first = (1 - delta - bought)*y + pay",
    by=SECOND,
    line="643-648",
    says="bought is F(x), and pay is the integral of 1 + F⁻¹ from 0 to F(x).",
    rests_on="Lemma 14",
)
PAY = "pay in [bought, bought*(1 + x)]"
BRACKET = ["delta in (0, 1)", LATER, "bought in [0, h]", PAY]
DIVIDED, AT_X = "((1 - delta - bought) + pay/y)/h", "((1 - delta - bought)*x + pay)/(h*x)"
lemma.step("second-case-divided", f"((1 - delta - bought)*y + pay)/(h*y) = {DIVIDED}", *BRACKET, line="643-648")
weakly = lemma.remark("second-case-weakly", f"{DIVIDED} <= {AT_X}", *BRACKET)
lemma.remark(
    "second-case-strictly",
    f"{DIVIDED} < {AT_X}",
    LATER,
    "bought in (0, h]",
    PAY,
    says="The inequality is strict once F(x) > 0.",
)
lemma.step(
    "second-case-bound",
    f"{DIVIDED} < {AT_X}",
    *BRACKET,
    line=649,
    erratum=Erratum(
        weakly,
        "The strict inequality is an equality if F(x) = 0, and so is (39) if F(x + ε) = 0. The lemma needs only "
        "≤, and survives.",
    ),
)
lemma.step("second-case-ratio", f"{AT_X} = ratio", by=SECOND, line=650, equation=36, rests_on="Lemma 5")
lemma.step(
    "second-integral-case",
    "1 - rho = 1 - reached + bought >= 1 - reached",
    *MASSES,
    let=RHO,
    line=652,
    says="The second integral runs over buyers only.",
)
lemma.step(
    "second-integral",
    "second = new_pay",
    by=EITHER,
    line="654-655",
    says="new_pay is the integral of 1 + F⁻¹ from F(x) to F(x + ε).",
    rests_on="Lemma 14",
)
lemma.step("top-quantile", "new_pay <= rho*(1 + top)", by=EITHER, line=656, equation=37, says="top is F⁻¹(F(x + ε)).")
lemma.step("top-time", "rho*(1 + top) <= rho*(1 + y)", by=EITHER, line=657, equation=38)
lemma.step(
    "increment",
    "later < ratio + (1/h)*(1 + 1/y)*rho",
    "bought in [0, 1]",
    "rho in (-bought, 1]",
    by=EITHER,
    line=663,
    equation=39,
    says="As printed, wherever F(x + ε) = bought + ρ is positive. Otherwise both sides are 1: see second-case-bound.",
)
lemma.step(
    "increment-core",
    "(first + second)/(h*y) <= ratio + (1/h)*(1 + 1/y)*rho",
    "y in (0, 1]",
    "ratio in [1, inf)",
    "rho in [0, delta]",
    "first in [0, h*y*ratio]",
    "second in [0, rho*(1 + y)]",
    line=663,
    equation=39,
    says="The bounds on the two integrals add up to this one, with ≤.",
)
lemma.step(
    "small-step",
    "(1/h)*(1 + 1/y)*rho <= gamma",
    LATER,
    "gamma in (0, inf)",
    "rho in [0, gamma*h*x/(1 + x)]",
    line=665,
    says="A mass ρ this small on (x, x + ε] uses up at most γ of the slack.",
)
