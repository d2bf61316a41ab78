"""LaTeX is read as it is printed, or refused."""

import itertools
import random
import subprocess
import sys
from fractions import Fraction

import pytest

from certify.claims.second_opinion import enclose
from certify.kernel.errors import InputError
from certify.language.definitions import read_definitions
from certify.language.latex import LatexError, is_latex, plain_name, require_one_epsilon, to_plain
from certify.language.latex.spellings import SPELLINGS
from certify.language.parser import parse_claim, parse_term
from certify.report.text.formulas import latex_formula

FUNCTIONS = ["f", "g", "p_delta", "F_inv", "u"]
MACROS = read_definitions(("f(x) = x^3", "g(x, y) = x - y", "p_delta(t) = t + 2", "F_inv(t) = 1/t", "u(k) = 1/k^2"))


def table(text):
    return [tuple(part.strip() for part in line.split("=>")) for line in text.strip().splitlines()]


EXPRESSIONS = r"""
\tfrac12 x^2 + \dfrac a b - \nicefrac{-1}{2y} => 1/2*x^2 + a/b - (-1)/(2*y)
\cfrac{1}{1 + \cfrac1x} => 1/(1 + 1/x)
x\frac{a}{b} + \frac1e+1 => x*(a/b) + 1/e + 1
{a + 1 \over b} {n \choose k} \binom n2 => (a + 1)/b*binomial(n, k)*binomial(n, 2)
a \over b + 1 => a/(b + 1)
\sqrt2x + \sqrt[4]{x} + \sqrt[3]8 => sqrt(2)*x + x^(1/4) + 8^(1/3)
2xy \cdot hx \times 3 \div z => 2*x*y*h*x*3/z
a(b + c)\left[x - \Bigl(y - z\Bigr)\right]^2 => a*(b + c)*(x - (y - z))^2
\displaystyle x\,\;\!\ ~y \hspace{1em} + \mkern-2mu \textcolor{red}{z} => x*y + z
\underbrace{x + 1}_{> 0} - y => x + 1 - y
-x^2 + a \cdot -b => -(x^2) + a*(-b)
x^2y + x^{y^z} + {x^y}^z + 10^3 + {10}^2 + x^\frac12 => x^2*y + x^(y^z) + (x^y)^z + 1000 + 100 + x^(1/2)
(k + 1)2^k + n2^n => (k + 1)*2^k + n*2^n
0.25x + 50\% + 2e - 1 => 0.25*x + 1/2 + 2*e - 1
|x - 2|y|| + |x||y| - 2|z| => abs(x - 2*abs(y)) + abs(x)*abs(y) - 2*abs(z)
|2|x| - 1| => abs(2*abs(x) - 1)
\left|x\right|^2 \lvert y \rvert \abs{z} \bigl||x| - 1\bigr| => abs(x)^2*abs(y)*abs(z)*abs(abs(x) - 1)
\lfloor x/2 \rfloor \Big\lceil y \Big\rceil \floor{z} => floor(x/2)*ceil(y)*floor(z)
\sin 2\pi x \cos^2 x + 1 => sin(2*pi*x)*cos(x)^2 + 1
\ln \ln x + \ln\frac{a}{b} + \ln x^2 + \ln n! => log(log(x)) + log(a/b) + log(x^2) + log(n!)
|x|\ln|x| + \ln x \cdot y + \ln x/\ln 2 => abs(x)*log(abs(x)) + log(x)*y + log(x)/log(2)
\log_2 x + \log_{10}(x) + \log_b x + \log_e x => log2(x) + log10(x) + log(x)/log(b) + log(x)
\sin(x)y + {\sin(x)}^2 + \ln{x} + \frac{sin(x)}{x} => sin(x)*y + sin(x)^2 + log(x) + sin(x)/x
\mathrm{e}^{x} \exp\{-x\} \operatorname{erf} x \arctan x => e^x*exp(-x)*erf(x)*atan(x)
\operatorname{arsinh} x + \coth x => asinh(x) + coth(x)
\operatorname{sgn} x => if(x > 0, 1, if(x < 0, -1, 0))
\min\{1, x\} \max\left(x, y, z\right)^2 => min(1, x)*max(x, y, z)^2
[x - 1]^+ + (x)_+^2 + [x]^{+} => max(x - 1, 0) + max(x, 0)^2 + max(x, 0)
\Gamma(x) W(x) W_0(x) W_{-1}(x)^2 \psi^{(2)}(x) => gamma(x)*W(x)*W(x)*Wm1(x)^2*polygamma(2, x)
2n! (n - 1)! n!^2 => 2*n!*(n - 1)!*(n!)^2
f(x)^2 g(x; y) p_\delta(t) F^{-1}(t) => f(x)^2*g(x, y)*p_delta(t)*F_inv(t)
x_1^2 + x^2_1 + c_{\max} + \hat{p}_i + \alpha^*_\delta => x_1^2 + x_1^2 + c_max + p_hat_i + alpha_star_delta
\mathrm{CR} \cdot \text{OPT} \cdot \varepsilon => CR*OPT*epsilon
x² + √x + α·β₁ − ⌊y⌋ + \frac{π}{2} => x^2 + sqrt(x) + alpha*beta_1 - floor(y) + pi/2
\mathbb{1}_{x > 0} + \mathbf{1}\{x \le y\} + [x = 1] => if(x > 0, 1, 0) + if(x <= y, 1, 0) + if(x = 1, 1, 0)
\mathds{1}_{(0, 1]}(2x) => if(0 < 2*x <= 1, 1, 0)
\sum_{k=1}^n \frac1k - \ln n => sum(1/k, k, 1, n) - log(n)
\sum\limits_{k \ge 1} u_k u_{k+1} => sum(u(k)*u(k + 1), k, 1, inf)
\sum_{k \in [n]} k => sum(k, k, 1, n)
\sum_{a < k < b} (-1)^k/k => sum((-1)^k/k, k, floor(a) + 1, ceil(b) - 1)
\sum_{k=1}^n k / \sum_{k=1}^n k^2 => sum(k, k, 1, n)/sum(k^2, k, 1, n)
\sum_{i=1}^n \prod_{1 \le j \le i} 2ij => sum(prod(2*i*j, j, 1, i), i, 1, n)
\int_0^y 1 + f(t)\,{\mathrm{d}} t - y => integral(1 + f(t), t, 0, y) - y
\int_0^\pi \sin x dx \cdot \int_0^1 \mathrm{dx} => integral(sin(x), x, 0, pi)*integral(1, x, 0, 1)
\int_{-\infty}^\infty \frac{x\,dx}{1 + x^4} => integral(x/(1 + x^4), x, -inf, inf)
\int_0^1 \int_0^x \frac{dy}{1 + y}\,dx => integral(integral(1/(1 + y), y, 0, x), x, 0, 1)
\lim_{x \to 0^+} -x\ln x + 1 => limit(-x*log(x), x, 0, right) + 1
\lim_{x \mathrel{\mkern1mu{\uparrow}} 1} x \lim_{x \to -1-} x => limit(x, x, 1, left)*limit(x, x, -1, left)
\lim_{x \to +\infty} e^{-x} => limit(e^(-x), x, inf)
\lim_{n \to \infty} \sin \pi n => limit(sin(pi*n), n, inf, integer)
\lim_{n \to \infty, n \in \mathbb{R}} \sin \pi n => limit(sin(pi*n), n, inf)
\frac{d}{dx}\left(x e^x\right) + x => diff(x*e^x, x) + x
\frac{\partial^2 f(x)}{\partial x^2} => diff(diff(f(x), x), x)
f'(2x) => diff(f(t), t, 2*x)
\begin{cases} x, & \text{if $x < 0$,} \\[2pt] 1 & \text{otherwise.} \\ \end{cases} => if(x < 0, x, 1)
\left\{\begin{array}{ll} x & x < y \\ 1 & y \le x \end{array}\right. => if(x < y, x, 1)
"""


@pytest.mark.parametrize(("tex", "plain"), table(EXPRESSIONS))
def test_expressions(tex, plain):
    assert parse_term(to_plain(tex, FUNCTIONS), MACROS) is parse_term(plain, MACROS)


@pytest.mark.parametrize(
    ("tex", "plain"),
    [
        (r"0 \lt x \leqslant y \le z {=} 1", "0 < x <= y <= z = 1"),
        (r"x \geq y \overset{(a)}{>} z ≥ 1", "x >= y > z >= 1"),
        (r"x \neq 0 \text{ or } y \not= 0", "x != 0 or y != 0"),
        (r"x > 0 \land (y > 0 \lor y \in (-\infty, -1])", "x > 0 and (y > 0 or y <= -1)"),
        (r"n! = 6", "factorial(n) = 6"),
        (r"x \in \left[0, \tfrac12\right)", "x in [0, 1/2)"),
        (r"\delta_1 \in \mathbb Z", "delta_1 in -inf..inf"),
        (r"f(x) \coloneqq x^2", "f(x) = x^2"),
        (r"-\infty", "-inf"),
    ],
)
def test_claims_and_ranges(tex, plain):
    assert to_plain(tex, FUNCTIONS) == plain


AMBIGUOUS = r"""
\sin x/2 => \sin(x /2) => (\sin x) /2
1/2x => (1/2) x => 1/(2 x)
a/bc => (a/b) c => a/(b c)
\sin^{-1} x => (\sin x)^{-1} => \arcsin
\ln(x)^2 => (\ln(x))^2 => \ln((x)^2)
\ln 2 x => \ln(2 x) => (\ln 2) x
\ln{2}x => \ln({2} x) => (\ln {2}) x
{\sin x}y => \sin(x y) => (\sin x) y
\sin{x}^2 => (\sin{x})^2 => \sin({x}^2)
\ln(1 + x)(1 - x) => \ln(1 + x) \cdot (1 - x) => \ln((1 + x) (1 - x))
\sin x\,e^x => \sin(x e^x) => (\sin x) e^x
\ln\frac{a}{b} x => \ln(\frac{a}{b} x) => (\ln \frac{a}{b}) x
\ln \sin x \cos x => \ln(\sin x \cos x) => (\ln \sin x) \cos x
\cos(2n + 1)x => \cos(2n + 1) \cdot x => \cos((2n + 1) x)
2\frac12 => 2 + \frac12 => 2 \cdot \frac12
x \cdot -2\frac{1}{3} => 2 + \frac{1}{3} => 2 \cdot \frac{1}{3}
1\,500 => 1500 => 1 \cdot 500
2{3} => 2{3} => 2 \cdot {3}
x^12 => x^{12} => x^{1} \cdot 2
\int_0^12x\,dx => ^{12} => ^{1} \cdot 2
\log_10 x => \log_{10} => \log_{1} \cdot 0
e^2x => e^{2} x => e^{2 x}
x2 => x_{2} => x \cdot 2
2^n! => (2^n)! => 2^{n!}
x - {y + 1} => (y + 1) => no braces
1/{2 \cdot x} => (2 \cdot x) => no braces
{2x}^2 => (2x)^2 => 2x^2
|a|b|c| => \lvert a\lvert b\rvert c\rvert => \lvert a\rvert b\lvert c\rvert
[x/2] => (x/2) => \lfloor x/2 \rfloor
\sum_{k=1}^n k + 1 => \sum_{k=1}^n (k + 1) => (\sum_{k=1}^n k) + 1
\sum_{k=1}^n k^2 + k => take in this k => leave it out
\lim_{x \to 0} x^2 + x => take in this x => leave it out
\int_0^1 dx/x => take in this x => leave it out
\prod_{k=1}^n k/2 => \prod_{k=1}^n (k/2) => before 2
1/\sum_{k=1}^n k \cdot x => \sum_{k=1}^n (k \cdot x) => before x
\frac{d}{dx}(x^2) x => \frac{d}{dx} ((x^2) x) => before x
n!=1 => n! = m => n \ne m
"""


@pytest.mark.parametrize(("tex", "one", "other"), table(AMBIGUOUS))
def test_both_readings_are_named(tex, one, other):
    with pytest.raises(LatexError, match="ambiguous") as error:
        to_plain(tex)
    assert one in error.value.reason and other in error.value.reason


REFUSED = r"""
1 \pm x => \pm => two readings
x \approx 1 => \approx => no exact claim
1 + \dots + n => \dots => guessed
x + O(x^2) => O( => no exact claim
x + \foo y => \foo => unknown command \foo
1 + h(x, y) => h( => unknown function h
1 + \operatorname{Li}(x) => \operatorname => unknown function Li
x < 1,000 => , => thousands
\max(1{,}500, x) => {,} => thousands
\max(1,000, x) => 000 => thousands
x < 1e-3 => 1e => ambiguous
e^-x => - => braces
x^y^z => ^z => second script
f^2(x) => f => iterate
n!! => ! => double factorial
\sum_{k=1}^n a_k => a_k => depends on k
\int_0^1 a_{2t+1}\,dt => a_ => depends on t
\sum_k k => k k => write the range
\int x\,dx => \int => with its range
\int_0^1 x => \int => no dx
\int_0^1 x\,dF(x) => (x) => before the differential
\int_0^1 x d y\,dx => dx => two differentials
\frac{dy}{dx} => \frac => not defined in terms of x
\frac{1}{2}^2 => \frac => whole fraction
x \quad (1) => (1) => wide space
(x] => ] => does not close
x|_{x=0} => | => no partner
\epsilon < \varepsilon => \varepsilon => one name
\mathrm{pi} + x_{hat} => \mathrm => write \pi
x_{hat} => {hat} => cannot be a script
x_{mu} => {mu} => cannot be a script
x \text{ is even} => is => cannot read 'is'
50% => % => comment
"""


@pytest.mark.parametrize(("tex", "place", "reason"), table(REFUSED))
def test_refusals_say_where_and_why(tex, place, reason):
    with pytest.raises(LatexError) as error:
        to_plain(tex, FUNCTIONS)
    assert reason in error.value.reason
    assert tex[error.value.offset :].startswith(place)
    assert str(error.value).startswith(f"column {error.value.offset + 1}: ")


def test_distinct_symbols_have_distinct_names():
    stems = ["x", "X", r"\hat x", r"\bar{x}", r"\underline x", r"\mathbf x", r"\mathrm{x}", r"\phi", r"\varphi"]
    marks = ["", "'", "''", "^*", "^{a}", "^{a,b}", "^{(1)}", "^{-1}", "^+"]
    indices = ["1", "12", "1,2", "a", "ab", "a,b", "a_b", "a^b", "a^*", "a'", r"\hat a", "*", "+", "-1", "a+1", "a_b+1"]
    indices += ["a_{b+1}", "(1)", r"\alpha", r"\max"]
    subscripts = ["", *(f"_{{{index}}}" for index in indices)]
    symbols = ["".join(parts) for parts in itertools.product(stems, subscripts, marks)]
    names = set(map(plain_name, symbols))
    assert len(names) == len(symbols)
    assert all(parse_term(name).name == name for name in names)


@pytest.mark.parametrize("tex", ["xy", "x^2", "e^x", "2", r"\sin", r"\mathrm{inf}", "f(x)"])
def test_what_is_no_name(tex):
    with pytest.raises(LatexError):
        plain_name(tex)


def test_the_names_in_use_settle_a_reading():
    assert to_plain(r"\alpha(\delta)") == "alpha*delta"
    assert to_plain(r"\alpha(\delta)", ["alpha"]) == "alpha(delta)"
    assert to_plain(r"\Gamma(x)", variables=["Gamma"]) == "Gamma*x"
    assert to_plain(r"a^\mu", constants=["a_sup_mu"]) == "a_sup_mu"
    assert to_plain(r"\sum_{k=1}^n a_k^2", constants=["a_k"]) == "sum(a_k^2, k, 1, n)"
    assert to_plain("a_n", variables=["n", "a_n"]) == "a_n"
    for tex, variables in [("a_n", ["n"]), (r"\sum_{k=1}^n a_k", ["a_k"]), ("ln(x)", "ln"), ("a^b", ["a", "a_sup_b"])]:
        with pytest.raises(LatexError):
            to_plain(tex, variables=variables)
    with pytest.raises(LatexError):
        require_one_epsilon(r"\epsilon < 1 \quad \varepsilon > 0")


def value(plain, **point):
    found = enclose([parse_term(plain)], {name: Fraction(number) for name, number in point.items()}, 100)
    return found and found[0]


def is_near(found, number):
    return found is not None and found.lo - Fraction(1, 10**20) <= number <= found.hi + Fraction(1, 10**20)


def test_a_variable_gamma_does_not_hide_the_function():
    assert is_near(value(to_plain(r"\Gamma(x)", variables=["gamma"]), x=5), 24)
    assert "gamma(" not in to_plain(r"\Gamma(x)", variables=["gamma"]) + to_plain(r"\gamma \Gamma(x)")


def test_an_odd_root_of_a_negative_number_is_real():
    assert is_near(value(to_plain(r"\sqrt[3]{x}"), x=-8), -2)
    assert is_near(value(to_plain(r"\sqrt[3]{x}"), x=8), 2)
    assert value(to_plain(r"\sqrt[4]{x}"), x=-16) is None


def test_cases_have_a_value_just_where_those_that_apply_agree():
    rng = random.Random(1)
    relations = {"<": "__lt__", r"\le": "__le__", "=": "__eq__", r"\ge": "__ge__", ">": "__gt__", r"\ne": "__ne__"}
    values = {"x": lambda x: x, "1": lambda x: 1, "x^2": lambda x: x * x}
    for _ in range(150):
        rows = [(rng.choice([*values]), rng.choice([*relations]), rng.randint(0, 1)) for _ in range(rng.randint(1, 3))]
        otherwise = [7] * (rng.random() < 0.3)
        lines = [f"{text} & x {relation} {end}" for text, relation, end in rows]
        lines += [r"7 & \text{else}"] * len(otherwise)
        plain = to_plain(r"\begin{cases}" + r" \\ ".join(lines) + r"\end{cases}")
        for x in (-1, 0, 1, 2):
            applying = {values[text](x) for text, relation, end in rows if getattr(x, relations[relation])(end)}
            expected, found = [*applying] or otherwise, value(plain, x=x)
            assert is_near(found, expected[0]) if len(expected) == 1 else found is None, (lines, x)


SHAPES = [
    *["@ + @", "@ - @", "@*@", "@/@", "(@)*(@)", "(@)/(@)", "@ - (@)", "(-@)", "(@)^2", "(@)^(-1)", "2^(@)"],
    *["sin(@)", "cos(@)^2", "log(@)", "exp(@)", "sqrt(@)", "abs(@)", "atan(@)", "tanh(@)", "erf(@)", "log2(@)"],
    *["min(@, @)", "max(@, @)", "floor(@)", "ceil(@)", "gamma(@)", "W(@)", "binomial(5, 2)", "3!"],
    *["sum(@ + k, k, 1, 3)", "prod((@)*k, k, 1, 2)", "if(x < y, @, @)"],
]


def random_formula(rng, depth):
    if not depth:
        return rng.choice(["x", "y", "delta", "x_1", "p_hat", "alpha_star", "pi", "e", "2", "13", "0.5"])
    first, *rest = rng.choice(SHAPES).replace("k", f"k_{depth}").split("@")
    return first + "".join(random_formula(rng, rng.randrange(depth)) + part for part in rest)


def test_what_the_printer_sets_is_read_back_with_the_same_value():
    rng, compared = random.Random(12), 0
    point = {"x": "3/7", "y": "11/9", "delta": "2/13", "x_1": "17/5", "p_hat": "5/11", "alpha_star": "19/12"}
    for _ in range(400):
        plain = random_formula(rng, 4)
        tex = latex_formula(plain)
        before, after = value(plain, **point), value(to_plain(tex), **point)
        assert (before is None) == (after is None), tex
        if before is not None:
            assert max(before.lo, after.lo) <= min(before.hi, after.hi), tex
            compared += before.hi - before.lo < Fraction(1, 10**9)
    assert compared > 300


@pytest.mark.parametrize(
    "plain",
    [
        "integral(x^2 + 1, x, 0, inf)*y >= Wm1(y) + Ei(y)",
        "limit(sin(x)/x, x, 0, right) = limit(1/t, t, inf, integer) + 1",
        "x = 0 or polygamma(1, x) != asin(x) and x > 1",
    ],
)
def test_printed_claims_are_read_back(plain):
    assert parse_claim(to_plain(latex_formula(plain))) == parse_claim(plain)


def test_any_jumble_is_read_or_refused():
    rng, read = random.Random(3), 0
    common = [*"xye12+-/^_{}()|d=", r"\frac", r"\sin", r"\int_0^1", r"\sum_{k=1}^n", "{x}", "(x)", "f", "{}", "dx"]
    rare = [*SPELLINGS, r"\text{", r"\mathrm{", "$", r"\begin{cases}", r"\end{cases}", r"\left", r"\not", "²", "\\"]
    for _ in range(4000):
        tex = " ".join(rng.choice(common if rng.random() < 0.8 else rare) for _ in range(rng.randint(0, 6)))
        try:
            read += bool(to_plain(tex, FUNCTIONS))
        except LatexError as error:
            assert 0 <= error.offset <= len(tex)
    assert read > 200


@pytest.mark.parametrize(
    "tex",
    [
        "x+" * 20_000 + "x",
        "(" * 3000 + "x" + ")" * 3000,
        "{" * 3000 + "x" + "}" * 3000,
        r"\sin" * 3000 + " x",
        r"\sqrt" * 3000 + " x",
        r"\hat" * 3000 + " x",
        r"\int_0^1" * 100 + " x" + " dx" * 100,
        r"\sqrt[3]{" * 30 + "x" + "}" * 30,
        r"\begin{cases}" + r"1 & x > 0 \\" * 100 + r"\end{cases}",
    ],
    ids=range(9),
)
def test_limits(tex):
    with pytest.raises(InputError, match="past the limit"):
        to_plain(tex)


def test_nesting_just_inside_the_limit_is_read():
    assert to_plain(r"\ln(1 + " * 38 + "x" + ")" * 38).count("log") == 38


def test_plain_text_is_not_latex_and_loads_no_parser():
    assert is_latex(r"\ln x") and is_latex("x_{1}") and not is_latex("e^{x} >= 1 + x_1")
    script = "import sys, certify.language.latex as latex; latex.is_latex('x'); sys.exit('lark' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_the_double_bar_of_a_divergence_parts_the_arguments():
    assert to_plain(r"g(x \| y) + g\left(x\,\middle\|\,\frac12\right)", FUNCTIONS) == "g(x, y) + g(x, 1/2)"
    for norm in (r"f(\|x\|)", r"g(2\|x\|)", r"g(x\|f(y)\|)", r"x(y \| 2)"):
        with pytest.raises(InputError):
            parse_term(to_plain(norm, FUNCTIONS), MACROS)
