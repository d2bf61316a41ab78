"""Lemma 27: two exponential bounds on (1 + x/n)^n."""

from certify import Result

lemma = Result(
    "Lemma 27",
    title="Two exponential bounds on (1 + x/n)^n",
    statement="For C ≥ 1, n > 0 and x in [0, nC], (1 + x/n)^n lies between exp(x log(1 + C)/C) and "
    "exp(x − (C − log(1 + C))x²/(C²n)).",
    given=["C in [1, inf)", "n in (0, inf)", "x in [0, C]"],
    let=["chord(x) = log(1 + C)/C*x", "bend = (C - log(1 + C))/C^2", "parabola(x) = x - bend*x^2"],
)
ANY_C, WIDE = "C in (0, inf)", "x in [0, n*C]"

lemma.clause("lower", "exp(chord(x)) <= (1 + x/n)^n", WIDE)
lemma.clause("upper", "(1 + x/n)^n <= exp(x - bend*x^2/n)", WIDE)
lemma.step(
    "log-bounds-for-every-c",
    "chord(x) <= log(1 + x) <= parabola(x)",
    ANY_C,
    equation=62,
    says="Equation (62) holds for every C > 0, not only for C ≥ 1.",
)
