"""Marks, definitions, macros, files and encodings."""

import os

import pytest

from certify.kernel.errors import PastLimit

ONE = "% certify:\n\\[ 1 < 2 \\]\n"


def marked(formula, comment=""):
    return f"% certify: {comment}\n\\[ {formula} \\]\n"


@pytest.mark.parametrize(
    ("preamble", "use"),
    [
        (r"\newcommand{\f}[2]{#1 + #2}", r"\f{x}{2}"),
        (r"\newcommand*\f[2][x]{#1 + #2}", r"\f2"),
        (r"\newcommand{\f}[2][y]{#1 + #2}", r"\f[x]{2}"),
        (r"\newcommand{\f}{y}\renewcommand{\f}{x}\providecommand{\f}{z}", r"\f + 2"),
        (r"\def\f(#1,#2){#1 + #2}", r"\f(x,2)"),
        (r"\def\g{x}\let\f=\g\def\g{y}", r"\f + 2"),
        (r"\def\g{x}\edef\f{\g}\def\g{y}", r"\f + 2"),
        (r"\def\f{x}{\def\f{y}}\begin{proof}\def\f{z}\end{proof}", r"\f + 2"),
        (r"\def\f{x}$\def\f{y}$$a$ $$\def\f{z}\text{$b$}$$ \[\def\f{w}\]", r"\f + 2"),
        (r"\def\f{y}\expandafter\def\csname f\endcsname{x}", r"\f + 2"),
        (r"\def\f{y}\csdef{f}{x}", r"\f + 2"),
        (r"\def\f{y}{\gdef\f{x}}", r"\f + 2"),
        (r"\def\f{y}\AtBeginDocument{\def\f{x}}", r"\f + 2"),
        (r"\def\make#1{\def\f##1{#1 + ##1}}\make{x}", r"\f{2}"),
        (r"\NewDocumentCommand{\f}{O{x} m}{\ensuremath{#1 + #2}\xspace}", r"\f{2}"),
        (r"\newif\iflong\longtrue\iflong\def\f{x}\else\def\f{y}\fi", r"\f + 2"),
        (r"\def\f{x}\iffalse\ifx\a\b\fi\def\f{y}\fi % \def\f{z}", r"\f + 2"),
        ("\\def\\f{%\n  x}\\def\\unused{\\unused}\\unused", r"\f + 2"),
    ],
)
def test_macros(texts, preamble, use):
    assert texts(f"{preamble}\n" + marked(f"{use} > 0", "x > 0")) == ["x+2>0"]


@pytest.mark.parametrize(
    ("preamble", "use", "meaning"),
    [
        (r"\DeclareMathOperator{\erf}{erf}", r"\erf(x)", r"\operatorname{erf}(x)"),
        (r"\DeclarePairedDelimiter\abs{\lvert}{\rvert}", r"\abs*{x} + \abs[\big]{x}", "|x| + |x|"),
        (r"\let\old\sqrt\renewcommand{\sqrt}[1]{\old{#1 + 1}}", r"\sqrt{x}", r"\sqrt{x + 1}"),
        (r"\def\a{x + 1}\def\b{x + 2}", r"\frac\a\b", r"\frac{x + 1}{x + 2}"),
        (r"\def\h{1 - x}", r"2\h", "21 - x"),
    ],
)
def test_a_macro_means_what_it_prints(texts, preamble, use, meaning):
    expected = texts(marked(f"{meaning} > 0", "x > 0"))
    assert texts(f"{preamble}\n" + marked(f"{use} > 0", "x > 0")) == expected and expected[0][0] != "!"


@pytest.mark.parametrize(
    "text",
    [
        "\\def\\be{\\begin{equation}}\\def\\ee{\\end{equation}}\n% certify:\n\\be 1 < 2 \\ee",
        "\\newcommand{\\eq}[1]{\\[#1\\]}\n% certify:\n\\eq{1 < 2}",
        "\\newenvironment{eq}{\\begin{equation}}{\\end{equation}}\n% certify:\n\\begin{eq} 1 < 2 \\end{eq}",
        "\\newcommand{\\new}[1]{{\\color{red}#1}}\\new{\n" + ONE + "}",
        "%% Certify:\n\n\\[ 1 < 2 \\]",
        "\\begin{equation} % certify:\n 1 < 2 \\end{equation}",
        "It costs \\$5, or 5\\% % certify:\n\\[ 1 < 2 \\]",
        "$a$$b$ \\[ 3 < 2 \\]\n" + ONE + "\\[ 4 < 2 \\]",
        "% certify is run on this file\n% verify: by hand\n" + ONE,
    ],
)
def test_ways_to_mark_a_display(texts, text):
    assert texts(text) == ["1<2"]


@pytest.mark.parametrize(
    "hidden",
    [
        "\\begin{verbatim}\n@\\end{verbatim}\n",
        "\\begin{comment}\n@\\end{comment}\n",
        "\\excludecomment{draft}\\begin{draft}\n@\\end{draft}\n",
        "\\iffalse\n@\\fi\n",
        "\\if0\n@\\fi\n",
        "\\newcommand{\\cut}[1]{}\\cut{\n@}\n",
        "\\verb|% certify:| \\[ 3 < 2 \\] \\url{a%20b}\n",
        "5\\% certify:\n\\[ 3 < 2 \\]\n",
        "% % certify:\n% \\[ 3 < 2 \\]\n",
    ],
)
def test_what_tex_would_not_set_is_not_checked(texts, hidden):
    false = marked("3 < 2")
    assert texts(hidden.replace("@", false) + ONE + "\\end{document}\n" + false) == ["1<2"]


@pytest.mark.parametrize(
    ("text", "line", "fault"),
    [
        ("% certfy: x > 0\n\\[ x > 0 \\]", 1, "not understood"),
        ("% certify x > 0\n\\[ x > 0 \\]", 1, "not understood"),
        ("% certify lets: c = 1", 1, "not understood"),
        ("% certify skip: left over", 1, "no display follows"),
        ("% certify:\nOnly words.\n\n\\[ 3 < 2 \\]", 1, "no display follows"),
        ("% certify:\n\\section{Next}\n\\[ 3 < 2 \\]", 1, "no display follows"),
        ("\\[ 3 < 2 % certify skip\n \\]", 1, "no '% certify:' above"),
        ("% certify:\n\\[ 3 < 2", 2, "not closed"),
        ("% certify let: c", 1, "a definition is written"),
        ("\\def\\a{\\a}\n% certify:\n\\[ \\a < 2 \\]", 3, "limit"),
        ("\\def\\a#1{\\a{#1#1}}\n% certify:\n\\[ \\a{x} < 2 \\]", 3, "limit"),
        ("\\def\\a{\\edef\\b{\\a}}\n% certify:\n\\[ \\a < 2 \\]", 3, "limit"),
        ("\\def\\a#1{#1#1}\n% certify:\n\\[ " + "\\a{" * 40 + "x" + "}" * 40 + " < 2 \\]", 3, "limit"),
        ("\\def\\a{\\a}\n% certify: x > \\a\n\\[ x < 2 \\]", 2, "limit"),
        ("\\ifx\\b\\c\\def\\a{1}\\else\\def\\a{3}\\fi\n% certify:\n\\[ \\a < 2 \\]", 3, "only TeX can decide"),
        ("\\def\\a{1}\\iftoggle{b}{\\def\\a{3}}{}\n% certify:\n\\[ \\a < 2 \\]", 3, "only TeX can decide"),
        ("\\def\\a{1}\\appto\\a{0}\n% certify:\n\\[ \\a < 2 \\]", 3, "is changed by"),
        ("\\input{absent}", 1, "there is no file absent.tex"),
        ("\\input{../outside}", 1, "outside the paper's folder"),
        ("\\input{link}", 1, "outside the paper's folder"),
        ("\\input{OUTSIDE}", 1, "outside the paper's folder"),
    ],
)
def test_a_fault_has_its_line_and_stops_nothing_else(read, write, text, line, fault):
    outside = write(marked("5 < 2"), "../outside.tex").resolve()
    os.symlink(outside, "link.tex")
    bad, good = read(text.replace("OUTSIDE", str(outside)) + "\n\n" + ONE)
    assert bad.place.line == line and fault in bad.fault
    assert (good.text, good.fault) == ("1 < 2", "")


@pytest.mark.parametrize("text", ["\\iffalse\n", "\\begin{verbatim}\n"])
def test_what_hides_the_rest_of_a_file_is_a_fault(texts, text):
    assert [found[0] for found in texts(ONE + text + ONE)] == ["1", "!"]


def test_a_document_is_limited_as_a_whole(read, monkeypatch):
    monkeypatch.setattr("certify.manuscript.expansion.MAX_EXPANSIONS", 100)
    with pytest.raises(PastLimit, match="limit of 100 tokens"):
        read("\\def\\a{x + y}" + "\\a" * 50)


def test_files_are_read_in_place(read, write):
    write("\\newcommand{\\two}{2}\\endinput\\def\\two{0}", "own.sty")
    write("\n" + marked("1 < \\two") + "\\input{parts/b}\\input{parts/a}", "parts/a.tex")
    write(marked("0 < \\two"), "parts/b.tex")
    write("\\documentclass[paper]{subfiles}\\begin{document}\n" + ONE + "\\end{document}", "c.tex")
    found = read("\\usepackage{amsmath,own}\\include{parts/a}\\subfile{c}\n% certify skip\n\\input xy\n" + ONE)
    assert [str(r.place) for r in found] == [
        "parts/a.tex:3",
        "parts/b.tex:2",
        "parts/a.tex:4",
        "c.tex:3",
        "paper.tex:5",
    ]
    assert [r.text for r in found[:2]] == ["1 < 2", "0 < 2"]
    assert ["within itself" in r.fault for r in found] == [False, False, True, False, False]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "latin-1", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, newline):
    text = "% certify: x > 0,\n% y > 0\nHölder à dit\n\\[ 2 × x\n < y \\quad \\text{by Hölder} \\]\n"
    (expected,) = read(text)
    assert not expected.fault and expected.place.line == 5
    assert read(text.replace("\n", newline).encode(encoding)) == [expected]


@pytest.mark.parametrize("comment", ["x > 0,\n% y > 0", "x > 0\n%   y > 0", "x > 0\n% certify: y > 0\n% to do"])
def test_a_comment_on_several_lines(read, comment):
    assert read(marked("x < y", comment))[0].domain == ("x in (0, inf)", "y in (0, inf)")


def test_a_definition_holds_until_the_next(read):
    text = "% certify let: c = 1; d = 5\n\\section{A}\n" + marked("c < 2") + "% certify let: c = 3\n" + marked("c < d")
    assert [r.let for r in read(text)] == [("c = 1",), ("c = 3", "d = 5")]


def test_a_later_range_makes_a_variable_of_a_defined_name(read):
    for comment in ("c > 0", r"c \in (0, \infty)"):
        _, free, again = read("% certify let: c = 2\n" + marked("c > 1") + marked("c > 1", comment) + marked("c > 1"))
        assert (free.let, free.domain, again.let) == ((), ("c in (0, inf)",), ("c = 2",))


def test_a_definition_is_not_silently_changed_by_another(texts):
    (found,) = texts("% certify let: c = 1, d = 2c\n% certify let: c = 3\n" + marked("d < 3"))
    assert "define d again" in found


def test_an_unreadable_definition_ends_the_one_before(texts):
    _, found = texts("% certify let: c = 1\n% certify let: c = \\nonsense\n" + marked("c < 3"))
    assert "paper.tex:2 cannot be read" in found


def test_a_display_can_be_the_definition(read):
    (found,) = read("% certify let:\n\\[ f(x) \\coloneqq x^2. \\]\n" + marked("f(2) = 4"))
    assert (found.text, found.let) == ("f(2) = 4", ("f(x) = x^2",))


@pytest.mark.parametrize(
    ("lets", "let"),
    [
        ("r(x) = 1\n% certify let: s = 2", "s = 2"),
        ("r = 1, s = r^2", "s = r^2"),
        ("r = s\n% certify let: s = r^2", "s = r^2"),
    ],
)
def test_a_name_from_an_earlier_section_is_free_again(read, lets, let):
    _, found = read(f"% certify let: {lets}\n" + ONE + marked("s > r", "r > 1"))
    assert (found.domain, found.let, found.fault) == (("r in (1, inf)",), (let,), "")


def test_the_two_epsilons_are_not_taken_for_one(read):
    assert "one name" in read(marked(r"\varepsilon > 0", r"\epsilon > 0"))[0].fault


def test_a_part_that_stands_alone_does_not_end_the_paper(texts, write):
    write("\\documentclass{standalone}\\begin{document}\\end{document}", "figure.tex")
    write("\\ifx\\whole\\undefined\\end{document}\\fi", "part.tex")
    assert texts("\\begin{document}\\input{figure}\\input{part}\n" + ONE) == ["1<2"]


def test_a_mark_reaches_the_display_that_its_formula_leads_up_to(texts):
    assert texts("% certify:\n$1 < 2$ gives \\[ 2 < 3 \\] and \\[ 5 < 2 \\]") == ["1<2", "2<3"]
    assert texts("% certify:\n$1 < 2$. Next, \\[ 5 < 2 \\]") == ["1<2"]


def test_a_mark_reaches_all_subequations(texts):
    inside = r"\begin{subequations}\[ 1 < 2. \] and \[ 2 < 3 \]\end{subequations}"
    assert texts(f"% certify:\n{inside} \\[ 5 < 2 \\]") == ["1<2", "2<3"]


def test_for_all_frees_a_name_that_was_just_defined(read):
    (found,) = read("% certify let: c = 2\n" + marked(r"1 < c \quad \text{for all } c > 0"))
    assert (found.domain, found.let) == (("c in (0, inf)",), ())


def test_the_mark_of_a_display_that_is_commented_out_narrows_no_other(read):
    stray, found = read("% certify: x < 1\n% \\[ x < 2 \\]\n" + marked("x^2 < x", "x > 0"))
    assert stray.fault and found.domain == ("x in (0, inf)",)


def test_a_definition_in_an_undecided_branch_holds_only_there(texts):
    inside, after = texts("\\ifdefined\\full\n% certify let: c = 2\n" + marked("1 < c") + "\\fi\n" + marked("1 < c"))
    assert inside == "1<c" and "only TeX can decide" in after
