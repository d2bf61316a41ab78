"""From texts as they were typed to the plain claim, ranges, conditions and definitions that they mean."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from certify.kernel.errors import InputError
from certify.kernel.terms import RELATIONS, Term, subterms
from certify.language.definitions import read_definitions
from certify.language.latex import plain_name, require_one_epsilon, to_plain
from certify.language.names import WORDS, Macros
from certify.language.parser import parse_claim, parse_term
from certify.language.sentences.clauses import Clause, Piece, clauses, name_in, names_in, sides
from certify.language.sentences.cutting import Part, cut, has_relation, split
from certify.language.sentences.facts import Facts, gather
from certify.language.sentences.markup import as_latex, without_markup
from certify.language.sentences.phrases import RELATION
from certify.language.sentences.ranges import ranges_and_conditions
from certify.language.sentences.roles import CLAIMING, take_claim
from certify.language.sentences.sets import between, read_set
from certify.language.sentences.spelling import GREEK, Names, spelled
from certify.language.tokens import tokens

_HEAD = re.compile(r"\s*([A-Za-z][A-Za-z0-9_]*)\s*(?:\([^()]*\)\s*)?:?=")
_LONE_LETTER = re.compile(r"(?<![A-Za-z_\\])(?<!_\{)(?![Oo]\()[A-Za-z](?![A-Za-z0-9_])")
_CALCULUS = re.compile(r"\\int|frac\s*\{(?:\\mathrm)?\W*d(?:\^\w)?\W*\}\s*\{\W*(?:mathrm\W*)?d")
_LATEX = re.compile(r"\$|\\[A-Za-z(\[,;|]|(?<!log)(?<![ℝℤℕRZN])_\{|^\s*\w+_\w\^\{[^=]*\}\([\w, ]*\)\s*=")
_RANGED = re.compile(r"\s*([A-Za-z]\w*)\s*(?:in\b|∈)\s*(?:[\[(\]]|.*\.\.)")


class Plain(NamedTuple):
    claim: str
    ranges: list[str]
    given: list[str]
    let: list[str]
    may_lack_zero: list[str]  # The variables in ℕ or ℝ₊ whose range was taken to start at 0.


class _Text(NamedTuple):
    parts: list[Part]
    is_latex: bool


def _cut(text: str, declared: frozenset[str]) -> _Text:
    latex = bool(_LATEX.search(text))
    return _Text(cut(without_markup(text, latex), declared), latex)


def _formula(text: str, latex: bool, names: Names) -> str:
    text = text.replace(":=", "=").strip()
    if not latex or not text:
        return spelled(text, names)
    known = names.functions, names.declared | names.letters, names.constants
    return " or ".join(to_plain(as_latex(option), *known) for option in split(text, "or"))


def _name(text: str, latex: bool) -> str:
    try:
        return name_in(_formula(text, latex, Names()))
    except InputError:
        return ""


def _letters(formula: str) -> set[str]:
    """The Latin letters that stand alone, but for the d of a differential, and the Greek ones."""
    latin = set(_LONE_LETTER.findall(formula)) - ({"d"} if _CALCULUS.search(formula) else set())
    greek = {tokens(letter)[0].text for letter in re.findall(r"[α-ω]|Γ(?!\()", formula)}
    named = map("".join, re.findall(r"(?<!_)(?<!_\{)\\([a-z]+)(?![a-z_])|(?<![\\\w])([A-Za-z]+)(?![\w(])", formula))
    greek |= {"Gamma"} if re.search(r"\\Gamma(?![\s^_]*[A-Za-z0-9({\[])(?!\s*\\(?:left|[bB]ig|,))", formula) else set()
    return latin | greek | GREEK.intersection(named)


def _defined(formula: str, latex: bool, is_definition: bool) -> tuple[str, bool]:
    """The name before the =, if any, and whether it has parameters. In a definition a superscript is a label."""
    head, *rest = split(formula, "=", ":=")
    call = re.fullmatch(r"(.+?)\s*\([^()+*/-]*\)", head)
    stem = call[1] if call else head
    if rest and latex and is_definition:
        return plain_name(as_latex(stem)), bool(call)
    return _name(stem, latex) if rest and not has_relation(stem) else "", bool(call)


def _names(texts: Sequence[_Text], definitions: Sequence[_Text], declared: frozenset[str]) -> Names:
    functions, constants, letters, own = set(), set(), set(), set(declared)
    for text in (*texts, *definitions):
        is_definition = text in definitions
        for formula in (part.text for part in text.parts if part.kind == "formula"):
            letters |= _letters(formula)
            name, is_call = _defined(formula, text.is_latex, is_definition)
            if is_call and name and (is_definition or name not in WORDS):
                functions.add(name)
            if is_definition:
                constants |= set() if is_call else {name}
                own.add(name)
                continue
            scripted = [side for side in RELATION.split(formula) if "_" in side and text.is_latex]
            own.update(_name(side, text.is_latex) for side in scripted + split(formula, "in")[:-1])
    return Names(frozenset(own - {""}), frozenset(functions), frozenset(constants), frozenset(letters))


def _claimed(pieces: list[Piece], plain: Callable[[str], str]) -> str:
    for piece in pieces:
        if piece.types or not piece.text:
            raise InputError(f"'{piece}' is read as the claim, which must be written with < <= > >= = or !=")
    return " and ".join(
        between(read_set(piece.within, plain)).replace("@", f"({piece.text})") if piece.within else piece.text
        for piece in pieces
    )


def _with_precedence(clause: Clause) -> Clause:
    """`and` binds more tightly than `or`, in a domain too."""
    pieces: list[Piece] = []
    for piece in clause.pieces:
        pieces.append(piece)
        while len(pieces) > 1 and pieces[-1].follows_and and any(len(split(p.text, "or")) > 1 for p in pieces[-2:]):
            left, right = pieces[-2:]
            if any(p.within or p.types or p.is_name for p in (left, right)):
                break
            pieces[-2:] = [Piece(f"{left.text} and {right.text}", follows_and=left.follows_and)]
    return Clause(clause.role, pieces)


def _definitions(facts: Facts, lines: list[str], free: Iterable[str]) -> list[str]:
    """`y = 2x` defines y unless y has a range or a type. Each definition comes after those that it uses."""
    waiting = {index: Piece(line) for index, line in enumerate(lines)}
    heads = {index: tokens(line)[0].text for index, line in enumerate(lines)}
    for piece in facts.definitions:
        if piece.defines in {*facts.is_integer, *free, *heads.values()}:
            facts.conditions.append(piece.text)
        else:
            heads[len(heads)], waiting[len(waiting)] = piece.defines, piece
    halves = {index: piece.text.partition("=") for index, piece in waiting.items()}
    uses = {index: names_in(body) - names_in(head) for index, (head, _, body) in halves.items()}
    done: list[str] = []
    while waiting:
        undefined = {heads[index] for index in waiting}
        ready = (index for index in waiting if uses[index].isdisjoint(undefined))
        done.append(waiting.pop(next(ready, next(iter(waiting)))).text)
    return done


def _counts(term: Term) -> set[str]:
    compounds = [node for node in subterms(term) if node.parts]
    ends = {node.parts[-1].name for node in compounds if node.op in ("sum", "prod") and node.parts[-1].op == "var"}
    return ends.union(*(_counts(part) for node in compounds for part in node.parts))


def _variables(claim: str, macros: Macros) -> tuple[set[str], set[str]]:
    """All of them, and those that are the upper end of a sum or a product."""
    is_claim = any(token.text in RELATIONS for token in tokens(claim)) and (sides(claim)[1] or not claim.count(","))
    try:
        term = parse_claim(claim, macros).formula if is_claim else parse_term(claim, macros)
    except InputError:
        return names_in(claim) - macros.keys(), set()  # The error is raised when the claim is read with its ranges.
    return set(term.variables), _counts(term) & term.variables


def plain_texts(
    text: str | None, ranges: Sequence[str], given: Sequence[str], let: Sequence[str], free: Iterable[str] = ()
) -> Plain:
    """With no text there is only a domain, and each variable that it mentions gets a range."""
    require_one_epsilon(" ".join([text or "", *ranges, *given, *let]))
    free = frozenset(free)
    declared = free.union(match[1] for line in ranges if (match := _RANGED.match(line)))
    declared = declared.union(match[1] for line in let if (match := _HEAD.match(line)))
    own = [] if text is None else [_cut(text, declared)]
    domain, definitions = ([_cut(line, declared) for line in lines] for lines in ([*ranges, *given], let))
    names = _names(own + domain, definitions, declared)

    facts, claim, lines = Facts(), "", []
    for one in definitions:
        formulas = [part.text for part in one.parts if part.kind not in ("let", ".", ",")]
        if len(formulas) != 1:
            raise InputError("a definition is written 'c = 2' or 'f(x) = x^2', one at a time")
        lines.append(_formula(formulas[0], one.is_latex, names))
    spellers = [partial(_formula, latex=one.is_latex, names=names) for one in own + domain]
    groups = [clauses(one.parts, plain) for one, plain in zip(own + domain, spellers, strict=True)]
    outside = [clause for group in groups[len(own) :] for clause in group]
    if not all(one.parts for one in domain) or any(clause.role in CLAIMING for clause in outside):
        raise InputError("a range or a condition is written like 'x in [0, 1)', 'x > 0' or 'a + b = 1'")
    if own:
        claim = _claimed(take_claim(groups[0], outside), spellers[0])
    for group, plain in zip(groups, spellers, strict=True):
        for clause in group:
            gather(facts, _with_precedence(clause), plain)

    lines = _definitions(facts, lines, free)
    heads = {tokens(line)[0].text for line in lines}
    macros = read_definitions(tuple(lines), free.union(facts.named) - heads)
    if own:
        used, facts.counts = _variables(claim, macros)
    else:
        used = {name for line in facts.conditions for name in names_in(line)}
    for numbers in facts.unnamed:
        if len(left := used - facts.spans.keys() - free - set(facts.named)) != 1:
            raise InputError("say which variable the range is for, as in 'for x in [0, 1]'")
        facts.add(left.pop(), numbers)
    found_ranges, conditions = ranges_and_conditions(facts, macros, used, set(free))
    return Plain(claim, list(map(str, found_ranges)), conditions, lines, sorted(facts.may_lack_zero))
