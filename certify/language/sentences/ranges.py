"""Turn bounds into ranges. What does not fit in a range stays a condition, so the domain is the same set."""

from collections.abc import Iterable, Mapping
from itertools import combinations
from math import ceil, floor
from typing import NamedTuple

from certify.kernel.errors import InputError, PastLimit
from certify.kernel.reader import MAX_VARIABLES
from certify.kernel.statements import Range
from certify.kernel.terms import ZERO, Term, is_integer, num
from certify.language.binders import is_total
from certify.language.names import Macros
from certify.language.parser import parse_claim, parse_range, parse_term
from certify.language.sentences.clauses import name_in, sides
from certify.language.sentences.facts import Facts
from certify.language.sentences.phrases import CUSTOMARY_INTEGER
from certify.language.sentences.spelling import GREEK
from certify.language.tokens import tokens

_MAX_CHAIN = 2 * MAX_VARIABLES


class _Link(NamedTuple):
    low: Term
    high: Term
    strict: bool
    text: str  # Empty if it only follows from other links.


def _links(text: str, macros: Macros) -> list[_Link] | None:
    """A chain of inequalities, with each pair that it orders; None for any other condition."""
    parts, relations = sides(text)
    if not 0 < len(relations) <= _MAX_CHAIN or {relation[0] for relation in relations} not in ({"<"}, {">"}):
        return None
    texts = [f"{left} {relation} {right}" for left, relation, right in zip(parts, relations, parts[1:], strict=False)]
    if relations[0][0] == ">":
        parts, relations, texts = parts[::-1], relations[::-1], texts[::-1]
    ends = ["".join(token.text for token in tokens(part)) for part in (parts[0], parts[-1])]
    kept = range(ends[0] == "-inf", len(parts) - (ends[1] in ("inf", "+inf")))
    terms = {index: parse_term(parts[index], macros) for index in kept}
    if len(terms) < 2 and any(term.op != "var" for term in terms.values()):
        return None
    links = []
    for i, j in combinations(kept, 2):
        link = _Link(terms[i], terms[j], any(len(sign) == 1 for sign in relations[i:j]), texts[i] * (j == i + 1))
        if link.low.op == "abs" and link.low.args[0].op == "var" and not link.high.variables:
            inner, sign = link.low.args[0], "<" if link.strict else "<="
            links.append(_Link(-link.high, inner, link.strict, link.text and f"{-link.high} {sign} {inner}"))
            link = link._replace(low=inner, text=link.text and f"{inner} {sign} {link.high}")
        links.append(link)
    return links


def _in_order(names: list[str], needs: Mapping[str, set[str]], spans: Mapping[str, Range]) -> list[str]:
    """Each after those that its bounds use, where that can be."""
    done: list[str] = []
    while left := [name for name in names if name not in done]:
        free = [name for name in left if name not in spans or not needs[name].intersection(left)]
        if not free:
            raise InputError(f"the range of {left[0]} depends on itself")
        done.append(next((name for name in free if not needs[name].intersection(left)), free[0]))
    return done


def _end(links: list[_Link], name: str, earlier: Iterable[str], lower: bool) -> tuple[Term | None, bool]:
    """The best end that the links give, and whether it is open. The links that it settles are taken out."""
    ends = {
        link: end
        for link in links
        for own, end in [(link.high, link.low) if lower else (link.low, link.high)]
        if own.op == "var" and own.name == name and end.variables.issubset(earlier) and is_total(end)
    }
    numbers = [link for link, end in ends.items() if end.op == "num"]
    best = max(numbers, key=lambda link: (ends[link].value * (1 if lower else -1), link.strict), default=None)
    stated = [link for link in ends if link.text and link not in numbers]
    chosen = best if best and any(link.text for link in numbers) else next(iter(stated), best or next(iter(ends), None))
    if chosen is None:
        return None, True
    links[:] = [link for link in links if link not in (numbers if chosen is best else [chosen])]
    return ends[chosen], chosen.strict


def _whole(bounds: Range, integers: set[str], conditions: list[str]) -> Range:
    """The integers in a range."""
    ends = []
    for end, is_open, step in ((bounds.lo, bounds.lo_open, 1), (bounds.hi, bounds.hi_open, -1)):
        if end is not None and end.op == "num":
            inward = (ceil if step > 0 else floor)(end.value)
            end = num(inward + step * (is_open and inward == end.value))
        elif end is not None and is_open and is_integer(end, integers):
            end = end + 1 if step > 0 else end - 1
        elif end is not None and is_open:
            conditions.append(f"{bounds.name} != {end}")
        ends.append(end)
    return Range(bounds.name, ends[0], ends[1], ends[0] is None, ends[1] is None, integer=True)


def _is_variable(name: str, used: set[str]) -> bool:
    """In `x > zero` the word is more likely one that is not understood."""
    stem = name.partition("_")[0].rstrip("0123456789")
    return name in used or len(stem) == 1 or stem.lower() in GREEK


def _is_count(bounds: Range, facts: Facts) -> bool:
    """Whether a variable of no stated type is an integer. Doubt is an error."""
    name, numbers = bounds.name, [end.value for end in bounds.ends if end.op == "num"]
    is_fractional = any(value.denominator > 1 for value in numbers) or (
        len(numbers) == 2 and numbers[1] - numbers[0] <= 1
    )
    if name in facts.may_be_integer or (CUSTOMARY_INTEGER.fullmatch(name) and not is_fractional):
        if name in facts.counts:
            return True
        whole = _whole(bounds, set(), [])
        raise InputError(
            f"{name} may be an integer or a real number; write '{whole}' or '{bounds}', or say 'integer {name}' or "
            f"'real {name}'"
        )
    return False


def ranges_and_conditions(
    facts: Facts, macros: Macros, used: set[str], free: set[str]
) -> tuple[list[Range], list[str]]:
    """A variable that is `used` and that only a condition mentions is any real number. The `free` ones get no range."""
    spans = {name: parse_range(f"{name} in {span}", macros) for name, span in facts.spans.items()}
    chains = {text: _links(text, macros) for text in facts.conditions}
    signed = {link.high.name for chain in chains.values() for link in chain or () if link.low is ZERO and link.text}
    chains |= {f"0 <= {name}": _links(f"0 <= {name}", macros) for name in sorted(facts.may_lack_zero)}
    facts.may_lack_zero -= signed
    links = [link for chain in chains.values() for link in chain or ()]
    mentioned = {name for link in links for name in link.low.variables | link.high.variables}
    mentioned.update(*(parse_claim(text, macros).formula.variables for text, chain in chains.items() if chain is None))
    defined = {name for name, macro in macros.items() if not (isinstance(macro, Term) and macro.name == name)}
    names = [name for name in dict.fromkeys([*facts.named, *sorted(mentioned & used)]) if name not in free]
    names = [name for name in names if name in facts.is_integer or name not in defined]
    for name in names:
        if name in defined:
            raise InputError(f"{name} has both a definition and a range; give it one")
        if name not in facts.is_integer and not _is_variable(name, used):
            raise InputError(
                f"cannot read the word {name!r}; if it is a variable, write '{name} in [0, 1]' or the like"
            )
    if len(names) > MAX_VARIABLES:
        raise PastLimit(f"a claim is limited to {MAX_VARIABLES} variables")

    needs = {
        name: {other for end in spans[name].ends for other in end.variables} if name in spans else set()
        for name in names
    }
    for text, chain in chains.items():
        parts = sides(text)[0]
        if len(parts) in (2, 3) and (subject := name_in(parts[-2])) in needs.keys() - spans:
            needs[subject].update(*((link.low.variables | link.high.variables) - {subject} for link in chain or ()))
    ranges: list[Range] = []
    extra: list[str] = []
    for name in _in_order(names, needs, spans):
        earlier, bounds = [bounds.name for bounds in ranges], spans.get(name)
        if bounds is None:
            (lo, lo_open), (hi, hi_open) = _end(links, name, earlier, True), _end(links, name, earlier, False)
            bounds = Range(name, lo, hi, lo_open, hi_open)
        if facts.is_integer[name] if name in facts.is_integer else _is_count(bounds, facts):
            bounds = _whole(bounds, {other.name for other in ranges if other.integer}, extra)
        ranges.append(bounds)
    conditions = []
    for text, chain in chains.items():
        left = [link for link in chain or () if link in links]
        is_whole = chain is None or (left == chain and "inf" not in [token.text for token in tokens(text)])
        conditions += [text] if is_whole else [link.text for link in left if link.text]
    return ranges, list(dict.fromkeys(conditions + extra))
