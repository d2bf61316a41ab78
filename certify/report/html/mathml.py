"""Formulas as MathML, made from their LaTeX.

A browser never breaks a line inside <math>, so a formula is a row of them, cut at its outermost operators.
"""

import html
from functools import lru_cache
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

from certify.report.text.escaping import one_line
from certify.report.text.formulas import latex_formula, unicode_formula

_TAGS = {"mi", "mn", "mo", "mtext", "mspace", "mrow", "mfrac", "msqrt", "mroot", "mstyle", "mtable", "mtr", "mtd"}
_TAGS |= {"msub", "msup", "msubsup", "munder", "mover", "munderover"}
_ATTRIBUTES = {"stretchy", "fence", "form", "width", "linethickness", "mathvariant"}
_TALL, _LARGE = {"mfrac", "msqrt", "mtable", "munder", "munderover"}, {*"∑∏∫", "lim"}
_UNDER = {"msub": "munder", "msubsup": "munderover"}
_BREAKS = {*"=<>≤≥≠+−·", "and", "or"}


def _written(element: Element, tall: bool = False) -> str:
    """The converter's output, kept to plain notation: it leaves text unescaped, and would pass on links and styles."""
    if element.tag == "mrow" and len(element) == 1:
        return _written(element[0], tall)
    tag = element.tag if element.tag in _TAGS else "mrow"
    if tag in _UNDER and html.unescape(element[0].text or "") in _LARGE - {"∫"}:
        tag = _UNDER[tag]
    kept = "".join(f' {name}="{html.escape(value)}"' for name, value in element.items() if name in _ATTRIBUTES)
    text = one_line(html.unescape(element.text or ""))
    if tag in ("mo", "mi") and (text in ("∞", "Γ") or (len(text) > 1 and text.isalpha())):
        return f'<mi mathvariant="normal">{text}</mi>'
    if tag == "mo" and text in ("(", ")", "[", "]") and not element.get("minsize"):  # A binomial's have a size.
        kept = kept if tall and element.get("stretchy") == "true" else ' stretchy="false"'
    kept += ' accent="true"' * (tag == "mover")
    if not len(element):
        return f"<{tag}{kept}>{html.escape(text)}</{tag}>"
    tall = any(inner.tag in _TALL or html.unescape(inner.text or "") in _LARGE for inner in element.iter())
    return f"<{tag}{kept}>{html.escape(text)}{''.join(_written(child, tall) for child in element)}</{tag}>"


def as_code(text: str) -> Markup:
    return Markup("<code>{}</code>").format(one_line(text))


@lru_cache(maxsize=4096)  # A page shows most formulas more than once.
def from_latex(latex: str, fallback: str, *, display: bool = True) -> Markup:
    pieces = [""]
    try:
        (row,) = convert_to_element(latex.replace(r"\mathrm{", r"\text{"))  # It would set a word letter by letter.
        for element in row:
            if pieces[-1] and element.tag in ("mo", "mtext") and html.unescape(element.text or "") in _BREAKS:
                pieces.append("<mrow></mrow>")  # After this, an operator keeps the spacing that it has in mid-line.
            pieces[-1] += _written(element)
    except Exception:  # The converter's errors share no base class.
        return as_code(unicode_formula(fallback))
    opening = '<math displaystyle="true">' if display else "<math>"
    return Markup("<wbr>".join(f"{opening}{piece}</math>" for piece in pieces))


@lru_cache(maxsize=4096)
def formula(text: str, *, display: bool = True) -> Markup:
    latex = latex_formula(text)
    return from_latex(latex, text, display=display) if latex else as_code(unicode_formula(text))
