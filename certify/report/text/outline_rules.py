"""What an account says of each rule that changes a term, adds a fact or takes cases."""

import re
from string import Formatter

from certify.kernel.reader import read_term
from certify.kernel.rules import Step
from certify.kernel.rules.lemmas import statement_in
from certify.kernel.terms import Term

# A field of the step stands in braces. `noun` is what the step's term is, and `lemma` is what it cites.
# After each of these rules the goal goes on, with a part replaced by its equal or with further facts.
MOVES = {
    "replacing": "",
    "choose": "as this branch applies",
    "expand": "by writing out the {noun}",
    "peel": "by cutting the {noun} after the index {at}",
    "reindex": "by {backwards} the index",
    "telescope": "as the sum telescopes",
    "alternating": "by Leibniz's test for alternating series",
    "factorwise": "by rewriting each factor",
    "logarithms": "by taking logarithms",
    "termwise": "by comparing at each {var}",
    "dominated": "by the comparison test",
    "antiderivative": "as {map} is an antiderivative",
    "proper": "as the integrand is continuous",
    "cut": "by cutting the integral at {at}",
    "flip": "by swapping the ends",
    "unique": "as the function crosses 0 strictly monotonically between {lo} and {hi}, and has no other zero",
    "bracket": "by the intermediate value theorem between {lo} and {hi}",
    "approach": "by a change of variable",
    "continuity": "by continuity",
    "vanishing": "by Taylor's formula of order {order} for the numerator",
    "squeeze": "by the squeeze theorem",
    "compose": "by taking {map} as the new variable",
    "lhopital": "by l'Hospital's rule, provided that the second limit exists",
    "known": "by {theorem}",
    "cite": "by the assumed lemma {lemma}",
}
# The subgoals of each of these finish the goal.
ENDINGS = {
    "unfold": "part by part",
    "cases": "by cases on whether {on}",
    "either": "by the cases of {term}",
    "branches": "as {term} is always either {first} or {second}",
    "induction": "by induction on {var}",
    "empty": "as the range of {var} is empty",
}
THEOREMS = {
    **{f"{name}-series": f"the power series of {name}" for name in ("exp", "log", "sin", "cos", "sinh", "cosh")},
    **{f"{name}-limit": f"the known limit of {name}" for name in ("exp", "log", "Ei")},
    "atan-series": "the power series of arctan",
    "binomial-theorem": "the binomial theorem",
    "binomial-sign": "the definition of the binomial coefficient",
    "zeta": "the series of the polygamma function (DLMF 25.11.12)",
    "digamma": "the series of the digamma function (DLMF 5.7.6)",
    "gamma-integral": "Euler's integral for the gamma function",
    "beta-integral": "Euler's beta integral",
    "reflection": "the reflection formula",
    "duplication": "the duplication formula",
    "gamma-poles": "the poles of the gamma function",
    "stirling": "the sign of the remainder in Stirling's series (DLMF 5.11(ii))",
    "erfc-tail": "the sign of the remainder in the asymptotic series of erfc (DLMF 7.12(i))",
}


def _term(text: str) -> Term:
    """The kernel has read the text, so each name in it is declared."""
    return read_term(text, re.findall(r"\w+", text))


def _field(step: Step, key: str) -> str | Term:
    if key == "noun":
        return "product" if step["term"].startswith("prod") else "sum"
    if key == "backwards":
        return "reversing" if step.get(key) else "shifting"
    if key == "theorem":
        return THEOREMS[step["name"]]
    if key in ("first", "second"):
        node = _term(step["term"])
        return node.args[0] if key == "first" else -node.args[0] if node.op == "abs" else node.args[1]
    if key == "lemma":
        return statement_in(step).formula
    return str(step[key]) if key == "order" else _term(step[key])


def phrase(step: Step) -> list[str | Term]:
    template = (MOVES | ENDINGS)[step["rule"]]
    if step["rule"] == "squeeze" and step["lower"] == step["upper"]:
        template = "as the two agree near the point"
    if step["rule"] == "continuity" and step.get("parts"):
        template += " and the limits found above"
    if step.get("positive"):
        template += " (a term with a positive limit is positive nearby)"
    pieces = ((words, _field(step, key) if key else "") for words, key, _, _ in Formatter().parse(template))
    return [piece for pair in pieces for piece in pair if piece != ""]
