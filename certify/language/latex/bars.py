"""Which of the bars in |x - |y|| open, and which close. Every way to pair them is tried, and there must be just one."""

from certify.language.latex.errors import LatexError
from certify.language.tokens import Token

_MAX_OPEN = 8
_OPENERS, _CLOSERS = {"OPEN", "BEGIN_GROUP", "BEGIN_CASES"}, {"CLOSE", "END_GROUP", "END_CASES"}
_SEPARATORS = {"RELATION", "COMMA", "AND", "OR", "OVER", "NEXT_CELL", "NEXT_ROW"}
_ENDS_OPERAND = _CLOSERS | {"DIGIT", "LETTER", "WORD", "SYMBOL", "PRIME", "BANG", "BAR"}
_STARTS_NO_OPERAND = _CLOSERS | _SEPARATORS | {"OPERATOR", "CARET", "UNDERSCORE", "PRIME", "BANG"}


def _roles(found: list[Token], index: int, last_role: str) -> str:
    """What this bar can be, by its neighbours: ( or ) or both."""
    before = found[index - 1].kind if index else "OPEN"
    is_mark = before == "OPERATOR" and index > 1 and found[index - 2].kind in ("CARET", "UNDERSCORE")
    if before == "BAR" and last_role == "(" or not (before in _ENDS_OPERAND or is_mark):
        return "("
    after = found[index + 1].kind if index + 1 < len(found) else "CLOSE"
    # Nobody writes x||y| + 1| for x times an absolute value.
    return ")" if after in _STARTS_NO_OPERAND or after == "BAR" else "()"


def _pairing(tex: str, found: list[Token], bars: list[int]) -> str:
    # Two ways into each state are enough to tell one pairing from several.
    ways = {(0, ""): [""]}
    for index in bars:
        earlier, ways = ways, {}
        for (depth, last_role), pairings in earlier.items():
            for role in _roles(found, index, last_role):
                if 0 <= (deeper := depth + (1 if role == "(" else -1)) <= _MAX_OPEN:
                    kept = ways.setdefault((deeper, role), [])
                    kept += [pairing + role for pairing in pairings[: 2 - len(kept)]]
    complete = ways.get((0, ")"), [])
    if len(complete) == 1:
        return complete[0]
    if not complete:
        reason = "this | has no partner; a bar is read only as an absolute value, so write out any substitution"
        raise LatexError(reason, tex, found[bars[-1]].start)
    between = [tex[found[left].end : found[right].start] for left, right in zip(bars, bars[1:], strict=False)] + [""]
    one, other = (
        "".join({"(": r"\lvert ", ")": r"\rvert "}[role] + text for role, text in zip(pairing, between, strict=True))
        for pairing in complete
    )
    raise LatexError(
        f"this is ambiguous; write {one[:200].strip()} or {other[:200].strip()}", tex, found[bars[0]].start
    )


def paired(tex: str, found: list[Token]) -> list[Token]:
    """The tokens, with each bar made an opening or a closing bracket."""
    stretches: list[list[int]] = [[]]
    open_stretches = [stretches[0]]
    for index, token in enumerate(found):
        if token.kind == "BAR":
            open_stretches[-1].append(index)
        if token.kind in _SEPARATORS or (token.kind in _CLOSERS and len(open_stretches) > 1):
            open_stretches.pop()
        if token.kind in _SEPARATORS or token.kind in _OPENERS:
            stretches.append([])
            open_stretches.append(stretches[-1])
    result = list(found)
    for bars in filter(None, stretches):
        for index, role in zip(bars, _pairing(tex, found, bars), strict=True):
            result[index] = found[index]._replace(kind="OPEN" if role == "(" else "CLOSE")
    return result
