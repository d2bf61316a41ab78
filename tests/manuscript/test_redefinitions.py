"""A macro means what it would mean to TeX at that place, or is refused."""

import pytest

CLAIM = "\n% certify:\n\\[ 1 < \\c \\]\n"


@pytest.mark.parametrize(
    "before",
    [
        r"\def\c{0} $\def\c{2}$",
        r"\def\c{0} $$\def\c{2}$$",
        r"\def\c{0} $a$$\def\c{2}$",
        r"\def\c{0} \[\def\c{2} \text{$a$} \]",
        r"\def\c{0} \bgroup\def\c{2}\egroup",
        r"\def\c{2} {>{$}c \gdef\c{0}}",
        r"\def\c{2} \expandafter\def\csname c\endcsname{0}",
        r"\def\c{2} \csdef{c}{0}",
        r"\def\c{2} \def\z{0} \RenewCommandCopy{\c}{\z}",
        r"\def\c{2} \RenewExpandableDocumentCommand\c{}{0}",
        r"\newif\ifa {\atrue} \def\c{\ifa 2\else 0\fi}",
        r"\newif\ifa {\global\atrue} \def\c{\ifa 0\else 2\fi}",
        r"\newif\ifa \setboolean{a}{true} \def\c{\ifa 0\else 2\fi}",
        r"\newif\ifa \booltrue{a} \def\c{\ifa 0\else 2\fi}",
        r"\newif\ifa \def\c{0} \iffalse \ifa{}\fi \def\c{2} \fi",
    ],
)
def test_the_definition_in_force(texts, before):
    assert texts(before + CLAIM) == ["1<0"]


@pytest.mark.parametrize("change", [r"\appto\c{-5}", r"\pgfmathsetmacro{\c}{0}", r"\newif\ifa\unless\ifa\def\c{0}\fi"])
def test_a_change_that_is_not_followed_is_refused(texts, change):
    (text,) = texts(r"\def\c{2}" + change + CLAIM)
    assert text.startswith(r"!\c is ")


@pytest.mark.parametrize(
    "opening",
    [
        r"\def\blind{0}\if0\blind",
        r"\newif\ifa\ifdefined\full\let\ifa\iftrue\else\let\ifa\iffalse\fi\ifa",
        r"\newif\ifa\ifdefined\full\atrue\fi\ifa",
    ],
)
def test_a_branch_that_may_be_set_is_checked(texts, opening):
    assert texts(r"\def\c{0}" + opening + CLAIM + r"\fi") == ["1<0"]
