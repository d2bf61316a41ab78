"""Take off what a paste brings along: LaTeX's wrappers, typeset letters and spaces, and a program's prefixes."""

import re
import unicodedata

from certify.kernel.errors import InputError
from certify.language.sentences.phrases import phrase_at
from certify.language.sentences.programs import without_program_names

# A place where one formula may end and another begin.
GAP = "\n"
_THIN_SPACE = "\u2009"

_CHARACTERS = {"ℎ": "h", "ℯ": "e", "ⅇ": "e", "ℓ": "ell", "∕": "/", "⁄": "/", "∣": "|", "≦": "≤", "≧": "≥", "⋯": "…"}
_CHARACTERS |= {
    "∙": "·",
    "‐": "-",
    "‑": "-",
    "\u2061": " ",
    "\u2062": " ",
    "\ufeff": "",
    "≔": ":=",
    "₊": "_+",
    "∖": "⧵",
}
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴-⁹⁺⁻⁽⁾ⁿⁱᵃᵇᶜᵈᵉᶠᵍʰʲᵏˡᵐᵒᵖʳˢᵗᵘᵛʷˣʸᶻᵝᵞᵟᶿ]+")
_SUBSCRIPT_LETTERS = re.compile("[ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ]+")
_FRACTION = re.compile("([0-9] ?)?([¼-¾⅐-⅞])")

_DISPLAYS = r"(?:equation|align|gather|multline|eqnarray|displaymath|math|split|aligned|gathered)\*?"
_STATEMENTS = r"(?:theorem|lemma|proposition|corollary|claim|conjecture|fact)\*?"
_TEXT = re.compile(r"\\(?:text(?:rm|it|bf|normal|up)?|mbox|hbox|emph|mathrm)\s*\{([^{}]*(?:\{[^{}]*\}[^{}]*)*)\}")
_BRACED_TEXT = re.compile(rf"(?<![_^])\{{({_TEXT.pattern})\}}")
_TABLES = re.compile(r"(\\begin\{(?:d?cases\*?|array)\}.*?\\end\{(?:d?cases\*?|array)\})", re.DOTALL)
_DELIMITERS = re.compile(r"(?<!\\)(?:\$\$?|\\[\[\]()])")
_SPACING = r"(?<!\\)\\[,;: ]|~"
# In this order. A name ends where its letters do.
_COMMANDS = {
    rf"\\(?:begin|end)\{{{_DISPLAYS}\}}|\\begin\{{{_STATEMENTS}\}}(?:\[[^\]]*\])?|\\end\{{{_STATEMENTS}\}}": GAP,
    r"\\(?:label|tag\*?)\s*\{[^{}]*\}|\\(?:nonumber|notag|qedhere|displaystyle|textstyle)|\\!|(?<![\\&])&(?!&)": " ",
    r"\\\\(?:\[[0-9.]+[a-z]{2}\])?|\\q?quad|\\hspace\*?\{[^{}]*\}|\\hfill": GAP,
    _SPACING: _THIN_SPACE,
    r"\\(?:left|right|[bB]igg?[lr]?)\s*(?=[()\[\]])": "",
    r"\\forall": "∀",
    r"\\exists": "∃",
    r"\\notin|\\not\s*\\in": "∉",
    r"\\in": " in ",
    r"\\(?:implies|Rightarrow|Longrightarrow)": "⇒",
    r"\\(?:iff|Leftrightarrow|Longleftrightarrow|Leftarrow|Longleftarrow|impliedby)": "⇔",
    r"\\(?:land|wedge)": "∧",
    r"\\(?:lor|vee)": "∨",
    r"\\(?:[lc]?dots[cb]?)": "…",
    r"\\colon": ":",
    r"\\(?:coloneqq?|triangleq)": ":=",
    r"\\cup": "∪",
    r"\\(?:setminus|smallsetminus|backslash)": "⧵",
}
_BLACKBOARD = re.compile(r"\\(?:mathbb|mathbf|Bbb|mathds)\s*(?:\{\s*([RZN])\s*\}|([RZN]))|\\([RZN])\3?(?![A-Za-z])")
_NUMBER_SETS = {"R": "ℝ", "Z": "ℤ", "N": "ℕ"}
_END = r"(-?[\w./]*\w)"
_PROSE = {
    r"(?i)^\s*since\s+(?=[^,]*\b(?:for|whenever)\b)": "",  # Before a bare comma, what follows it is a premise.
    rf"\b([A-Za-z]) from {_END} to {_END}(?=\s*(?:$|[,.?:]|and\b))": r"\2 <= \1 <= \3",
    r"(?i)^\s*(?:(?:why\s+)?(?:is|does)(?!\s+it\b)|assert|(?:where\s+)?we\s+(?:have\s+)?used?)\s+": "",
    r"^\s*By\s+(?:the\s+)?(?:[A-Z][\w'’–-]+\s+)+(?:inequality|theorem|lemma)\s*,": "",
    r"(?<=\.)(?:\[[0-9]+\])+\s*$": "",  # A footnote's mark.
    r"\beverywhere(?=\s*[.?]?\s*$)": "on ℝ",
    rf"\bstrictly between {_END} and {_END}(?=\s*(?:$|[,.?]|and\b|then\b))": r"in (\1, \2)",
    rf"\bbetween {_END} and {_END},? (?:inclusive|\(inclusive\))": r"in [\1, \2]",
}


def _character(char: str) -> str:
    name = unicodedata.name(char, "")
    if name.startswith(("MATHEMATICAL ITALIC", "FULLWIDTH", "LATIN SMALL LIGATURE")):
        return unicodedata.normalize("NFKC", char)
    return " " if unicodedata.category(char) == "Zs" else _CHARACTERS.get(char, char)


def _fraction(match: re.Match[str]) -> str:
    fraction = unicodedata.normalize("NFKC", match[2]).replace("⁄", "/")
    if match[1]:
        raise InputError(f"{match[0]} is ambiguous; write a sum or a product with {fraction}")
    return f"({fraction})"


def _typed(text: str) -> str:
    text = "".join(map(_character, text)).replace("...", "…").replace("=<", "<=")
    text = _SUPERSCRIPTS.sub(lambda run: "^{" + unicodedata.normalize("NFKC", run[0]).replace("−", "-") + "}", text)
    text = _SUBSCRIPT_LETTERS.sub(lambda run: "_" + unicodedata.normalize("NFKC", run[0]), text)
    for words, plain in _PROSE.items():
        text = re.sub(words, plain, text)
    return without_program_names(_FRACTION.sub(_fraction, text))


def _unknown_words(prose: str) -> tuple[bool, list[str]]:
    """Whether it has a known phrase, and its other words."""
    end, others = 0, []
    for word in re.finditer(r"(?<![\\A-Za-z_])(?:I|[A-Za-z]{2,})", prose):
        if word.start() >= end:
            if phrase := phrase_at(prose, word.start()):
                end = word.start() + len(phrase[0])
            elif word[0] != "I" and not re.match(r"an\s+integer", prose[word.start() :]):
                others.append(word[0])
    return end > 0, others


def _require_known(text: str) -> None:
    """Read as a formula, a word between two formulas would be a product of its letters."""
    for prose in _DELIMITERS.split(text)[::2]:
        if not re.search(r"[\\<>=(]", prose) and (words := _unknown_words(prose)[1]):
            raise InputError(f"cannot read the word {words[0]!r}; write 'CLAIM for RANGES' or 'if ... then CLAIM'")


def _prose(match: re.Match[str]) -> str:
    """Any other text is a part of a formula, such as a function's name."""
    words = re.sub(_SPACING, " ", match[1])
    if not (phrase_at(words.strip(), 0) or _unknown_words(words)[0] or not words.strip(" ,.;:")):
        return match[0]
    _require_known(words)
    return f" {words} "


def _outside_tables(text: str) -> str:
    text = _BRACED_TEXT.sub(lambda match: match[1] if phrase_at(match[2].strip(), 0) else match[0], text)
    text = _DELIMITERS.sub(GAP, _TEXT.sub(_prose, text))
    for command, replacement in _COMMANDS.items():
        text = re.sub(rf"(?:{command})(?:(?<![A-Za-z])|(?![A-Za-z]))", replacement, text)
    text = _BLACKBOARD.sub(lambda name: _NUMBER_SETS[name[1] or name[2] or name[3]], text)
    return re.sub(r"\{\s*([ℝℤℕ](?:[^{}]|\{[^{}]*\})*)\}", r"\1", text)


def without_markup(text: str, is_latex: bool) -> str:
    text = _typed(text).strip().strip("`")
    if not is_latex:
        return re.sub(r"[\r\t]| {3,}", GAP, re.sub(r"(?<=\))\s*&\s*(?=\()", " and ", text))
    text = re.sub(r"(?<![\\0-9])%.*\n", " ", text)
    if wrapped := re.fullmatch(r"\{\\(?:display|text)style(.*)\}([.,]?)", text, re.DOTALL):
        text = wrapped[1] + wrapped[2]
    text = re.sub(r"\s", " ", text)
    if _DELIMITERS.search(text):
        _require_known(text)
    parts = _TABLES.split(text)
    parts[::2] = map(_outside_tables, parts[::2])
    return "".join(parts)


def as_latex(formula: str) -> str:
    """With its thin spaces back, since \\sin x\\,y may be a product of two factors."""
    return formula.strip().replace(_THIN_SPACE, r"\,")
