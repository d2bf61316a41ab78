"""Check mathematics by machine: clever code searches, a small kernel checks."""

from importlib import import_module

__version__ = "0.1.0"

# A name is imported when first used, so that importing the kernel loads nothing above it and commands start quickly.
_HOMES = {
    "Assumed": "certify.claims.methods",
    "ContinuousSkiRental": "certify.problems.csr.problem",
    "Coq": "certify.claims.by_coq",
    "Derived": "certify.claims.derived",
    "DiscreteSkiRental": "certify.problems.dsr.problem",
    "Distribution": "certify.problems.distribution",
    "Enclosure": "certify.kernel.numbers",
    "Erratum": "certify.claims.outcomes",
    "InputError": "certify.kernel.errors",
    "OnExamples": "certify.claims.on_examples",
    "OnGrid": "certify.claims.on_grid",
    "OneMaxSearch": "certify.problems.oms.problem",
    "Rejected": "certify.kernel.errors",
    "Result": "certify.claims.vocabulary",
    "bound": "certify.api.bounding",
    "check": "certify.api.checking",
    "cvar": "certify.problems.risk",
    "derivations": "certify",
    "explain": "certify.api.verifying",
    "generators": "certify",
    "prove": "certify.api.proving",
    "table": "certify.api.tabulating",
    "value": "certify.api.valuing",
    "verify": "certify.api.verifying",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'certify' has no attribute {name!r}")
    home = _HOMES[name]
    return import_module(f"{home}.{name}") if home == __name__ else getattr(import_module(home), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
