"""Theorem 7: the optimal strategy of continuous ski rental. Its Ei form is in Appendix B.5."""

from collections.abc import Iterator
from fractions import Fraction

from certify import Derived, OnGrid, Result, derivations

from ..notation import LAMBERT_C
from ..quantities import Values, continuous, continuous_optimum

theorem = Result(
    "Theorem 7",
    title="The optimal strategy for continuous ski rental",
    statement="The inverse CDF φ of the unique optimal strategy is log(1 + t/((α − 1)(1 − δ))) up to t = 1 − δ, and "
    "after that solves φ'(t) = (φ(t) − φ(t − (1 − δ)))/(α(1 − δ)), where α is the optimal ratio.",
    given="delta in [0, 1)",
    let=[
        LAMBERT_C,
        "h = 1 - delta",
        "first(t) = log(1 + t/((alpha - 1)*h))",
        "area(t) = ((alpha - 1)*h + t)*first(t) - t",
        "second(t) = exp(-(2*h - t)/(alpha*h))*(e*Ei(1/alpha - 1) - e*Ei(((2 - alpha)*h - t)/(alpha*h))"
        " + exp(1/alpha)*log(alpha/(alpha - 1))) + log(1 + (t - h)/((alpha - 1)*h))",
    ],
)
csr = derivations.csr
OPTIMAL, TAIL = "arguments.continuous-optimality", "arguments.ski-rental-tail"
ANY_RATIO = "alpha in (1, 2)"
EARLY = [ANY_RATIO, "t in [0, 1 - delta]"]
LATE = [ANY_RATIO, "delta in [0, 1/2]", "t in [1 - delta, 1]"]

# Equal ratios in all seasons determine φ.
theorem.clause(
    "first-piece",
    "derived_phi = first(t)",
    *EARLY,
    by=Derived(csr.first_piece),
    says="Asking for the ratio α in each short season gives the printed first piece.",
    rests_on=[OPTIMAL, TAIL],
)
theorem.clause(
    "delay-equation",
    "derived_slope = (x - y)/(alpha*h)",
    ANY_RATIO,
    "x in [0, 1]",
    "y in [0, 1]",
    by=Derived(csr.delay_equation),
    equation=44,
    says="Asking for it in each long season gives the printed equation; x is φ(t) and y is φ(t − (1 − δ)).",
    rests_on=[OPTIMAL, TAIL],
)
area = theorem.step("area", "diff(area(t), t) = first(t)", *EARLY, says="area is an antiderivative of the first piece.")
theorem.step(
    "short-seasons",
    "((h - t)*first(t) + t + area(t) - area(0))/h = alpha*first(t)",
    *EARLY,
    equation=42,
    says="The kernel's own check that the first piece has the ratio α.",
    rests_on=[TAIL, area],
)

# For δ <= 1/2 one more piece reaches t = 1.
theorem.step("ei-form", "derived_phi = second(t)", *LATE, by=Derived(csr.second_piece), says="Appendix B.5's formula.")
theorem.step("ei-start", "second(h) = first(h)", ANY_RATIO, says="The Ei form starts where the first piece ends.")
theorem.step(
    "ei-slope",
    "diff(second(t), t) = (second(t) - first(t - h))/(alpha*h)",
    *LATE,
    says="The kernel's own check that the Ei form solves the delay equation.",
)
LATER_AREA = "later_area(t) = alpha*h*second(t) + area(t - h)"
later_area = theorem.step("later-area", "diff(later_area(t), t) = second(t)", *LATE, let=LATER_AREA)
theorem.step(
    "long-seasons",
    "(h + area(h) - area(t - h) + later_area(t) - later_area(h))/h = alpha*second(t)",
    *LATE,
    let=LATER_AREA,
    equation=43,
    says="For δ ≤ 1/2, the Ei form has the ratio α in each long season.",
    rests_on=[TAIL, area, later_area],
)


def seasons(delta: Fraction, digits: int) -> Iterator[Values]:
    """The strategy's ratio, from the definition of CVaR, in the season s = φ(t)."""
    best = continuous(delta, digits)
    for t in sorted({(1 - delta) / 2, 1 - delta, 1 - delta / 2, *map(Fraction, ("1/100", "1/3", "3/4", "1"))}):
        yield {
            "t": t,
            "ratio": best.strategy.enclose_ratio(t),
            "alpha": best.ratio,
            "last": best.strategy.enclose_time(1),
        }


# The solver's α, for which φ(1) = 1.
theorem.clause(
    "adversaries",
    "max(abs(ratio - alpha), abs(last - 1)) <= 1e-15",
    by=OnGrid(seasons),
    says="The solution ends at last = φ(1) = 1, and in each season s = φ(t) of a grid its ratio is alpha.",
    rests_on=[TAIL],
)
theorem.clause(
    "ei-end",
    "abs(second(1) - 1) <= 1e-15",
    "delta in [0, 1/2]",
    by=OnGrid(continuous_optimum),
    says="At the solver's optimal ratio alpha, the Ei form ends at φ(1) = 1.",
)
theorem.clause(
    "beats-theorem-6",
    "1 < alpha < 2 - 1/(exp(c/h) - 1)",
    by=OnGrid(continuous_optimum),
    says="The ratio alpha of this strategy is below that of Theorem 6's.",
)
