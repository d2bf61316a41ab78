"""Where the wording is pinned, the certificate is written out, so that it does not change with the search."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from certify import prove
from certify.kernel.certificates import statement_of, verify
from certify.language.parser import parse_term
from certify.prover.api import Answer
from certify.report.latex.displays import LINE, Setter, display, width
from certify.report.latex.lemma import lemma_lines

ENCLOSE = {"rule": "enclose"}
STORED = sorted((Path(__file__).parents[1] / "fixtures").glob("format-*/certificates/*.json"))
PREAMBLE = r"\documentclass{article}\usepackage{amsmath,amssymb,amsthm}\newtheorem{lemma}{Lemma}\begin{document}"


def text_of(answer):
    return "\n".join(line for line in lemma_lines(answer) if not line.startswith("%"))


def answer_of(certificate):
    return Answer(certificate.get("verdict", "proved"), statement_of(certificate), "", certificate)


def written(claim, ranges, *proof, given=()):
    statement = {"claim": claim, "for": ranges, "given": list(given)}
    verify(certificate := {"format": 2, "kind": "inequality", "statement": statement, "proof": list(proof)})
    return text_of(answer_of(certificate))


def rewrite(term):
    return {"rule": "rewrite", "to": term}


def monotone(end, **more):
    return {"rule": "monotone", "var": "x", "from": end, **more}


def split(at):
    return {"rule": "split", "var": "x", "at": at, "point": "left"}


def stored():
    certificates = {file.stem: json.loads(file.read_text("utf-8")) for file in STORED}
    return {name: found for name, found in certificates.items() if found["kind"] == "inequality"}


def test_two_cases_read_as_a_person_writes_them():
    case = [rewrite("0"), ENCLOSE, rewrite("x/(1 + x)^2"), ENCLOSE]
    text = written(
        "x/(1 + x) <= log(1 + x)", ["x in (-1, inf)"], split("0"), monotone("hi"), *case, monotone("lo"), *case
    )
    assert text.splitlines() == [
        r"\begin{lemma}\sloppy",
        "For all $x > -1$,",
        r"\[ \frac{x}{1 + x} \le \log(1 + x). \]",
        r"\end{lemma}",
        r"\begin{proof}\sloppy",
        r"Let $f(x) = \log(1 + x) - \frac{x}{1 + x}$.",
        r"We must show that $f(x) \ge 0$.",
        "We distinguish two cases.",
        "",
        r"\emph{Case 1:} $-1 < x \le 0$.",
        r"We have $f'(x) = \frac{x}{(1 + x)^{2}} \le 0$ for $-1 < x < 0$, since $x < 0$.",
        r"As $f$ is nonincreasing on this range and $f(0) = 0$, it follows that $f(x) \ge 0$.",
        "",
        r"\emph{Case 2:} $x > 0$.",
        r"We have $f'(x) = \frac{x}{(1 + x)^{2}} \ge 0$, since $x > 0$.",
        r"As $f$ is nondecreasing on this range and $f(0) = 0$, it follows that $f(x) \ge 0$.",
        "",
        r"Cases 1 and 2 together give $f(x) \ge 0$.",
        r"\end{proof}",
    ]


def test_the_statement_has_every_range_and_condition():
    text = written("0 <= n*x", ["n in 1..inf", "x in (0, 1/2]"], ENCLOSE, given=["x < 1/n or n = 1", "n != 3"])
    statement = text.partition(r"\end{lemma}")[0]
    assert r"For all integers $n \ge 1$ and real $x \in \left(0, \frac{1}{2}\right]$ with" in statement
    assert r"\Bigl(x < \frac{1}{n} \quad\text{or}\quad n = 1\Bigr)" in statement and r"n \ne 3" in statement


def test_a_function_is_given_no_value_where_it_has_none():
    slope = [monotone("lo"), ENCLOSE, ENCLOSE]
    text = written("x^2/x >= 0", ["x in (0, 1]"], rewrite("x"), *slope)
    assert r"\lim_{x \downarrow 0} f(x) = 0" in text and "f(0)" not in text
    assert "f(0) = 0" in written("2*x - x >= 0", ["x in (0, 1]"], rewrite("x"), *slope)


def test_a_computation_is_called_one_and_an_evident_sign_is_not():
    computed = written(
        "x*(1 - x) < 1/2", ["x in [0, 1]"], split("1/2"), split("1/4"), *[ENCLOSE] * 2, split("3/4"), *[ENCLOSE] * 2
    )
    assert "by interval arithmetic on 4 pieces" in computed and r"\texttt{certify}" in computed
    evident = written("x*(1 - x) >= 0", ["x in [0, 1]"], ENCLOSE)
    assert r"since $x \ge 0$ and $1 - x \ge 0$" in evident and "certify" not in evident
    assert "interval arithmetic" in written("exp(x) < 2", ["x in [0, 69/100]"], ENCLOSE)


def test_a_proof_that_is_too_long_says_what_it_leaves_out():
    haves = [{"rule": "have", "term": f"{k}*x", "is": ">= 0"} for k in range(1, 100)]
    steps = [step for have in haves for step in (have, monotone("lo"), ENCLOSE, ENCLOSE)]
    assert "by 397 machine-checked steps that are not shown" in written("x < 2", ["x in [0, 1]"], *steps, ENCLOSE)


def test_names_stay_apart():
    ranges = ["f_1 in [0, 1]", "f1 in [0, 1]", "g in [0, 1]", "x in [0, 1]"]
    text = written("0 <= (f_1 + f1 + g)*x", ranges, monotone("lo"), ENCLOSE, ENCLOSE)
    assert r"\mathit{f\_1} + \mathit{f1} + g" in text and re.search(r"Let\s.*h\(", text)
    assert r"\varGamma  \cdot \Gamma(2)" in written("Gamma*gamma(2) >= 0", ["Gamma in [0, 1]"], ENCLOSE)


def test_a_cited_lemma_is_an_assumption_of_the_statement():
    statement = text_of(answer_of(stored()["rule-cite"])).partition(r"\end{lemma}")[0]
    assert r"Assume that for all $x \ge 0$" in statement and "Then for all real $a, b$" in statement


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("x^2 < 4", "It fails at $x = 2$, where the left side is $4$"),
        ("1/x > 0", r"$\frac{1}{x}$ has no value at $x = 0$"),
    ],
)
def test_a_claim_that_fails_is_no_lemma(claim, words):
    text = text_of(prove(claim, "x in [0, 2]"))
    assert r"It is \emph{not} true that" in text and r"\tag{" in text and words in text
    assert "lemma" not in text and "proof" not in text


def test_an_undecided_claim_is_only_a_comment():
    statement = prove("x >= 0", "x in [0, 1]").statement
    lines = list(lemma_lines(Answer("undecided", statement, "stuck\n\\end{document} near δ")))
    assert "undecided" in lines[0] and all(re.fullmatch("% [ -~]*", line) for line in lines)


def test_a_long_formula_is_broken_and_loses_nothing():
    total = " + ".join(f"sin({k}*x)" for k in range(2, 30))
    setter = Setter("x")
    shown = display(setter.pieces(parse_term(f"x - ({total})/(1 + x) - ({total})")))
    ((letter, part),) = setter.pending
    assert part is parse_term(total) and rf"\frac{{{letter}}}{{1 + x}}" in shown
    assert shown.count(r"\sin") == 28 and re.search(r"- \\bigl\(\\sin\(2.*29\\,x\)\\bigr\)", shown, re.DOTALL)
    assert all(width(line) < LINE + 8 for line in shown.splitlines()[2:-1])


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_lemmas_compile_and_fit_the_page(tmp_path):
    answers = [*map(answer_of, stored().values()), prove("x^2 < 4", "x in [0, 2]"), prove("limit(1/x, x, 0) = 1")]
    answers.append(prove("exp(x_max) >= " + " + ".join(f"x_max^{k}/{k}!" for k in range(1, 16)), "x_max in [0, 1]"))
    lines = [line for answer in answers for line in (*lemma_lines(answer), "")]
    (tmp_path / "a.tex").write_text("\n".join([PREAMBLE, *lines, r"\end{document}"]), "ascii")
    done = subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, capture_output=True, input=b"")
    assert done.returncode == 0 and b"Overfull" not in done.stdout, done.stdout[-2000:]
