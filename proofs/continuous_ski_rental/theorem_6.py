"""Theorem 6: the ratio of the density p_δ. The proof is in Appendix B.2."""

from certify import Derived, OnGrid, Result, derivations

from ..notation import LAMBERT_C

theorem = Result(
    "Theorem 6",
    title="A strategy with a closed-form ratio",
    statement="Buying on a day drawn from the density p_δ has the ratio 2 − 1/(e^(c/(1 − δ)) − 1), "
    "which is below 2 for all δ in [0, 1).",
    given=["delta in [0, 1)", "x in [0, 1]", "y in [0, 1]"],
    let=[
        LAMBERT_C,
        "h = 1 - delta",
        "p(x) = h*(1 - exp(c/h))/(c*(exp(c/h)*(x - 1) - x))",
        "alpha = 2 - 1/(exp(c/h) - 1)",
        "F(x) = -(h/c)*log(1 + (exp(-c/h) - 1)*x)",
        "Q(y) = (1 - exp(-c*y/h))/(1 - exp(-c/h))",
        # The ratio in the season Q(y): equation (20) up to y = 1 - δ, and equation (22) after it.
        "short(y) = 1 + (y/h)*((2 - exp(-c/h))/(1 - exp(-c*y/h)) - 1) - 1/c",
        "long(y) = (2 - exp(-c/h))/(1 - exp(-c*y/h)) + exp(-c*y/h)*(1 - exp(c))/(c*(1 - exp(-c*y/h)))",
        "short_bound = (2 - exp(-c/h))/(1 - exp(-c)) - 1/c",
        # The integral of 1 + Q from 0: what the earliest mass y of buyers pays.
        "paid(y) = y + (y - (h/c)*(1 - exp(-c*y/h)))/(1 - exp(-c/h))",
    ],
)
csr = derivations.csr
SHORT, LONG, TAIL = "y in (0, 1 - delta]", "y in [1 - delta, 1]", "arguments.ski-rental-tail"

# The constant.
theorem.step("constant", "derived_c = c", by=Derived(csr.constant), says="c is the positive root of e^c = 1 + 2c.")
theorem.step("lambert", "1 + 2*c - exp(c) = 0", equation=25)
theorem.clause("decimal", "1.256425 <= c < 1.256435", says="c is 1.25643 to five places.")

# The distribution.
theorem.step("cdf", "derived_cdf = F(x)", by=Derived(csr.distribution), says="F is the integral of p from 0.")
theorem.step("inverse-cdf", "derived_inverse_cdf = Q(y)", by=Derived(csr.distribution), says="Q inverts F.")
slope = theorem.step("cdf-slope", "diff(F(x), x) = p(x)", says="The kernel's own check that F has the density p.")
inverts = theorem.step("inverts", "F(Q(y)) = y", says="The kernel's own check that Q inverts F.")
theorem.clause("positive", "p(x) > 0", says="The density is positive.")
theorem.clause("total-mass", "F(1) - F(0) = 1", says="The density has mass 1.", rests_on=slope)

# The ratio in each season, by SymPy's integration and again by the kernel's differentiation.
theorem.step("short-season", "derived_ratio = short(y)", SHORT, by=Derived(csr.short_season_ratio), equation=20)
theorem.step("long-season", "derived_ratio = long(y)", LONG, by=Derived(csr.long_season_ratio), equation=22)
paid = theorem.step("payments", "diff(paid(y), y) = 1 + Q(y)", says="paid is an antiderivative of 1 + Q.")
short = theorem.step(
    "short-cost",
    "((h - y)*Q(y) + paid(y) - paid(0))/(h*Q(y)) = short(y)",
    SHORT,
    equation=20,
    says="The ratio when the tail holds all buyers and some renters.",
    rests_on=[TAIL, paid, inverts],
)
long = theorem.step(
    "long-cost",
    "(paid(y) - paid(y - h))/(h*Q(y)) = long(y)",
    LONG,
    equation=22,
    says="The ratio when the tail holds only buyers.",
    rests_on=[TAIL, paid, inverts],
)

# The worst season.
theorem.step("long-bound", "long(y) <= long(1)", LONG, equation=23)
theorem.step(
    "f-nonnegative",
    "long(1) - short_bound >= 0",
    equation=26,
    says="f(δ) ≥ 0: the second entry of the maximum is the larger.",
)
theorem.step("worst-ratio", "derived_ratio = alpha", by=Derived(csr.worst_ratio))
theorem.clause(
    "short-bound",
    "short(y) <= short_bound",
    SHORT,
    equation=21,
    rests_on=short,
    hints="substitute y = u*h for u in (0, 1]",
)
theorem.clause("short-seasons", "short_bound <= alpha", says="So no short season is worse than α.")
theorem.clause("long-seasons", "long(y) <= alpha", LONG, says="No long season is worse than α.", rests_on=long)
theorem.clause("attained", "long(1) = alpha", says="The season 1 attains α.", rests_on=long)
theorem.clause("below-two", "alpha < 2")

theorem.step(
    "adversaries",
    "(max(0, h - F(s))*s + paid(F(s)) - paid(max(0, F(s) - h)))/(h*s) < alpha < 2",
    by=OnGrid(s="0.001,0.1:0.9:0.2,0.999"),
    says="The mean of the worst costs over the season's length s, against a grid of seasons.",
    rests_on=[TAIL, paid],
)
