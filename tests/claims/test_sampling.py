"""The package's own generators, drawn without Hypothesis."""

from fractions import Fraction

from certify import generators
from certify.claims.sampling import has_samplers, samples


def drawn(generator, count=200, seed="0"):
    return [example["x"] for example in samples({"x": generator}, count, seed)]


def test_numbers_start_simple_keep_to_their_range_and_reach_its_closed_end():
    found = drawn(generators.numbers(2, 3, exclude_high=True))
    assert len(found) == 200 and found[0] == min(found) == 2 and Fraction(29, 10) < max(found) < 3


def test_the_seed_alone_decides_the_examples():
    vectors = generators.probability_vectors()
    assert drawn(vectors) == drawn(vectors) != drawn(vectors, seed="1")


def test_vectors_have_every_length_and_sum_to_one():
    found = drawn(generators.probability_vectors(3, 6))
    assert set(map(len, found)) == {3, 4, 5, 6} and set(map(sum, found)) == {1}


def test_distributions_have_only_the_parts_that_were_asked_for():
    def kinds(**options):
        parts = [part for X in drawn(generators.distributions(-1, 2, **options)) for part in X.parts]
        assert all(-1 <= low <= high <= 2 for low, high, _ in parts)
        return {low == high for low, high, _ in parts}

    assert (kinds(), kinds(atoms=False), kinds(pieces=False)) == ({True, False}, {False}, {True})


def test_a_generator_that_was_changed_is_left_to_hypothesis():
    unit = generators.numbers()
    assert has_samplers({"x": unit}) and not has_samplers({"x": unit, "y": unit.filter(bool)})
