from certify.kernel.rules import Goal
from certify.prover.extrema.landscape import Landscape, Spot
from certify.prover.search import Proof, Search


def tightly(search: Search, land: Landscape, spot: Spot, goal: Goal) -> Proof:
    return search.prove(goal)
