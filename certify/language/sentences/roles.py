"""Tell the claim from its domain. A claim that was taken for a condition would go unchecked, so doubt is an error."""

from certify.kernel.errors import InputError
from certify.language.sentences.clauses import Clause, Piece, names_in

_ASSUMING = ("for", "if", "let", "with", "on")
_CLAIMING = ("then", "implies", ":")


def _unclear(piece: Piece) -> InputError:
    return InputError(
        f"'{piece}' may be a claim or a condition; join claims by 'and', and write 'CLAIM for CONDITIONS' or "
        "'if CONDITIONS then CLAIM'"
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


def _take_first(clause: Clause, others: list[Clause]) -> list[Piece]:
    groups = _groups(clause.pieces)
    claim, rest = groups[0], clause.pieces[len(groups[0]) :]
    if rest and all(piece.is_simple for piece in claim):
        if not any(piece.within or piece.types for piece in clause.pieces[: -len(groups[-1])]) or rest[-1].is_simple:
            raise _unclear(claim[0])
        return _take_last(clause)
    _require_domain(rest)
    said = [piece for other in others if other.role != "with" for piece in other.pieces if not piece.defines]
    for piece in rest:
        if not (piece.within or piece.types) and any(names_in(piece.text) & names_in(other.text) for other in said):
            raise _unclear(piece)
    clause.pieces = rest
    return claim


def _take_claim(clauses: list[Clause]) -> list[Piece]:
    full = [clause for clause in clauses if clause.pieces]
    arrows = [index for index, clause in enumerate(clauses) if clause.role == "implies"]
    if len(arrows) > 1:
        raise InputError("a chain of implications has several readings; write 'if ... and ... then ...'")
    for index in arrows:
        if not clauses[index - 1].pieces:
            raise InputError("nothing stands before the implication; for 'at least' write >=")
        clauses[index - 1].role = clauses[index - 1].role if clauses[index - 1].role in _ASSUMING else "if"
    stated = [clause for clause in full if clause.role not in _ASSUMING]
    if len(stated) > 1 and stated[0].role == "" and stated[1].role in _CLAIMING:
        _require_domain([piece for piece in stated.pop(0).pieces if not piece.defines])
    if len(stated) > 1:
        raise _unclear(stated[0].pieces[0])
    if stated:
        return _take_first(stated[0], [clause for clause in full if clause is not stated[0]])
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


def claim_and_domain(clauses: list[Clause]) -> tuple[list[Piece], list[Clause]]:
    lengths = [len(clause.pieces) for clause in clauses]
    claim = _take_claim(clauses)
    _require_one_scope(clauses, lengths)
    return claim, clauses
