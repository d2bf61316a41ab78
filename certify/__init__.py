"""Check mathematics by machine: clever code searches, a small kernel checks."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from certify.claims.derived import Derived, derivations
    from certify.claims.methods import Assumed
    from certify.claims.on_grid import OnGrid
    from certify.claims.vocabulary import Result
    from certify.kernel.errors import InputError, Rejected
    from certify.kernel.numbers import Enclosure
    from certify.problems.csr import ContinuousSkiRental
    from certify.problems.dsr import DiscreteSkiRental
    from certify.problems.oms import OneMaxSearch
    from certify.problems.risk import cvar
    from certify.prover.api import prove

__version__ = "0.1.0"

__all__ = [
    "Assumed",
    "ContinuousSkiRental",
    "Derived",
    "DiscreteSkiRental",
    "Enclosure",
    "InputError",
    "OnGrid",
    "OneMaxSearch",
    "Rejected",
    "Result",
    "cvar",
    "derivations",
    "prove",
]

# A name is imported when first used, so that importing the kernel loads nothing above it and commands start quickly.
_HOMES = {
    "Assumed": "certify.claims.methods",
    "ContinuousSkiRental": "certify.problems.csr",
    "Derived": "certify.claims.derived",
    "DiscreteSkiRental": "certify.problems.dsr",
    "Enclosure": "certify.kernel.numbers",
    "InputError": "certify.kernel.errors",
    "OnGrid": "certify.claims.on_grid",
    "OneMaxSearch": "certify.problems.oms",
    "Rejected": "certify.kernel.errors",
    "Result": "certify.claims.vocabulary",
    "cvar": "certify.problems.risk",
    "derivations": "certify.claims.derived",
    "prove": "certify.prover.api",
}

if not TYPE_CHECKING:  # A type checker that saw __getattr__ would accept any misspelt name.

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'certify' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
