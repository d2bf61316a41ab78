"""How fast the continuous optimum nears 2. docs/continuous-ski-rental.md has the argument."""

from fractions import Fraction

from certify import Assumed, OnGrid, Result

from ..notation import LAMBERT_C
from ..quantities import Values, continuous

result = Result(
    "Sharp rate",
    title="How fast the continuous optimum nears 2",
    statement="With T = 1/(1 − δ), the optimal ratio of continuous ski rental has 2 − α* ~ K e^(−cT) as δ → 1, where "
    "K = (Ei(2c) − Ei(c) − e^c log 2)/(c(2c − 1)). The excess of (2 − α*) e^(cT) over K lies between "
    "0.9 and 1.3 times T e^(−cT). The verdict is about K and this bound; the limit itself is argued on paper.",
    given=["delta in [0, 1)", "u in [0, 1]"],
    let=[
        LAMBERT_C,
        "T = 1/(1 - delta)",
        "K = (Ei(2*c) - Ei(c) - exp(c)*log(2))/(c*(2*c - 1))",
        # The renewal equation's density, the mass that it has beyond u, and the solution on [0, 1] read backwards.
        "density(u) = exp(c*u)/2",
        "beyond(u) = (exp(c) - exp(c*u))/(2*c)",
        "start(u) = exp(c*(1 - u))*(1 - log(2 - u))",
        "moment(u) = (c*u - 1)*exp(c*u)/(2*c^2)",
        "weight(u) = (exp(c)*(2 - u)*(2 - log(2 - u)) - ((1 - log(2 - u))*exp(c*(2 - u)) + Ei(c*(2 - u)))/c)/(2*c)",
    ],
    beyond=True,
)


def gap(delta: Fraction, digits: int) -> Values:
    return {"gap": continuous(delta, digits).gap}


tail = result.step("tail", "diff(beyond(u), u) = -density(u)", says="beyond falls at the rate of the density.")
mass = result.step("total-mass", "beyond(0) - beyond(1) = 1", says="The density has mass 1, by the choice of c.")
mean = result.step("mean", "diff(moment(u), u) = u*density(u)", says="moment(1) − moment(0) is the density's mean.")
weight = result.step(
    "conserved",
    "diff(weight(u), u) = start(u)*beyond(u)",
    says="weight(1) − weight(0) is the integral that the renewal equation conserves.",
)
quotient = result.step(
    "closed-form",
    "(weight(1) - weight(0))/(moment(1) - moment(0)) = K",
    says="K is the conserved integral over the mean.",
    rests_on=[mean, weight],
)
renewal = result.step(
    "renewal",
    "(2 − α*) e^(cT) tends to the conserved integral over the mean, as δ → 1.",
    by=Assumed(
        "The renewal theorem, for e^(λτ)(1/(α − 1) − ψ(τ)) with e^λ = 1 + αλ. It holds uniformly for α near 2, "
        "and (c − λ)T → 0 by Theorem 8."
    ),
    rests_on=[tail, mass, "Theorem 8"],
)

result.clause(
    "constant",
    "1.10623465812873439151 < K < 1.10623465812873439152",
    says="K to twenty places.",
)
result.clause(
    "approach",
    "0.9*T*exp(-c*T) < gap*exp(c*T) - K < 1.3*T*exp(-c*T)",
    by=OnGrid(gap),
    says="gap is 2 − α*, as the kernel enclosed it.",
    rests_on=["arguments.continuous-optimality", quotient, renewal],
)
result.remark(
    "decay",
    "T*exp(-c*T) <= 1 - delta",
    says="So that bound tends to 0 as δ → 1.",
)
