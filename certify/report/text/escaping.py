"""Keep a user's text as text in each format."""

import re
import unicodedata

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "
    "omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", strict=True))

_MATH_SYMBOLS = {letter: "\\" + name for name, letter in GREEK.items()} | {
    **{symbol: symbol for symbol in "<>|"},
    **{"≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx", "∈": r"\in", "∞": r"\infty", "→": r"\to"},
    **{"−": "-", "×": r"\times", "·": r"\cdot", "÷": r"\div", "√": r"\surd", "∫": r"\int"},
    **{"⌊": r"\lfloor", "⌋": r"\rfloor", "⌈": r"\lceil", "⌉": r"\rceil", "↓": r"\downarrow", "↑": r"\uparrow"},
    **{"±": r"\pm", "⋆": r"\star", "′": "'", "\\": r"\backslash", "{": r"\{", "}": r"\}", "~": r"\sim"},
    **{raised: f"{{}}^{{{plain}}}" for raised, plain in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+", strict=True)},
    **{lowered: f"{{}}_{{{plain}}}" for lowered, plain in zip("₀₁₂₃₄₅₆₇₈₉₋₊", "0123456789-+", strict=True)},
}
_IN_EVERY_FONT = "ßss ẞSS æae ÆAE œoe ŒOE øo ØO łl ŁL ıi ȷj …dots §S ¶P £pounds ¡textexclamdown ¿textquestiondown"
_IN_T1_FONTS = (
    "ðdh ÐDH þth ÞTH đdj ĐDJ ŋng ŊNG „quotedblbase ‚quotesinglbase "
    "«guillemotleft »guillemotright ‹guilsinglleft ›guilsinglright"
)
_MARKS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327\u0331"
_LATEX = {
    **{symbol: f"${command}$" for symbol, command in _MATH_SYMBOLS.items()},
    **{symbol: "\\" + symbol for symbol in "#$%&_"},
    # A bare bracket or star after \\ or \item would be read as that command's argument.
    **{"[": "{[}", "]": "{]}", "*": "{*}", "^": r"\^{}", '"': "''"},
    **{"‐": "-", "‑": "-", "‒": "--", "–": "--", "—": "---", "―": "---", "‘": "`", "’": "'", "“": "``", "”": "''"},
    **{"ʼ": "'", "ĸ": r"\textsc{k}"},
    **{sign: f"{{\\{name}}}" for sign, name in re.findall(r"(\S)(\w+)", _IN_EVERY_FONT)},
    **{sign: rf"\UseTextSymbol{{T1}}{{\{name}}}" for sign, name in re.findall(r"(\S)(\w+)", _IN_T1_FONTS)},
    **{barred: rf"{{\leavevmode\rlap{{\raise.4ex\hbox{{-}}}}{plain}}}" for barred, plain in ("ħh", "ĦH", "ŧt", "ŦT")},
}
_ACCENTS = {
    **{mark: f"\\{name}{{%s}}" for mark, name in zip(_MARKS, "`'^~=u.\"rHvdccb", strict=True)},
    **{"\u0328": r"\UseTextAccent{T1}{\k}{%s}", "\u031b": r"{%s\kern-.1em'}", "\u0309": r"\shortstack{\tiny?\\%s}"},
}
# An underscore between two letters or digits is never emphasis, and names such as p_delta are common.
_MARKDOWN = re.compile(r"[\\`*\[\]<>|&~$#]|(?<![^\W_])_|_(?![^\W_])|^[-+=]|(?<=^\d)[.)](?= )")


def one_line(text: str) -> str:
    """The text without line breaks, or control characters that a terminal would obey."""
    line = " ".join(text.split())
    return line if line.isprintable() else "".join(char if char.isprintable() else "\ufffd" for char in line)


def _latex_character(char: str) -> str:
    """One character, with the combining marks that follow it."""
    if char in _LATEX or char.isascii():
        return _LATEX.get(char, char)
    plain = unicodedata.normalize("NFKD", char)  # This parts a letter from its accents, and a ligature into letters.
    if marks := [mark for mark in plain[1:] if mark in _ACCENTS]:
        outer = min(reversed(marks), key=unicodedata.combining)  # TeX sets an accent above only on a bare letter.
        return _ACCENTS[outer] % _latex_character(plain[0] + plain[1:].replace(outer, "", 1))
    if plain != char and not any(map(unicodedata.combining, plain)):
        return "".join(map(_latex_character, plain))
    return "".join(f"{{[}}U+{ord(part):04X}{{]}}" for part in char)


def latex_text(text: object) -> str:
    """Pure ASCII that LaTeX typesets as the text, with no package."""
    characters = re.findall(".[\u0300-\u036f]{0,4}", unicodedata.normalize("NFC", one_line(str(text))))
    return "".join(map(_latex_character, characters))


def markdown_text(text: object) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", one_line(str(text)))


def markdown_code(text: str) -> str:
    """A code span, for use outside tables."""
    line = one_line(text)
    fence = "`" * (1 + max(map(len, re.findall("`+", line)), default=0))
    return f"`{line}`" if len(fence) == 1 else f"{fence} {line} {fence}"
