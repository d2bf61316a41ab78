"""How a display is cut into links, and which domain each gets."""

import pytest

from certify import check

ALL = "% certify: a > 0, b > 0, c > 0, d > 0\n"


def align(body, comment=ALL):
    return f"{comment}\\begin{{align*}}\n{body}\n\\end{{align*}}\n"


@pytest.mark.parametrize(
    "display",
    [
        r"\[ a < b \le c. \]",
        r"$$a < b \le c,$$",
        r"$a < b \le c$",
        r"\(a < b \le c\)",
        r"\begin{equation}\label{x} a < b \le c \tag{$*$} \end{equation}",
        r"\begin{equation*}\begin{split} a &< b \\ &\le c \end{split}\end{equation*}",
        r"\[\begin{aligned}[t] a &< b \\[2pt] &\le c \\ \end{aligned}\]",
        r"\begin{align} a <{}& b \nonumber \\* \le{}& c \qedhere \end{align}",
        r"\begin{eqnarray*} a &<& b \\ &\le& c \end{eqnarray*}",
        r"\begin{alignat}{2} a &< b && \\ &\le c \end{alignat}",
        r"\begin{flalign} && a &< b & \\ && &\le c & \end{flalign}",
        r"\begin{gather} a < b \\ b \le c \end{gather}",
        r"\begin{multline} a < \\ < b \\ \le c \end{multline}",
        r"\begin{subequations}\begin{align} & a \\ &\quad < b \\ &\quad \le c \end{align}\end{subequations}",
        r"\[ \boxed{a \overset{(i)}{<} b} \stackrel{\eqref{x}}{\le} c \text{.} \]",
        r"\[ a < b, \quad b \le c \]",
        r"\[ a < b \text{, and } b \le c \quad \square \]",
        r"\[ {a < b \le c}. \]",
        r"$$ a < b \le c \eqno(2.1) $$",
        r"\begin{IEEEeqnarray}{rCl} a &<& b \IEEEeqnarraynumspace \\ &\le& c \end{IEEEeqnarray}",
        r"\[ a < b \qquad\text{and}\qquad b \le c \]",
        r"\begin{align} a &< b & b &\le c \end{align}",
        "Since $a$ is small,\n\\[ a < b \\le c \\]",
    ],
)
def test_layouts_give_the_same_links(texts, display):
    assert texts(ALL + display) == ["a<b", "b<=c"]


@pytest.mark.parametrize(
    ("body", "links"),
    [
        (r"a &= b \\ &\quad - c \\ &\le d", ["a=b-c", "b-c<=d"]),
        (r"a &= b \\ &\phantom{=} + c \le d", ["a=b+c", "b+c<=d"]),
        (r"a &= b \\ &\quad - c \le d", ["a=b-c", "b-c<=d"]),
        (r"a &= b \\ -c &\le d", ["a=b", "-c<=d"]),
        (r"a &= b + \\ & c", ["a=b+c"]),
        (r"a &= 2\left( b \right. \\ & \left. + c \right)", ["a=2*(b+c)"]),
        (r"a &= 2\bigl( b \\ & + c \bigr)", ["a=2*(b+c)"]),
        (r"a &= b & c &= d \\ &< 1 & &< 2", ["a=b", "c=d", "b<1", "d<2"]),
        (r"a < b \text{ or } c < d", ["a<borc<d"]),
        (r"a \le 2 \text{ by Lemma 1 } - 5", ["a<=2-5"]),
        (r"a \le 1 \text{ by (3)}, a^2 \le 0", ["a<=1", "a^2<=0"]),
        (r"a &\le 2 \\ &\quad (1 - \text{OPT})", ["a<=2*(1-OPT)"]),
        (r"a &= b & -c &= d", ["a=b", "-c=d"]),
        (r"a \not= b", ["a!=b"]),
    ],
)
def test_rows_continue_or_start_a_statement(texts, body, links):
    assert texts(align(body)) == links


@pytest.mark.parametrize(
    "body",
    [
        r"a &= b - \\ & - c",
        r"& a \le b \\ & -c \le d",
        r"a, b \le c",
        r"a \le b \quad (c + 1)",
        r"a \le b \quad \text{for } c > 1, \quad a + b < 1",
        r"a \le b \quad \text{a.e.}",
        r"a \le b \quad \text{is false}",
        r"a &\le b && \text{(eventually)}",
        r"a &\le b && \text{otherwise}",
        r"a &\le b && \text{by Lemma 1, if $c > 1$}",
        r"a \le b \quad \text{for large } a",
        r"a \le b \quad \text{as } a \to 0",
        r"a \le b \tag{if $a < 1$}",
        r"a \overset{a \to 0}{=} b",
        r"a \approx b",
        r"a \le b \text{ by (3), and } a \le 0",
        r"a \le b \text{ for } a > 2 \text{ and for } a < 3",
        r"0 \le a \vee 2 \le 1",
        r"a &\le 2 &&- b &&\le 3",
        r"a \le 2 \\ - b \le 3",
        r"a \le b \quad \text{by Lemma 2, so } a \le 0",
        r"a \le b, \quad a \le 1",
        r"a &\le b & a &\le 1",
        r"a \le b \quad \text{for all } a > -1",
        r"a \le b \quad \forall a \in \mathbb{R}",
        r"a + b",
        "",
    ],
)
def test_what_is_in_doubt_is_refused(read, body):
    (reading,) = read(align(body).replace("\n\n", "\n"))
    assert reading.fault


def test_each_link_has_the_line_of_its_relation(read):
    assert [r.place.line for r in read(align("a\n &= b \\\\ % no\n &\\quad + c \\\\\n &< d"))] == [4, 6]


def test_an_unreadable_side_costs_only_its_own_links(texts):
    first, second = texts(align(r"\mathbb{E}[X] &\le a \\ &< b"))
    assert first.startswith("!") and second == "a<b"


def test_remarks_are_kept_to_be_shown(read):
    found = read(align(r"a &< b && \text{by Lemma 2} \\ \intertext{Next,} &< c && (\text{Jensen})"))
    assert [(r.remarks, r.fault) for r in found] == [(("by Lemma 2",), ""), (("Next,", "Jensen"), "")]


def test_text_between_rows_may_open_a_case(read):
    assert [bool(r.fault) for r in read(align(r"a &< b \intertext{and if $a > 1$,} &< c"))] == [False, True]


@pytest.mark.parametrize(
    "body",
    [
        r"0 < x < 2x \quad \text{for all } x > 0.",
        r"0 < x < 2x \quad \text{for all $x > 0$.}",
        r"0 < x < 2x, \qquad x \in (0, \infty)",
        r"0 < x < 2x \quad (x > 0)",
        r"0 < x < 2x \ \ \forall\, x > 0",
        r"\forall x > 0: \quad 0 < x < 2x",
        r"\text{if } x > 0 \text{ then } 0 < x < 2x",
        r"x > 0 \implies 0 < x < 2x",
        r"0 &< x \\ &< 2x && \text{for } x > 0",
        r"0 &< x && \text{for } x > 0 \\ &< 2x",
        r"0 &< x \\ x &< 2x \\ & \text{whenever } x > 0",
    ],
)
def test_a_domain_in_the_display(read, body):
    assert [r.domain for r in read(align(body, "% certify:\n"))] == [("x in (0, inf)",)] * 2


@pytest.mark.parametrize("domain", [r", \quad 0 < x < 1", r"\quad \forall x \in (0, 1)"])
@pytest.mark.parametrize("comment", ["0 < x < 1", r"x \in (0, 1)", r"x \in \mathbb{R}"])
def test_a_display_may_repeat_or_complete_its_comment(write, domain, comment):
    assert check(write(align(f"x^2 < x {domain}", f"% certify: {comment}\n"))).exit_code == 0


@pytest.mark.parametrize("condition", [r"\text{if } x > 1", "(x > 1)"])
def test_a_condition_on_a_row_narrows_no_other(read, condition):
    found = read(align(r"0 &< x \\ &< x^2 && " + condition, "% certify: x > 0\n"))
    assert [r.domain for r in found] == [("x in (0, inf)",), ("x in (1, inf)",)]


def test_each_statement_has_its_own_domain(read):
    found = read(align(r"x^3 > 0 \text{ if } x > 0 \quad\text{and}\quad x^3 < 0 \text{ if } x < 0", "% certify:\n"))
    assert [r.domain for r in found] == [("x in (0, inf)",), ("x in (-inf, 0)",)]


def test_an_equivalence_is_checked_both_ways(read):
    found = read(align(r"a^2 < 4 \iff 3a < 6"))
    assert {(r.text.replace(" ", ""), r.domain[-1].replace(" ", "")) for r in found} == {
        ("a^2<4", "3*a<6"),
        ("3*a<6", "a^2<4"),
    }


def test_a_link_keeps_the_ranges_that_bear_on_it(read):
    (reading,) = read(align("x < 1", "% certify: x > 0, y > 0, x + y < 1, z > 0\n"))
    assert [part[0] for part in reading.domain] == ["x", "y", "x"]


def test_comments_on_a_row(read):
    body = "a &= Z \\\\ % certify skip: defines a\n% certify hint: split b at 1\n &< b \\\\\n &< c % certify: c > 2"
    first, second, third = read(align(body))
    assert (first.skipped, second.skipped, third.skipped) == ("defines a", "", "")
    assert (second.hints, third.hints) == (("split b at 1",), ())
    assert "c in (2, inf)" in third.domain


def test_skipping_a_rounded_value_leaves_the_rest_of_its_row(read):
    assert [bool(r.skipped) for r in read(align(r"a = \pi \approx 3.14 % certify skip"))] == [False, True]


def test_a_limit_with_the_authors_own_arrow(texts):
    arrow = "\\newcommand{\\up}{\\mathrel{\\mkern-1.5mu{\\uparrow}}}\n% certify:\n"
    assert texts(align(r"\lim_{x \up 1} x = 1", arrow)) == ["limit(x,x,1,left)=1"]


def test_a_bound_on_another_name_is_a_claim_and_no_domain(texts):
    assert texts(align(r"a < b, \quad z = 5")) == ["a<b", "z=5"]


def test_a_display_defines_a_new_name_and_checks_an_old_one(read):
    (new,) = read(align(r"y := a^2, \quad y > 0"))
    assert (new.text, new.let) == ("y > 0", ("y = a^2",))
    old, _ = read("% certify let: y = a\n" + align(r"y := a^2 > 0"))
    assert (old.text, old.let) == ("y = a^2", ("y = a",))


def test_membership_is_a_claim(write):
    assert check(write(align(r"\frac{1}{1 + a} \in (0, 1)"))).exit_code == 0
    assert check(write(align(r"\frac{2}{1 + a} \in (0, 1)"))).exit_code == 1


def test_an_unreadable_condition_costs_only_its_row(read):
    assert [bool(r.fault) for r in read(align(r"a &< b && \text{if $b$ is large} \\ &< c"))] == [True, False]


def test_a_hypothesis_stays_with_its_own_statement(read):
    found = read(align(r"a > 2 \implies a^2 > 1, \qquad a^3 > 1"))
    assert [r.domain for r in found] == [("a in (2, inf)",), ("a in (0, inf)",)]


def test_a_condition_set_as_the_equation_number_is_not_dropped(texts):
    (text,) = texts(ALL + r"$$ a < a + b \eqno (b > -5) $$")
    assert "may restrict the claim" in text


def test_the_upper_end_of_a_sum_is_an_integer_unless_the_comment_says_otherwise(read):
    display = "\n" + r"\[ \sum_{k=1}^{n} k \le n^2 \]"
    assert [list(r.domain) for r in read(r"% certify: n \ge 1" + display)] == [["n in 1..inf"]]
    assert [list(r.domain) for r in read(r"% certify: real n \ge 1" + display)] == [["n in [1, inf)"]]


def test_mathematics_between_rows_is_not_dropped(texts):
    assert "noalign" in texts(align(r"a &< b \\ \noalign{\hbox{if $a < 1$}} &\le c"))[0]
