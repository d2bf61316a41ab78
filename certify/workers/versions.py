"""The versions that a verdict depends on, which every worker must share."""

from functools import cache
from importlib import metadata

from certify import __version__


@cache
def versions() -> dict[str, str]:
    libraries = ("python-flint", "mpmath", "sympy", "numpy", "hypothesis")
    return {"certify": __version__, **{name: metadata.version(name) for name in libraries}}
