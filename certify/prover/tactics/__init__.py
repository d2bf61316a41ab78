"""Ways to reduce a goal. Each yields attempts, most promising first; `strategy` says when each is tried."""

from collections.abc import Callable, Iterator

from certify.prover.search import Proof

Attempts = Iterator[Callable[[], Proof]]
