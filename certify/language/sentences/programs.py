"""The spellings of NumPy, SymPy and Mathematica, as the words and signs of a sentence."""

import re

_MODULE = r"\b(?:np|numpy|math|mpmath|mp|sympy|sp|torch|jnp|(?:scipy\.)?special)\."
_MATHEMATICA = re.compile(
    r"\b(?:Log(?:2|10)?|Exp|Sqrt|Abs|Floor|Ceiling|Min|Max|Erfc?|Gamma|Binomial|(?:Arc)?(?:Sin|Cos|Tan)h?)(?=\[)"
)
_SYMPY = re.compile(r"\b(?:Abs|Min|Max)(?=\()")
_ARGUMENT = r"([^,()\[\]]+)"
# In this order.
_SPELLINGS = {
    rf"{_MODULE}E\b": "e",
    rf"{_MODULE}(?=[A-Za-z])": "",
    rf"\bRational\({_ARGUMENT},{_ARGUMENT}\)": r"((\1)/(\2))",
    rf"\bInterval\({_ARGUMENT},{_ARGUMENT}\)": r"[\1,\2]",
    r"\bInterval\.open(?=\()": "",
    rf"\bLog\[{_ARGUMENT},{_ARGUMENT}\]": r"(Log[\2]/Log[\1])",
    r"\bElement\[(\w+),\s*(Reals|Integers)\]": r"\1 in \2",
    r"/;": " for ",
}


def without_program_names(text: str) -> str:
    for spelling, plain in _SPELLINGS.items():
        text = re.sub(spelling, plain, text)
    if _MATHEMATICA.search(text):
        text = re.sub(rf"{_MATHEMATICA.pattern}|\b(?:E|Pi)\b", lambda name: name[0].lower(), text)
    return _SYMPY.sub(lambda name: name[0].lower(), text)
