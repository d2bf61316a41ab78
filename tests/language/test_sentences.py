"""Claims as people type and paste them. Each case is `typed  ==>  reading`, or `typed  =/>  words of the error`."""

from pathlib import Path

import pytest

from certify.kernel.errors import InputError
from certify.language.reading import read_claim

LINES = (Path(__file__).parent / "sentences.txt").read_text(encoding="utf-8").splitlines()


def cases(arrow):
    return [line.replace("⏎", "\n").split(f"  {arrow}  ") for line in LINES if f"  {arrow}  " in line]


@pytest.mark.parametrize(("typed", "reading"), cases("==>"))
def test_a_sentence_is_read(typed, reading):
    assert str(read_claim(typed)[0]) == reading


@pytest.mark.parametrize(("typed", "words"), cases("=/>"))
def test_a_doubtful_sentence_is_refused(typed, words):
    with pytest.raises(InputError) as error:
        read_claim(typed)
    assert words in str(error.value)
