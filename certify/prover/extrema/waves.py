"""Terms that oscillate. Their extrema lie on the crests, or are approached along them."""

from certify.kernel.terms import ONE, Term, subterms


def _alternates(node: Term) -> bool:
    return node.op in ("pow", "wpow") and node.args[0] is -ONE


def waves(term: Term) -> list[Term]:
    return [node for node in subterms(term) if node.variables and (_alternates(node) or node.op in ("sin", "cos"))]
