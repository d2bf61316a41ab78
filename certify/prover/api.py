"""Prove or refute one claim. Whatever the search finds, the verdict comes from the kernel's replay of it."""

import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from certify.kernel.certificates import cited, statement_of
from certify.kernel.compounds import indices
from certify.kernel.domains import MAX_WORK, Domain
from certify.kernel.errors import InputError, PastLimit, Unchecked, require
from certify.kernel.numbers import Enclosure, precision
from certify.kernel.points import decide
from certify.kernel.reader import read_term
from certify.kernel.rules import Goal, apply, goals
from certify.kernel.statements import ANY, POSITIVE, Statement
from certify.kernel.terms import FORMULAS, INFINITIES, ZERO, subterms
from certify.language.parser import Macros
from certify.prover import numeric
from certify.prover.certificates import certificate_of
from certify.prover.compounds.logic.facts import binders
from certify.prover.hints import Hint, follow, read_hints
from certify.prover.refute import Refuter, Sighted
from certify.prover.search import OutOfTime, Proof, Search
from certify.prover.strategy import strategy
from certify.prover.witnesses import Reason, Witness, argued, reasons, written

# In units of about one interval operation: some ten seconds on a laptop.
DEFAULT_BUDGET = 1_500_000
_MOST_ARGUMENTS = 8
_ENDLESS = 10**30  # Budgets are shared out as floats, which a larger one could overflow.


@dataclass(frozen=True)
class Answer:
    """What `prove` found. The verdict is "proved", "refuted", "undefined" or "undecided"."""

    verdict: str
    statement: Statement
    detail: str
    certificate: dict[str, Any] | None = field(default=None, repr=False)
    witness: dict[str, str] | None = None
    values: tuple[Enclosure | None, ...] = field(default=(), repr=False)
    stuck_at: dict[str, str] | None = None

    def __bool__(self) -> bool:
        raise TypeError('an answer is neither true nor false; test answer.verdict == "proved"')


def prove_statement(
    statement: Statement,
    *,
    hints: Sequence[str] = (),
    lemmas: Sequence[Statement] | Mapping[str, Statement] = (),
    macros: Macros | None = None,
    budget: int = DEFAULT_BUDGET,
    timeout: float | None = None,
    shorten: bool = False,
    replay: Mapping[str, Any] | None = None,
) -> Answer:
    """Prove or refute a statement that is already parsed. The macros are for the hints.

    The proof may cite the lemmas. A hint names one by its key, or in a sequence by its number, from 1.
    With `replay`, that certificate's argument is checked in place of a search, and raises if it does not decide.
    With `shorten`, a proof is then made as easy to read as a bounded amount of further work can make it.
    """
    if not budget > 0 or not (timeout is None or timeout > 0):
        raise InputError("the budget and the timeout must be positive")
    try:  # A certificate holds the statement as it is printed, which can be longer and deeper than it was typed.
        statement_of({"statement": statement.to_json()})
    except PastLimit as error:
        raise PastLimit(f"with the claim written out in full: {error}") from None
    search = Search(strategy, None if timeout is None else time.monotonic() + timeout)
    named = lemmas if isinstance(lemmas, Mapping) else {str(n): lemma for n, lemma in enumerate(lemmas, start=1)}
    steps = read_hints(hints, statement.ranges, macros, named)
    inquiry = _Inquiry(search, statement, steps, list(named.values()), min(budget, _ENDLESS))
    with precision(numeric.SAMPLE_BITS):
        try:
            answer = inquiry.answer() if replay is None else inquiry.replayed(replay)
        except OutOfTime:
            return inquiry.undecided(f"the timeout of {timeout:g} s ran out")
        except _TooLong as error:
            return Answer("undecided", statement, f"an argument was found but not checked: {error}")
    return with_short_proof(answer, search.deadline) if shorten else answer


def with_short_proof(answer: Answer, deadline: float | None = None) -> Answer:
    """The answer with a proof that is easier to read. Past the deadline, by time.monotonic, it keeps the one it has."""
    from certify.prover.shortening import shortened

    if answer.verdict != "proved" or answer.certificate is None:
        return answer
    first = answer.certificate["proof"]
    with precision(numeric.SAMPLE_BITS):
        steps = shortened(goals(answer.statement), first, deadline)
    try:
        certificate = certificate_of(answer.statement, "inequality", proof=steps)
    except Unchecked:  # The limits on a whole proof are not seen step by step.
        return answer
    return replace(answer, detail=answer.detail.replace(_accepted(first), _accepted(steps)), certificate=certificate)


def _accepted(steps: Proof) -> str:
    return f"the kernel accepted a proof of {len(steps)} step{'s' * (len(steps) > 1)}"


class _TooLong(Exception):
    """Each step was accepted, but the whole is past one of the kernel's limits."""


class _Inquiry:
    def __init__(
        self, search: Search, statement: Statement, hints: list[Hint], lemmas: list[Statement], budget: int
    ) -> None:
        self.search, self.statement, self.hints, self.lemmas, self.budget = search, statement, hints, lemmas, budget
        self.goals = goals(statement)
        self.proofs: dict[int, Proof] = {}
        self.ties: list[Witness] = []

    def answer(self) -> Answer:
        """Alternate between refuting and proving, on a growing budget. A point without a value comes first."""
        self._require_room(0.02 * self.budget)
        # With hints the deep search for a counterexample can wait. With lemmas it cannot: one of them may be false.
        is_guided = bool(self.hints and not self.lemmas)
        for refuting, proving, thorough in ((0.02, 0.15, False), (0.1, 0.73, True)):
            if not (thorough and is_guided) and (answer := self._against(refuting * self.budget, thorough)) is not None:
                return answer
            halfway = self.search.spent + proving * self.budget / 2
            try:
                if self._prove(proving * self.budget):
                    return self._success([step for index in range(len(self.goals)) for step in self.proofs[index]])
            except Sighted as sighted:
                return self._failure(*self._prefer_undefined(sighted.found))
        reason = "the budget ran out" if self.search.spent >= halfway else "the search gave up"
        if is_guided and (answer := self._against(0.1 * self.budget, thorough=True)) is not None:
            return answer
        answer = self._argue(0.25 * self.budget, thorough=True)
        return self.undecided(reason) if answer is None else answer

    def _against(self, work: float, thorough: bool) -> Answer | None:
        for goal in self._doubts() + self._open():
            if found := self._refute(goal, work, thorough):
                return self._failure(*(self._prefer_undefined(found) if not thorough else found))
        return self._argue(work, thorough)

    def replayed(self, certificate: Mapping[str, Any]) -> Answer:
        """Only the argument is taken. The kernel checks it against this statement, whatever the certificate's is."""
        self._require_room(0.02 * self.budget)
        if certificate["kind"] == "inequality":
            allowed = [lemma.to_json() for lemma in self.lemmas]
            require(all(lemma.to_json() in allowed for lemma in cited(certificate)), "it cites another lemma")
            return self._success(certificate["proof"])
        names = {bounds.name for bounds in self.statement.ranges}
        witness = {name: read_term(text) for name, text in certificate["witness"].items() if name in names}
        fields = ("proof", "diverges", "at_lower_end") if "proof" in certificate else ()
        argument = {name: value for name, value in certificate.items() if name in fields}
        return self._failure(certificate["verdict"], witness, **argument)

    def _require_room(self, work: float) -> None:
        """Conditions that are shown to leave no point are bad input."""
        ranges, given = self.statement.ranges, self.statement.given
        if given and not numeric.points(domain := Domain(ranges, given=given)):
            empty = self.search.within(work, partial(self.search.prove, Goal(domain, ZERO, POSITIVE)))
            if empty and numeric.finds_a_point(ranges):
                raise InputError(f"no point of the ranges meets {' and '.join(map(str, given))}")

    def _open(self) -> list[Goal]:
        """The goals that have no proof yet, with formulas taken apart."""
        return [part for index, goal in enumerate(self.goals) if index not in self.proofs for part in _relations(goal)]

    def _argue(self, work: float, thorough: bool) -> Answer | None:
        """Where evaluation cannot decide a point, try to prove that the claim fails there or diverges."""
        on_a_root = thorough and any(hypothesis.op == "=" for hypothesis in self.statement.given)
        anywhere = on_a_root or any(goal.term.height for goal in self._open())
        if not anywhere and not self.ties:
            return None
        # A counterexample cites no lemma, and so must not meet a remembered proof that does.
        search = Search(strategy, self.search.deadline) if self.lemmas else self.search
        options: list[tuple[int, Reason, Witness]] = []

        def gather() -> Proof:
            points = Refuter(search, self.statement, self.goals[-1]).simple_points() if anywhere else list(self.ties)
            for witness in points:
                search.charge(numeric.cost(self.statement.formula))
                options.extend((*ranked, witness) for ranked in reasons(search, self.statement, witness, thorough))
            return []

        search.within(work, gather)
        options = sorted((option for option in options if thorough or not option[0]), key=lambda option: option[0])
        for rank, reason, witness in options[:_MOST_ARGUMENTS]:
            share = min(len(options), _MOST_ARGUMENTS if rank else 3)
            if proof := argued(search, self.statement, witness, reason, work / share):
                return self._failure(witness=witness, proof=proof, **reason)
        return None

    def _doubts(self) -> list[Goal]:
        """The conditions for a value that intervals do not show, as goals."""
        found: dict[tuple[object, ...], Goal] = {}
        for goal in self._open():
            domain = goal.domain
            while len(found) < 12 and (node := domain.doubtful(goal.term)) is not None:
                for row in domain.conditions(node)[:2]:
                    where = goal.domain.ranges, goal.domain.given
                    found.update({(where, *c): Goal(goal.domain, *c) for c in row if not domain.shows(*c)})
                domain = domain.with_fact(node, ANY)
        return list(found.values())

    def _refute(self, goal: Goal, work: float, thorough: bool) -> tuple[str, Witness] | None:
        found, is_doubt = [], goal[1:] not in [part[1:] for part in self._open()]

        def look() -> Proof:
            try_proving = thorough and is_doubt
            if not (try_proving and self.search.within(work / 4, partial(self.search.prove, goal))):
                found.append(Refuter(self.search, self.statement, goal, self.ties).find(thorough))
            return []

        if goal.signs != ANY and not goal.domain.shows(goal.term, goal.signs):
            self.search.within(work / 4 if is_doubt else work, look)
        return found[0] if found else None

    def _prefer_undefined(self, found: tuple[str, Witness]) -> tuple[str, Witness]:
        with suppress(OutOfTime):
            for goal in self._doubts() if found[0] == "refuted" else []:
                if (other := self._refute(goal, 0.1 * self.budget, True)) and other[0] == "undefined":
                    return other
        return found

    def _prove(self, work: float) -> bool:
        until, self.search.lemmas = self.search.spent + work, self.lemmas
        for index, goal in enumerate(self.goals):
            for hints in [self.hints, []] if self.hints and goal.signs != ANY else [[]]:
                allowance = (until - self.search.spent) * (0.8 if hints else 1)
                lookout = Refuter(self.search, self.statement, goal).look_at
                attempt = partial(self.search.watched, lookout, partial(follow, self.search, hints, goal))
                if index not in self.proofs and (proof := self.search.within(allowance, attempt)):
                    self.proofs[index] = proof
            if index not in self.proofs:
                return False
        return True

    def _certificate(self, kind: str, **fields: object) -> dict[str, Any]:
        try:
            return certificate_of(self.statement, kind, **fields)
        except Unchecked as error:
            raise _TooLong(error) from None

    def _success(self, steps: Proof) -> Answer:
        ranges = self.statement.ranges
        if not numeric.finds_a_point(ranges):
            raise InputError(f"no point was found in {'; '.join(map(str, ranges))}; put each range's lower end first")
        detail = _accepted(steps)
        if self.statement.given and not numeric.finds_a_point(ranges, self.statement.given):
            self._require_room(0.3 * self.budget)
            detail += "; no point that meets the conditions was found, so the claim may say nothing"
        return Answer("proved", self.statement, detail, self._certificate("inequality", proof=steps))

    def _failure(self, verdict: str, witness: Witness, **argument: Any) -> Answer:
        texts = {name: written(term) for name, term in witness.items()}
        exactly = {name: str(term) for name, term in witness.items()}
        certificate = self._certificate("counterexample", verdict=verdict, witness=exactly, **argument)
        place = " at " + ", ".join(f"{name} = {text}" for name, text in texts.items()) if texts else ""
        if verdict == "refuted":
            fault, sides = "false", decide(self.statement, witness).sides
        else:
            fault, sides = f"{argument.get('diverges') or self._without_value(witness)} has no value", ()
        return Answer(verdict, self.statement, fault + place, certificate, texts, sides)

    def _without_value(self, witness: Witness) -> str:
        for goal in self.goals:
            for node in subterms(goal.term):
                may_fail = node.args and node.variables <= set(witness) and Domain(()).conditions(node) != [[]]
                if may_fail and decide(Statement((node, node), ("=",)), witness).undefined:
                    return str(node)
        return "the claim"

    def undecided(self, reason: str) -> Answer:
        index = next((index for index in range(len(self.goals)) if index not in self.proofs), 0)
        goal, place = self.goals[index], self.search.stuck_at or {}
        doubt = goal.domain.doubtful(goal.term)
        near = {name: x.mid().str(6, radius=False) for name, x in place.items() if name in goal.domain.by_name}
        where = ", near " + ", ".join(f"{name} = {x}" for name, x in near.items()) if near else ""
        task = f"the sign of {str(goal.term)[:80]}"
        if doubt is not None and self.search.deadline is None:
            defined = self.search.within(0.02 * self.budget, partial(self.search.prove, goal._replace(signs=ANY)))
            task = task if defined else f"whether {str(doubt)[:80]} always has a value"
        advice = "try a hint (split, substitute, factor), a narrower range or a larger budget"
        detail = f"{reason} on {task}{where}; {_limit_met(goal) or advice}"
        return Answer("undecided", self.statement, detail, stuck_at=near or None)


def _relations(goal: Goal) -> list[Goal]:
    """Goals without formulas. A point at which the goal fails is one at which one of these does."""
    if goal.term.op not in FORMULAS:
        return [goal]
    return [leaf for part in apply(goal, {"rule": "unfold"}) for leaf in _relations(part) if leaf.term.op != "num"]


def _limit_met(goal: Goal) -> str | None:
    """The stated limit that keeps the kernel from evaluating a constant sum, product or integral, if one does."""
    for node in (node for node in binders([goal.term]) if not node.variables):
        if node.op in ("sum", "prod") and (known := indices(goal.domain, node)) is not None:
            if len(known) * node.parts[0].size > MAX_WORK:
                return f"with {len(known)} terms, {str(node)[:60]} is past the limit of {MAX_WORK} symbols written out"
        elif node.op == "integral" and not set(node.parts) & set(INFINITIES) and goal.domain.defines(node):
            hull = goal.domain.enclose(node)
            if not hull.hi - hull.lo < 1e-12 * (abs(hull.lo) + abs(hull.hi)) + 1e-20:
                return f"quadrature of {str(node)[:60]} stopped at the limit of {MAX_WORK} symbols evaluated"
    return None
