"""Draw from this package's own generators without Hypothesis, whose bookkeeping costs more than most examples do."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from random import Random
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from hypothesis.strategies import SearchStrategy

_T = TypeVar("_T")
Pick = Callable[[Sequence[Any]], Any]
_SAMPLERS: WeakKeyDictionary[SearchStrategy[Any], Callable[[Pick], Any]] = WeakKeyDictionary()
# Faults hide at ties, so one choice in five repeats an earlier one of the same example.
_REPEATED = 0.2
_TRIES_FOR_EACH = 10  # A generator may have fewer values than are asked for.


def sampled_by(generator: SearchStrategy[_T], sampler: Callable[[Pick], _T]) -> SearchStrategy[_T]:
    """The generator, whose values the sampler also makes, from choices among sequences that start with the simplest."""
    _SAMPLERS[generator] = sampler
    return generator


def has_samplers(generators: Mapping[str, SearchStrategy[Any]]) -> bool:
    return all(generator in _SAMPLERS for generator in generators.values())


def samples(generators: Mapping[str, SearchStrategy[Any]], count: int, seed: str) -> Iterator[dict[str, Any]]:
    """So many examples, each from other choices, if there are that many. The first is the simplest."""
    random, seen = Random(seed), set[str]()
    chosen: dict[int, list[int]] = {}

    def pick(options: Sequence[Any]) -> Any:
        earlier = chosen.setdefault(len(options), [])
        repeats = earlier and random.random() < _REPEATED
        earlier.append(random.choice(earlier) if repeats else random.randrange(len(options)) if seen else 0)
        return options[earlier[-1]]

    for _ in range(_TRIES_FOR_EACH * count):
        chosen.clear()
        example = {name: _SAMPLERS[generator](pick) for name, generator in generators.items()}
        if (key := repr(chosen)) not in seen:
            seen.add(key)
            yield example
        if len(seen) == count:
            return
