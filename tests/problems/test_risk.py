import random
from fractions import Fraction as F

import numpy as np
import pytest

from certify import InputError, cvar


def test_an_atom_on_the_edge_counts_in_part():
    assert cvar([0, 10, 100], ["0.9", "0.08", "0.02"], delta="0.95") == 46
    assert cvar([0, 10, 100], [0.02, 0.08, 0.9], delta="95%", reward=True) == 6


def test_the_ends_are_the_mean_and_the_worst_possible_value():
    values, chances = [-9, 1, 3, 50], [0, "1/4", "3/4", 0]
    assert cvar(values, chances, delta=0) == cvar(values, chances, delta=0, reward=True) == F(5, 2)
    assert (cvar(values, chances, delta=1), cvar(values, chances, delta=1, reward=True)) == (3, 1)


def test_agrees_with_the_variational_form():
    rng = random.Random(1)
    for _ in range(200):
        values = [F(rng.randint(-4, 4), rng.randint(1, 3)) for _ in range(rng.randint(1, 7))]
        weights = [1] + [rng.randint(0, 3) for _ in values[1:]]
        chances, delta = [F(w, sum(weights)) for w in weights], F(rng.randrange(12), 12)
        pairs = list(zip(values, chances, strict=True))
        expected = min(t + sum(p * max(v - t, 0) for v, p in pairs) / (1 - delta) for t in values)
        assert cvar(values, chances, delta=delta) == expected
        assert cvar([-v for v in values], chances, delta=delta, reward=True) == -expected


def test_arrays_are_read_exactly_and_left_unchanged():
    values, chances = np.array([0.3, 0.1, 0.2], dtype=np.float32), np.array([0.1, 0.7, 0.2])
    assert cvar(values, chances, delta=np.float64(0.8)) == F(1, 4)
    assert values[0] > values[2] > values[1] and chances.tolist() == [0.1, 0.7, 0.2]
    assert cvar(np.array([2**62, 2**62, 0]), delta="1/3") == 2**62


@pytest.mark.parametrize(
    ("values", "chances", "delta", "message"),
    [
        ([], None, 0, "at least one"),
        ("123", None, 0, "list"),
        ({1: 1}, None, 0, "list"),
        (3, None, 0, "list"),
        (np.ones((2, 2)), None, 0, "one-dimensional"),
        ([1, float("nan")], None, 0, r"values\[1\]"),
        ([1, 2], [1], 0, "1 for 2"),
        ([1, 2], [2, -1], 0, r"probabilities\[1\]"),
        ([1, 2], [0.5, 0.4], 0, "not 9/10"),
        ([1], None, 1.5, "from 0 to 1"),
    ],
)
def test_bad_input_names_its_cause(values, chances, delta, message):
    with pytest.raises(InputError, match=message):
        cvar(values, chances, delta=delta)


@pytest.mark.parametrize("dtype", [*np.typecodes["AllInteger"], *np.typecodes["Float"], "O", "U", "S", ">i4"])
def test_every_real_dtype_is_read_without_overflow(dtype):
    values = np.array([127, 1, 127, 100]).astype(dtype)
    values.flags.writeable = False
    assert cvar(values, delta="1/4") == 118
    assert cvar(values, np.array([0, 0, 0, 1]).astype(dtype), delta=0, reward=True) == 100


def test_booleans_in_an_array_are_zeros_and_ones():
    assert cvar(np.array([True, False, False, False]), delta="1/2") == F(1, 2)


@pytest.mark.parametrize("dtype", ["complex", "m8[ns]", "m8[D]", "M8[D]", "i4,i4"])
def test_other_dtypes_are_refused(dtype):
    with pytest.raises(InputError, match="real numbers"):
        cvar(np.ones(2, dtype=dtype), delta=0)


def test_a_masked_entry_is_not_read_as_its_hidden_value():
    for values in ([1, 2], [True, False]):
        with pytest.raises(InputError, match=r"values\[1\]"):
            cvar(np.ma.array(values, mask=[False, True]), delta=0)
