"""Read a certificate and check that it shows its own statement."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from certify.kernel.domains import Domain
from certify.kernel.errors import InputError, PastLimit, Rejected, Unchecked, field, require, require_at_most
from certify.kernel.points import Point, decide
from certify.kernel.reader import read_statement, read_term
from certify.kernel.rules import Goal, Step, apply, goals
from certify.kernel.rules.lemmas import statement_in
from certify.kernel.rules.limits import divergence
from certify.kernel.statements import ANY, NULL, POSITIVE, Statement, conjuncts, negated
from certify.kernel.terms import Term, call, substitute, subterms
from certify.kernel.work import metering, remembered

FORMAT = 2
_IN_FORMAT_1 = frozenset(
    {"num", "var", "pi", "neg", "add", "sub", "mul", "div", "pow", "exp", "log", "sqrt", "abs", "floor", "ceil"}
    | {"sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "W", "Wm1", "Ei", "min", "max"}
)
# The largest certificate that a solver writes at its limits is well below these.
MAX_CERTIFICATE_BYTES, MAX_STEPS = 100_000_000, 250_000
# In memory, an item of JSON takes thirty times its text, and an open goal holds its own copy of the facts.
MAX_ITEMS, MAX_JSON_NUMBER = 1_000_000, 100
MAX_OPEN_GOALS, MAX_FACTS, MAX_SUBTERMS = 2_000, 1_000, 200_000
# The units of work that any replay may take, and those that each character of the certificate adds.
BASE_WORK, WORK_PER_CHARACTER = 5_000_000, 250

# Checks a certificate of a kind that the kernel does not know, and returns what it shows.
Checker = Callable[[Mapping[str, Any]], str]


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """With two "claim" fields, a reader could believe the first while the second is checked."""
    if len(found := dict(pairs)) < len(pairs):
        raise Rejected("a field is given twice")
    return found


def _short(number: str) -> str:
    if len(number) > MAX_JSON_NUMBER:
        raise PastLimit(f"a JSON number is past the limit of {MAX_JSON_NUMBER} digits")
    return number


@contextmanager
def _refusing(place: str = "") -> Iterator[None]:
    """Every failure leaves as Rejected, which at a limit is Unchecked."""
    try:
        yield
    except (Rejected, InputError) as error:
        raise (Unchecked if isinstance(error, PastLimit) else Rejected)(place + str(error).splitlines()[0]) from None
    except RecursionError:
        raise Unchecked(f"{place}the check is nested past the limit of Python's stack") from None


def load(text: str | bytes) -> dict[str, Any]:
    if len(text) > MAX_CERTIFICATE_BYTES:
        raise PastLimit(f"the certificate is past the limit of {MAX_CERTIFICATE_BYTES} bytes")
    if sum(text.count(mark) if isinstance(text, str) else text.count(ord(mark)) for mark in ",[{") > MAX_ITEMS:
        raise PastLimit(f"the certificate is past the limit of {MAX_ITEMS} commas and opening brackets")
    try:
        certificate = json.loads(text, object_pairs_hook=_without_repeats, parse_int=lambda digits: int(_short(digits)))
    except PastLimit:
        raise
    except RecursionError:
        raise PastLimit("the certificate is nested past the limit of Python's JSON reader") from None
    except ValueError as error:
        raise InputError(f"this is not JSON: {error}") from None
    if not isinstance(certificate, dict):
        raise InputError("this is not a certificate: it holds no JSON object")
    return certificate


_parsed = remembered(read_statement, 1)  # The prover reads a statement back before it searches, and after.


def statement_of(certificate: Mapping[str, Any]) -> Statement:
    statement = field(certificate, "statement", dict)
    ranges, given = field(statement, "for", list), field(statement, "given", list, [])
    return _parsed(field(statement, "claim", str), tuple(ranges), tuple(given))


def least_format(statement: Statement) -> int:
    """Format 1 has no condition, and there a text such as gamma(x) can only be a product."""
    terms = [*statement.sides, *statement.given, *(end for bounds in statement.ranges for end in bounds.ends)]
    plain = all(node.op in _IN_FORMAT_1 for term in terms for node in subterms(term))
    return 1 if plain and "!=" not in statement.relations else 2


def cited(certificate: Mapping[str, Any]) -> list[Statement]:
    """The statements that an accepted certificate rests on."""
    steps = certificate["proof"] if certificate["kind"] == "inequality" else []
    return list(dict.fromkeys(statement_in(step) for step in steps if step["rule"] == "cite"))


def replay(statement: Statement, steps: Any) -> Iterator[tuple[Goal, Step, list[Goal]]]:
    with _refusing():
        first = goals(statement)
    return replay_goals(first, steps)


def replay_goals(first: list[Goal], steps: Any) -> Iterator[tuple[Goal, Step, list[Goal]]]:
    """Apply each step to the first open goal, and yield that goal, the step and its subgoals. None may be left."""
    require(type(steps) is list and all(type(step) is dict for step in steps), "a proof is a list of steps")
    require_at_most(len(steps), MAX_STEPS, "the proof", "steps")
    stack = first[::-1]
    for number, step in enumerate(steps, start=1):
        if not stack:
            raise Rejected(f"step {number} has no goal left to prove")
        goal = stack.pop()
        with _refusing(f"step {number}: "):
            require_at_most(len(stack) + 1, MAX_OPEN_GOALS, "the proof's depth", "open goals")
            require_at_most(len(goal.domain.facts) + len(goal.domain.given), MAX_FACTS, "the goal", "facts")
            require_at_most(len(subterms(goal.term)), MAX_SUBTERMS, "the goal", "subterms")
            subgoals = apply(goal, step)
        stack.extend(reversed(subgoals))
        yield goal, step, subgoals
    if stack:
        raise Rejected(f"the proof ends with {len(stack)} of its goals still open")


def _place(statement: Statement, witness: Mapping[str, Term]) -> dict[str, Term] | str | None:
    """The witness if it lies in the ranges, or "undefined" if it reaches a range whose end has no value."""
    point, hypotheses = Point(), [leaf for formula in statement.given for leaf in conjuncts(formula)]
    values: dict[str, Term] = {}
    for bounds in statement.ranges:
        here = bounds.at(values)
        ends = [point.is_defined(end) for end in here.ends]
        if not all(ends):
            early = [leaf for leaf in hypotheses if leaf.variables <= values.keys()]
            return "undefined" if False in ends and all(point.holds(substitute(h, values)) for h in early) else None
        value = witness.get(bounds.name)
        if value is None or value.variables or not point.is_defined(value):
            return None
        whole = [(value - call("floor", value), NULL)] if bounds.integer else []
        if not all(point.has_sign(*condition) for condition in here.membership(value) + whole):
            return None
        values[bounds.name] = value
    return values


def witness_verdict(statement: Statement, witness: Mapping[str, Term]) -> str | None:
    """ "refuted" or "undefined" if the constants given are a point of the domain at which the statement is so."""
    if not isinstance(values := _place(statement, witness), dict):
        return values
    if not all(Point().holds(formula) for formula in statement.at(values).given):
        return None
    decision = decide(statement, values)
    return "undefined" if decision.undefined else "refuted" if decision.holds is False else None


def witness_goals(statement: Statement, witness: Mapping[str, Term], verdict: str, reason: Step) -> list[Goal]:
    """Where evaluation is not enough: what a proof must show of a witness, for it to give the verdict.

    It meets the conditions. Then each link has a value and the claim is false, or else a part that the claim needs,
    which the reason names as `diverges`, has no value.
    """
    if not isinstance(values := _place(statement, witness), dict):
        raise Rejected("the witness is not shown to lie in the ranges")
    here, domain = statement.at(values), Domain(())
    needed = [(formula, POSITIVE) for formula in here.given]
    if verdict == "refuted":
        needed += [*((term, ANY) for term, _ in here.conditions), (negated(here.formula), POSITIVE)]
    else:
        node = read_term(field(reason, "diverges", str))
        if verdict != "undefined" or not any(node in subterms(term) for term, _ in here.conditions):
            raise Rejected("the witness does not show the verdict")
        needed.append((divergence(node, field(reason, "at_lower_end", bool, False)), POSITIVE))
    return [Goal(domain, term, signs) for term, signs in needed]


def _counterexample(statement: Statement, certificate: Mapping[str, Any]) -> str:
    texts, verdict = field(certificate, "witness", dict), field(certificate, "verdict", str)
    witness = {b.name: read_term(field(texts, b.name, str)) for b in statement.ranges if b.name in texts}
    if certificate["format"] > 1 and "proof" in certificate:
        for _, step, _ in replay_goals(witness_goals(statement, witness, verdict, certificate), certificate["proof"]):
            require(step["rule"] != "cite", "a counterexample cites no lemma")
    elif witness_verdict(statement, witness) != verdict:
        raise Rejected("the witness does not show the verdict")
    place = " at " + ", ".join(f"{name} = {value}" for name, value in witness.items()) if witness else ""
    return f"{'FALSE' if verdict == 'refuted' else 'UNDEFINED'}{place}: {statement}"


def _check(certificate: Mapping[str, Any], kinds: Mapping[str, Checker]) -> str:
    require(isinstance(certificate, Mapping), "a certificate is a JSON object")
    if not 1 <= (version := field(certificate, "format", int)) <= FORMAT:
        raise Rejected(f"this version reads certificates of formats 1 to {FORMAT} only")
    kind = field(certificate, "kind", str)
    # A further field, such as a "claim" spelt with a look-alike letter, would seem to have been checked.
    optional = {"given"} if version > 1 and kind not in kinds else set()
    if field(certificate, "statement", dict).keys() - optional != {"claim", "for"}:
        raise Rejected("a statement has the fields 'claim' and 'for', from format 2 also 'given', and no others")
    if kind in kinds:
        return kinds[kind](certificate)
    statement = statement_of(certificate)
    require(least_format(statement) <= version, f"the statement cannot be written in format {version}")
    if kind == "counterexample":
        return _counterexample(statement, certificate)
    require(kind == "inequality", "the kind of certificate is unknown")
    for _ in replay(statement, certificate.get("proof")):
        pass
    lemmas = " and ".join(f"[{lemma}]" for lemma in cited(certificate))
    require(version > 1 or not lemmas, "a proof of format 1 cites no lemma")
    return f"IF {lemmas} THEN {statement}" if lemmas else str(statement)


def _size(value: object) -> int:
    if isinstance(value, str):
        return 1 + len(value)
    items = [*value, *value.values()] if isinstance(value, dict | Mapping) else value
    return 1 + sum(map(_size, items)) if isinstance(items, list) else 1


def allowance(certificate: Mapping[str, Any]) -> int:
    """The work that its replay may take. The layout of its file does not count."""
    with _refusing():
        return BASE_WORK + WORK_PER_CHARACTER * _size(certificate)


def padded(certificate: dict[str, Any], work: int) -> dict[str, Any]:
    """Made long enough for this work, and then for as much again, in case a later release counts otherwise."""
    if work <= BASE_WORK or work <= (allowed := allowance(certificate)):
        return certificate
    return certificate | {"padding": "." * ((2 * work - allowed) // WORK_PER_CHARACTER)}


def verify(certificate: Mapping[str, Any], kinds: Mapping[str, Checker] | None = None) -> str:
    """What the certificate shows, which starts with IF if it cites lemmas.

    Anything else raises Rejected, which at a limit is Unchecked.
    """
    with metering(allowance(certificate)), _refusing():
        return _check(certificate, kinds or {})
