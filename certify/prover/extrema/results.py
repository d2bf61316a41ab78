"""What is known of a term's infimum and supremum."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from certify.kernel.numbers import Enclosure
from certify.kernel.statements import Range
from certify.kernel.terms import Term
from certify.prover.extrema.approaches import Path
from certify.prover.witnesses import Witness


@dataclass(frozen=True)
class Extremum:
    """An infimum or a supremum, which is proved to lie between `lo` and `hi`. None stands for no known bound.

    The status is "exact" (it is the `constant`), "enclosed" (to the digits asked for), "wide" (to fewer),
    "unbounded" (proved to be infinite) or "undecided" (not known to be finite). The term comes within the bounds at the
    `point`, or in the limit along the `path`.
    """

    status: str = "undecided"
    lo: Fraction | None = None
    hi: Fraction | None = None
    constant: Term | None = None
    point: Witness | None = None
    path: Path | None = None
    certificates: dict[str, dict[str, Any]] = field(default_factory=dict, repr=False)

    @property
    def enclosure(self) -> Enclosure | None:
        return None if self.lo is None or self.hi is None else Enclosure(self.lo, self.hi)


@dataclass(frozen=True)
class Bounds:
    """What `bound` found. If the term has no value somewhere, `counterexample` is the certificate of that.

    `detail` is empty unless the term is undefined, or something other than the two extrema was left open.
    """

    term: Term
    ranges: tuple[Range, ...]
    given: tuple[Term, ...]
    digits: int
    infimum: Extremum = Extremum()
    supremum: Extremum = Extremum()
    detail: str = ""
    witness: dict[str, str] | None = None
    counterexample: dict[str, Any] | None = field(default=None, repr=False)

    @property
    def verdict(self) -> str:
        """It is "certified" if both are settled to the digits asked for, and else "undefined" or "undecided"."""
        if self.counterexample is not None:
            return "undefined"
        is_open = self.detail or {self.infimum.status, self.supremum.status} & {"wide", "undecided"}
        return "undecided" if is_open else "certified"

    @property
    def inf(self) -> Enclosure | None:
        """None only if it is proved that there is no finite infimum. If that is not known, this raises ValueError."""
        return self._finite("infimum", self.infimum)

    @property
    def sup(self) -> Enclosure | None:
        """None only if it is proved that there is no finite supremum. If that is not known, this raises ValueError."""
        return self._finite("supremum", self.supremum)

    def _finite(self, name: str, extremum: Extremum) -> Enclosure | None:
        if self.counterexample is not None:
            raise ValueError(f"there is no {name}: {self.detail}")
        if extremum.status == "undecided":
            raise ValueError(f"whether the {name} is finite is undecided; .{name} holds what is known")
        return extremum.enclosure

    @property
    def certificates(self) -> dict[str, dict[str, Any]]:
        """By name: "inf-bound" and "inf-point", or "inf-limit" and "inf-path"; the same for "sup"; or "undefined"."""
        sides = {"inf": self.infimum, "sup": self.supremum}
        found = {f"{side}-{role}": c for side, known in sides.items() for role, c in known.certificates.items()}
        return found if self.counterexample is None else {"undefined": self.counterexample}
