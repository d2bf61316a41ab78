"""Every command and sign that is read, with its terminal in the grammar and its meaning, and why others are not."""

GREEK = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "epsilon",
    "zeta",
    "eta",
    "theta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "pi",
    "rho",
    "sigma",
    "tau",
    "upsilon",
    "phi",
    "chi",
    "psi",
    "omega",
    "Gamma",
    "Delta",
    "Theta",
    "Lambda",
    "Xi",
    "Pi",
    "Sigma",
    "Upsilon",
    "Phi",
    "Psi",
    "Omega",
]
LETTERS = [*GREEK, "varphi", "vartheta", "varrho", "varsigma", "varpi", "varkappa", "ell", "hbar"]

CIRCULAR = {"sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch"}
INVERSES = {"asin", "acos", "atan", "asinh", "acosh", "atanh"}
LOGARITHMS = {"log", "ln"}
# These may be written with no brackets round their argument.
PREFIXES = CIRCULAR | LOGARITHMS | INVERSES | {"exp", "erf", "erfc", "Ei", "sqrt", "sgn"}
FUNCTIONS = {name: name for name in PREFIXES | {"min", "max", "abs", "floor", "ceil", "Wm1", "log2", "log10"}}
FUNCTIONS |= {prefix + name[1:]: name for name in INVERSES for prefix in ("arc", "ar")}
FUNCTIONS |= {"arctg": "atan", "tg": "tan", "cosec": "csc", "sign": "sgn", "LambertW": "W"}

_MEANINGS = {
    "OPERATOR": {"+": "+", "-": "- − –", "*": r"\cdot \times \cdotp · ⋅ ×", "/": r"/ \div \slash ÷"}
    | {"star": r"* \ast \star ∗ ⋆"},
    "RELATION": {
        "<": r"< \lt \lneq \lneqq \ngeq \ngeqslant",
        ">": r"> \gt \gneq \gneqq \nleq \nleqslant",
        "<=": r"<= \le \leq \leqq \leqslant \ngtr ≤ ⩽ ≦",
        ">=": r">= \ge \geq \geqq \geqslant \nless ≥ ⩾ ≧",
        "=": r"= == := =: \coloneqq \coloneq \eqqcolon \triangleq ≔",
        "!=": r"!= \ne \neq ≠",
        "in": r"\in ∈",
        "to": r"\to \rightarrow \longrightarrow →",
        "right": r"\downarrow \searrow ↓ ↘",
        "left": r"\uparrow \nearrow ↑ ↗",
    },
    "AND": {"and": r"\land \wedge ∧"},
    "OR": {"or": r"\lor \vee ∨"},
    "COMMA": {",": ", ;"},
    "PRIME": {"prime": r"' \prime ′ ’"},
    "BANG": {"!": "!"},
    "CARET": {"^": "^"},
    "UNDERSCORE": {"_": "_"},
    "BEGIN_GROUP": {"{": "{"},
    "END_GROUP": {"}": "}"},
    "OPEN": {"(": r"( \lparen", "[": r"[ \lbrack", "{": r"\{ \lbrace", "abs": r"\lvert"}
    | {"floor": r"\lfloor ⌊", "ceil": r"\lceil ⌈"},
    "CLOSE": {"(": r") \rparen", "[": r"] \rbrack", "{": r"\} \rbrace", "abs": r"\rvert"}
    | {"floor": r"\rfloor ⌋", "ceil": r"\rceil ⌉"},
    "BAR": {"abs": r"| \vert"},
    "OVER": {"/": r"\over", "binomial": r"\choose"},
    "FRACTION": {"/": r"\frac \tfrac \dfrac \cfrac \nicefrac \sfrac", "binomial": r"\binom \tbinom \dbinom"},
    "ROOT": {"sqrt": r"\sqrt"},
    "FUNCTION": {"sqrt": r"√ \surd"},
    "ENCLOSE": {"abs": r"\abs", "floor": r"\floor", "ceil": r"\ceil"},
    "LARGE": {"sum": r"\sum ∑", "prod": r"\prod ∏", "integral": r"\int ∫", "limit": r"\lim"},
    "SYMBOL": {"inf": r"\infty ∞", "partial": r"\partial ∂", "%": r"\%"},
    "LETTER": {"epsilon": r"\varepsilon", "pi": r"\uppi", "ell": "ℓ"},
    "WORD": {"d": r"\dd \diff \dif"},
    "ACCENT": {
        "hat": r"\hat \widehat",
        "bar": r"\bar \overline",
        "tilde": r"\tilde \widetilde",
        "bold": r"\mathbf \bm \boldsymbol",
        "bb": r"\mathbb \mathds \mathbbm \Bbb",
    }
    | {name: rf"\{name}" for name in ("underline", "check", "breve", "dot", "ddot", "vec")}
    | {name: rf"\math{name}" for name in ("cal", "scr", "frak")},
    "NEXT_ROW": {"": r"\\ \cr"},
    "NEXT_CELL": {"": "&"},
}
SPELLINGS = {rf"\{name}": ("LETTER", name) for name in LETTERS}
SPELLINGS |= {rf"\{name}": ("FUNCTION", meaning) for name, meaning in FUNCTIONS.items()}
SPELLINGS |= {
    spelling: (kind, meaning)
    for kind, meanings in _MEANINGS.items()
    for meaning, spellings in meanings.items()
    for spelling in spellings.split()
}
NEGATIONS = {"=": "!=", "<": ">=", ">": "<=", "<=": ">", ">=": "<"}
KEYWORDS = {"and": "AND", "or": "OR"} | dict.fromkeys(["if", "for", "when", "whenever"], "IF")
KEYWORDS |= dict.fromkeys(["otherwise", "else", "elsewhere", "o.w"], "OTHERWISE")

UPRIGHT = {rf"\{name}" for name in ("mathrm", "mathit", "mathsf", "mathtt", "operatorname", "operatorname*")}
TEXT = {rf"\{name}" for name in ("text", "textrm", "textit", "textsc", "textsf", "textup", "textnormal", "mbox")}

_REASONS = {
    r"\pm \mp ± ∓": "has two readings, + and -; state each on its own",
    r"\approx \sim \simeq \asymp \cong \propto \ll \gg \lesssim \gtrsim ≈ ∼ ≪ ≫": "makes no exact claim; state a bound",
    r"\dots \ldots \cdots \dotsb \dotsc \dotsm \vdots … ⋯": r"leaves terms to be guessed; write a \sum or a \prod",
    r"\equiv ≡": "may be an identity or a congruence; write = for an identity",
    r"\lg": r"has two readings, \log_2 and \log_{10}; write one",
    r"\| \Vert \lVert \rVert \norm ‖": "is a norm; write |x| for an absolute value",
    r"\mod \bmod \pmod": r"is not read; write a - b\lfloor a/b \rfloor for a remainder",
    r"\circ \degree °": "is not read; write angles in radians, and a composition as f(g(x))",
    r"\sup \inf \limsup \liminf": "is not read; claim a bound for all values of the variable",
    r"\iint \iiint \oint": r"is not read; write each \int with its ends",
    r"\implies \iff \Rightarrow \Leftrightarrow \forall \exists": "is not read inside a formula",
    "%": r"starts a comment; write \% for percent",
}
REFUSALS = {spelling: reason for spellings, reason in _REASONS.items() for spelling in spellings.split()}
