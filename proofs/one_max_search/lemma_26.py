"""Lemma 26: how fast the root of (r − 1)(1 + r/n)^n = θ − 1 nears its limit. The proof is in Appendix D.2."""

from certify import Erratum, OnGrid, Result

from ..citations import citing
from ._common import ROOTS

lemma = Result(
    "Lemma 26",
    line=1126,
    title="The root for small δ",
    statement="If c₁δ ≤ 1/n(δ) ≤ c₂δ on (0, 1], with c₂ ≥ c₁ > 0, then the unique positive root r of (r − 1)(1 + "
    "r/n)^n = θ − 1 is 1 + W((θ − 1)/e) + Θ(δ) as δ ↓ 0.",
    scope="for θ > 1",
    given=["theta in (1, inf)", "epsilon in (0, inf)", "n in (0, inf)", "r in (1, inf)"],
    let=[
        *ROOTS,
        # epsilon stands for c₂δ in the upper bound and for c₁δ in the lower one.
        "C = epsilon*sqrt(theta)",
        "a_C = log(1 + C)/C",
        "b_C = (C - log(1 + C))/C^2",
        "r_upper = 1 + C/log(1 + C)*W(a_C*(theta - 1)/exp(a_C))",
        "r_lower = 1 + W((theta - 1)*exp(b_C*epsilon*(1 + w)^2 - 1))",
    ],
)
COARSE = "r in [1 + w, sqrt(theta)]"
# The paper's two uses have c₁ = 1, so c₂ ≥ 1.
CONSTANTS = ["delta in (0, 1]", "c_2 in [1, inf)"]
EVERY_C = "lemma-27.for-every-c"

# The statement.
lemma.clause(
    "root-exists",
    "rho(n) > 0",
    "theta in [1, inf)",
    line=1127,
    equation=61,
    says="For every n > 0, equation (61) has exactly one positive root ρ(n).",
)
lemma.clause(
    "rate",
    "0 < (w*(1 + w)*c_1/4)*delta <= rho(n) - (1 + w) <= (w*(1 + w)*c_2)*delta",
    "c_1 in (0, inf)",
    "c_2 in [c_1, inf)",
    "delta in (0, 1/(c_2*(1 + w))]",
    "c_1*delta <= 1/n <= c_2*delta",
    **citing("lemma-26.excess-at-least", "lemma-26.excess-at-most"),
    line=1133,
    says="The Θ(δ), with its two positive constants. w is W((θ − 1)/e), and n is the value of n(δ).",
)

# Its inequalities.
lemma.inequality(
    "unique-root",
    "diff(g(r, n), r) > 0",
    "r in (0, inf)",
    line=1127,
    equation=61,
    says="The left side g rises with r.",
)
lemma.remark("equation", "g(rho(n), n) = theta - 1", says="The root solves equation (61).")
lemma.remark("above-one", "rho(n) > 1", says="For θ > 1 it exceeds 1.")
for name, side, excess, sign in [("least", "below", "V*(1 + V)/(4*n)", "<"), ("most", "above", "V*(1 + V)/n", ">")]:
    at_v, at_w = excess.replace("V", "v"), excess.replace("V", "w")
    placed = lemma.remark(
        f"{side}-root",
        f"r {sign}= rho(n)",
        f"g(r, n) {sign}= theta - 1",
        says=f"g tells when a number is at or {side} the root.",
    )
    linear = lemma.inequality(
        f"at-{name}-linear",
        f"g(1 + v + {at_v}, n) {sign} v*exp(1 + v)",
        "v in (0, inf)",
        "n in [1 + v, inf)",
        hints="substitute n = (1 + v)/u for u in (0, 1]",
        line=1133,
        equation=61,
        says=f"A number {side} the root. With v = W((θ − 1)/e), the right side is θ − 1.",
    )
    lemma.inequality(
        f"excess-at-{name}",
        f"1 + w + {at_w} {sign}= rho(n)",
        "n in [1 + w, inf)",
        **citing(f"{linear} with v = w", f"{placed} with r = 1 + w + {at_w}"),
        line=1133,
        says=f"The root's excess over 1 + w is at {name} of the order 1/n.",
    )
lemma.remark(
    "excess-at-one",
    "g(1 + w, n) < theta - 1",
    "theta in [1, 1]",
    line=1133,
    says="An excess of Θ(δ) needs the root to lie above 1 + w, also at θ = 1, which the proof includes.",
    erratum=Erratum(
        "lemma-26.excess-at-least",
        "At θ = 1 the root is 1 for every n, so the excess is 0. The lemma holds for θ > 1.",
        edge=True,
    ),
)

# The coarse bounds.
lemma.step(
    "equal-prices",
    "rho(n) = 1 = sqrt(theta) = 1 + w",
    "theta in [1, 1]",
    line=1175,
    says="At θ = 1 the root is 1, whatever n is.",
)
lemma.step("order-one", "rho(1) = sqrt(theta)", line=1175, says="At n = 1 the root is √θ.")
lemma.step(
    "limit-equation",
    "limit(g(r, m), m, inf) = (r - 1)*exp(r)",
    line=1175,
    says="As n grows, the left side tends to (r − 1)e^r.",
)
lemma.step("limit-root", "((1 + w) - 1)*exp(1 + w) = theta - 1", line=1175, says="The limit has the root 1 + w.")
lemma.step("rises-with-n", "diff(g(r, n), n) > 0", line=1176, says="g rises with n too, so the root falls.")
lemma.remark("below-limit", "g(r, n) <= (r - 1)*exp(r)", says="So g stays below its limit.")
coarse = lemma.step(
    "coarse-lower",
    "rho(n) >= 1 + w",
    **citing("lemma-26.below-limit with r = 1 + w", "lemma-26.below-root with r = 1 + w"),
    line=1176,
    says="The root is at least 1 + w.",
)
small = lemma.remark(
    "coarse-upper-for-small-delta",
    "rho(n) <= sqrt(theta)",
    "n in [1, inf)",
    line=1176,
    says="The root is at most √θ when n ≥ 1, and so for δ ≤ 1/c₂.",
)
lemma.step(
    "coarse-upper",
    "g(sqrt(theta), 1/(c_2*delta)) >= theta - 1",
    *CONSTANTS,
    line=1176,
    says="The root is at most √θ for every δ, here for the admissible n = 1/(c₂δ).",
    erratum=Erratum(
        small,
        "The hypothesis allows n(δ) < 1, and then the root exceeds √θ. "
        "The bound holds for δ ≤ 1/c₂, which is all that the lemma needs.",
        edge=True,
    ),
)

# The upper bound.
lemma.step(
    "hypothesis-of-lemma-27",
    "c_2*delta*sqrt(theta) >= 1",
    *CONSTANTS,
    line=1180,
    says="Lemma 27 asks for C ≥ 1, and is applied with C = c₂δ√θ.",
    erratum=Erratum(
        EVERY_C,
        "Lemma 27 assumes C ≥ 1, but here and in the lower bound C tends to 0 with δ. It holds for every C > 0, "
        "so the lemma survives.",
        substance=True,
    ),
)
lemma.step(
    "least-order",
    "g(r, n) >= (r - 1)*(1 + r/m)^m",
    "n in (0, inf)",
    "m in (0, n]",
    line=1183,
    equation=63,
    says="n is at least m = 1/(c₂δ).",
)
lemma.step(
    "lower-exponential",
    "(r - 1)*(1 + r/(1/epsilon))^(1/epsilon) >= (r - 1)*exp(a_C*r)",
    "r in (1, sqrt(theta)]",
    line=1184,
    equation=64,
    **citing(f"{EVERY_C} with C = C, n = 1/epsilon, x = r"),
    says="Lemma 27's lower bound, with ε = c₂δ and C = ε√θ.",
)
lemma.step(
    "chord-side-rises", "diff((r - 1)*exp(a_C*r), r) > 0", line=1186, says="The right side of (64) rises with r."
)
lemma.step(
    "lambert-upper",
    "a*(r - 1) <= W(a*(theta - 1)/exp(a))",
    "a in (0, 1)",
    "(r - 1)*exp(a*r) <= theta - 1",
    line=1187,
    says="Inequality (64) solved for r, where a stands for log(1 + C)/C.",
)
lemma.step(
    "upper-solved",
    "r <= 1 + x/log(1 + x)*W(a*(theta - 1)/exp(a))",
    "x in (0, inf)",
    "(r - 1)*exp(a*r) <= theta - 1",
    let="a = log(1 + x)/x",
    **citing("lemma-26.lambert-upper with a = log(1 + x)/x"),
    line=1189,
    says="The printed bound, where x stands for C.",
)
lemma.step(
    "chord-range",
    "max(0, 1 - x/2) < log(1 + x)/x < 1",
    "x in (0, inf)",
    line="1187-1189",
    says="a lies in (0, 1), within C/2 of 1.",
)
AT_ROOT = "r = rho(1/epsilon)"
ROOT_FACTS = [f"{name} with n = 1/epsilon" for name in ("lemma-26.above-one", small, "lemma-26.equation")]
lemma.step(
    "lambert-upper-on-roots",
    "rho(1/epsilon) <= r_upper",
    "epsilon in (0, 1]",
    **citing(*ROOT_FACTS, f"lemma-26.lower-exponential with {AT_ROOT}", f"lemma-26.upper-solved with x = C, {AT_ROOT}"),
    line="1187-1189",
    says="The root itself obeys the printed bound, for every n = 1/ε ≥ 1.",
)
lemma.step(
    "first-factor",
    "1 + x/2 - x^2/12 <= x/log(1 + x) <= 1 + x/2",
    "x in (0, inf)",
    line=1191,
    says="The bound's first factor is 1 + C/2 + O(δ²).",
)
lemma.step(
    "second-factor",
    "w*(1 - (1 - a)^2) <= W(a*(theta - 1)/exp(a)) <= w",
    "a in (0, 1)",
    hints=["have W((theta*a - a)/exp(a)) > 0"],
    line=1191,
    says="Its second factor is w + O(δ²).",
)
lemma.remark(
    "product-of-factors",
    "-v*x^2 <= x/log(1 + x)*Y - v*(1 + x/2) <= 0",
    "v in (0, inf)",
    "x in (0, inf)",
    "Y in [v*(1 - (1 - log(1 + x)/x)^2), v]",
    says="The product of the two, where v is w, x is C, and Y is the second factor.",
)
lemma.step(
    "upper-expansion",
    "-w*C^2 <= r_upper - (1 + w + (sqrt(theta)*w/2)*epsilon) <= 0",
    **citing(
        "lemma-26.second-factor with a = a_C",
        "lemma-26.product-of-factors with v = w, x = C, Y = W(a_C*(theta - 1)/exp(a_C))",
    ),
    line=1191,
    says="The printed first-order term is exact, and the remainder is O(δ²).",
)

# The lower bound.
lemma.step(
    "range-of-lemma-27",
    "0 <= r <= (1/epsilon)*C",
    COARSE,
    line=1194,
    says="With ε = c₁δ, r lies in Lemma 27's range [0, nC]. Its hypothesis C ≥ 1 fails as in the upper bound.",
)
lemma.step(
    "greatest-order",
    "g(r, n) <= (r - 1)*(1 + r/(1/epsilon))^(1/epsilon)",
    "n in (0, 1/epsilon]",
    line=1197,
    equation=65,
    says="n is at most 1/ε.",
)
lemma.step(
    "upper-exponential",
    "(r - 1)*(1 + r/(1/epsilon))^(1/epsilon) <= (r - 1)*exp(r - b_C*epsilon*r^2)",
    "r in (1, sqrt(theta)]",
    line=1198,
    **citing(f"{EVERY_C} with C = C, n = 1/epsilon, x = r"),
    says="Lemma 27's upper bound, with C = ε√θ.",
)
lemma.step(
    "least-root",
    "(r - 1)*exp(r - b_C*epsilon*r^2) <= (r - 1)*exp(r - b_C*epsilon*(1 + w)^2)",
    "r in [1 + w, inf)",
    line=1199,
    equation=66,
    says="r is at least 1 + w.",
)
lemma.step("bend-sign", "x - log(1 + x) >= 0", "x in [0, inf)", line=1201, says="The factor of r² has the right sign.")
lemma.step(
    "bend-side-rises",
    "diff((r - 1)*exp(r - b_C*epsilon*(1 + w)^2), r) > 0",
    line=1201,
    says="The right side of (66) rises with r.",
)
lemma.step(
    "lambert-lower",
    "r >= 1 + W((theta - 1)*exp(s - 1))",
    "s in (-inf, inf)",
    "theta - 1 <= (r - 1)*exp(r - s)",
    line=1202,
    says="Inequality (66) solved for r, where s is the term that its exponent takes from r.",
)
lemma.step(
    "lower-solved",
    "r >= r_lower",
    "r in [1 + w, inf)",
    "theta - 1 <= (r - 1)*exp(r - b_C*epsilon*r^2)",
    **citing("lemma-26.least-root", "lemma-26.lambert-lower with s = b_C*epsilon*(1 + w)^2"),
    line=1202,
    says="The printed bound.",
)
lemma.step(
    "lambert-lower-on-roots",
    "rho(1/epsilon) >= r_lower",
    "epsilon in (0, 1]",
    **citing(
        *ROOT_FACTS,
        f"{coarse} with n = 1/epsilon",
        f"lemma-26.upper-exponential with {AT_ROOT}",
        f"lemma-26.lower-solved with {AT_ROOT}",
    ),
    line=1202,
    says="The root itself obeys the printed bound, for every n = 1/ε ≥ 1.",
)
lemma.step(
    "bend-expansion",
    "1/2 - x/3 <= (x - log(1 + x))/x^2 <= 1/2",
    "x in (0, inf)",
    line=1204,
    says="So s is (1 + w)²c₁δ/2 + O(δ²).",
)
lemma.step(
    "lambert-expansion",
    "0 <= W(v*exp(v + s)) - (v + v*s/(1 + v)) <= s^2",
    "v in (0, inf)",
    "s in (0, inf)",
    line=1204,
    says="With v = w, the bound is 1 + w + ws/(1 + w) + O(s²), which gives the printed coefficient.",
)
lemma.remark(
    "small-shift",
    "v*(1 + y) <= W(v*exp(v + (1 + v)*y)) <= v*(1 + y + y^2)",
    "v in (0, inf)",
    "y in (0, 1]",
    says="A sharper remainder while y = s/(1 + w) is at most 1.",
)
SHIFT = "y = (1 + v)*epsilon*((epsilon*q - log(1 + epsilon*q))/(epsilon*q)^2)"
lemma.remark("root-range", "1 + w <= sqrt(theta)", says="The coarse bounds are in order.")
lemma.remark(
    "shift-range",
    "0 < y <= 1",
    "v in (0, inf)",
    "q in [1 + v, inf)",
    let=SHIFT,
    says="So y is at most 1. Here v is w, and q is √θ.",
)
lemma.remark(
    "sum-of-remainders",
    "abs(Y - v*(1 + (1 + v)*epsilon/2)) <= v*(1 + v)*q/3*epsilon^2",
    "v in (0, inf)",
    "q in [1 + v, inf)",
    "Y in [v*(1 + y), v*(1 + y + y^2)]",
    let=SHIFT,
    says="The two expansions together, where Y is the bound less 1.",
)
expansion = lemma.remark(
    "lower-expansion",
    "abs(r_lower - (1 + w + (w*(1 + w)/2)*epsilon)) <= (w*(1 + w)*sqrt(theta)/3)*epsilon^2",
    **citing(
        "lemma-26.root-range",
        "lemma-26.shift-range with v = w, q = sqrt(theta)",
        "lemma-26.small-shift with v = w, y = (1 + w)*epsilon*b_C",
        "lemma-26.sum-of-remainders with v = w, q = sqrt(theta), Y = r_lower - 1",
    ),
    line=1204,
    says="The printed first-order term is exact, and the remainder is O(δ²).",
)
lemma.step(
    "positive-remainder",
    "g(1 + w + (w*(1 + w)/2)*epsilon, 1/epsilon) <= theta - 1",
    by=OnGrid(theta="2", epsilon="1/1000"),
    line=1204,
    says="A remainder of +Ω(δ²) puts the root for n = 1/ε above its first-order expansion when ε is small.",
    erratum=Erratum(
        expansion,
        "The remainder can be negative however small δ is, and should read O(δ²). The Ω(δ) and the lemma survive.",
    ),
)
lemma.remark(
    "negative-remainder",
    "g(1 + v + (v*(1 + v)/2)*epsilon, 1/epsilon) > v*exp(1 + v)",
    let="v = 1",
    line=1204,
    says="At θ = 1 + e², where v = W((θ − 1)/e) is 1, the root lies below its first-order expansion for every δ.",
)
