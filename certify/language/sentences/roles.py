"""Tell the claim from its domain. A claim that was taken for a condition would go unchecked, so doubt is an error."""

from certify.kernel.errors import InputError
from certify.language.sentences.clauses import Clause, Piece, names_in, sides

_ASSUMING = ("for", "if", "let", "with", "on")
CLAIMING = ("then", "implies", ":")


def _unclear(piece: Piece) -> InputError:
    return InputError(
        f"'{piece}' may be a claim or a condition; join claims by 'and', and write 'CLAIM for RANGES with CONDITIONS' "
        "or 'if CONDITIONS then CLAIM'"
    )


def _groups(pieces: list[Piece]) -> list[list[Piece]]:
    """Commas part them, and `and` does not."""
    groups: list[list[Piece]] = []
    for piece in pieces:
        if not (groups and piece.follows_and):
            groups.append([])
        groups[-1].append(piece)
    return groups


def _require_domain(pieces: list[Piece]) -> None:
    """With only a comma before it, a formula is a condition only if it looks like one."""
    for piece in pieces:
        if not (piece.is_simple or piece.is_constraint):
            raise _unclear(piece)


def _take_last(clause: Clause) -> list[Piece]:
    first, *between, claim = _groups(clause.pieces)
    _require_domain([group[0] for group in between if not group[0].defines])
    del clause.pieces[-len(claim) :]
    return claim


def _names(clauses: list[Clause]) -> set[str]:
    return {name for clause in clauses for piece in clause.pieces if not piece.defines for name in names_in(piece.text)}


def _take_first(clause: Clause, others: list[Clause]) -> list[Piece]:
    """A bound after a bare comma may be a second claim, if its variable has a domain already."""
    groups, known = _groups(clause.pieces), _names(others)
    claim, rest = groups[0], clause.pieces[len(groups[0]) :]
    if rest and all(piece.is_simple for piece in claim):
        if rest[-1].is_simple or rest[-1].is_constraint:
            raise _unclear(claim[0])
        claim = _take_last(clause)
        rest = clause.pieces
    _require_domain([piece for piece in rest if not piece.defines])
    for piece in rest:
        if not (piece.within or piece.types) and names_in(piece.text) & known:
            raise _unclear(piece)
    clause.pieces = rest
    return claim


def _take(clauses: list[Clause], outside: list[Clause]) -> list[Piece]:
    full = [clause for clause in clauses if clause.pieces]
    arrows = [index for index, clause in enumerate(clauses) if clause.role == "implies"]
    if len(arrows) > 1:
        raise InputError("a chain of implications has several readings; write 'if ... and ... then ...'")
    for index in arrows:
        if not clauses[index - 1].pieces:
            raise InputError("nothing stands before the implication; for 'at least' write >=")
        clauses[index - 1].role = clauses[index - 1].role if clauses[index - 1].role in _ASSUMING else "if"
    stated = [clause for clause in full if clause.role not in _ASSUMING]
    if len(stated) > 1 and stated[0].role == "" and stated[1].role in CLAIMING:
        _require_domain([piece for piece in stated.pop(0).pieces if not piece.defines])
    if len(stated) > 1:
        raise _unclear(stated[0].pieces[0])
    if stated:
        own = next(index for index, clause in enumerate(full) if clause is stated[0])
        later = [clause for clause in full[own + 1 :] if clause.role != "with"]
        return _take_first(stated[0], full[:own] + later + outside)
    listing = [clause for clause in full if len(_groups(clause.pieces)) > 1]
    likely = [clause for clause in listing if not (clause.pieces[-1].is_simple or clause.pieces[-1].defines)]
    if len(likely or listing) > 1:
        raise _unclear((likely or listing)[0].pieces[-1])
    if not listing:
        raise InputError("there is a domain but no claim; write 'CLAIM for RANGES' or 'for RANGES, CLAIM'")
    return _take_last((likely or listing)[0])


def _require_one_scope(clauses: list[Clause], lengths: list[int]) -> None:
    """In "A for x > 0 and B for x > 1", and in "if A for all x then B", a domain belongs to one formula only."""
    for clause, length, following in zip(clauses, lengths, clauses[1:], strict=False):
        if (
            clause.role in _ASSUMING
            and following.role in _ASSUMING
            and following.pieces
            and 0 < length == len(clause.pieces)
        ):
            last, first = clause.pieces[-1], following.pieces[0]
            shared = names_in(last.text) & names_in(first.text)
            if last.defines or last.is_name or last.types or last.within:
                continue
            if following.role == "for" and shared and shared == names_in(first.text):
                raise InputError(f"'{last}' has a domain of its own; give one claim at a time, with one domain")
            if not last.is_simple and length > 1 and (shared or not first.text) and not first.defines:
                _require_domain([last])


def _require_no_second_claim(clauses: list[Clause], own: int) -> None:
    """Among the conditions that follow the claim's own clause."""
    for index, clause in enumerate(clauses):
        known = _names(clauses[:index])
        is_added = clause.pieces and clause.follows_and and clause.role in ("for", "if", "on")
        if is_added and known and names_in(clause.pieces[0].text) <= known:
            raise InputError(f"'and {clause.role}' may widen the domain or narrow it; write 'or' or 'with'")
        if index <= own:
            continue
        pieces = [piece for piece in clause.pieces if not piece.defines]
        if pieces and any(other.role == "" for other in clauses[own + 1 : index]):
            raise InputError(
                f"'{pieces[0]}' is in a sentence after the claim; give one claim at a time, with its domain"
            )
        if clause.role in ("for", "on") or (clause.role == "if" and known):
            _require_domain([p for p in pieces[1:] if (known and not p.follows_and) or _is_like_a_claim(p)])


def _is_like_a_claim(piece: Piece) -> bool:
    return len(names_in(piece.text)) == 1 and sides(piece.text)[1] not in ([], ["!="])


def take_claim(clauses: list[Clause], outside: list[Clause]) -> list[Piece]:
    """Take the claim out of the clauses, which then hold its domain. The rest of that was given `outside` the text."""
    lengths = [len(clause.pieces) for clause in clauses]
    claim = _take(clauses, outside)
    own = next(index for index, clause in enumerate(clauses) if len(clause.pieces) < lengths[index])
    _require_one_scope(clauses, lengths)
    _require_no_second_claim(clauses, own)
    return claim
