"""The words and signs that join formulas into sentences. Each pattern is a regular expression; a space is any space."""

import re

_ALL = "(?: (?:all|every|each|any|arbitrary))"
_SUCH = r"such that|s\.t\.|subject to|satisfying|satisf(?:y|ies)|which satisf(?:y|ies)|that satisf(?:y|ies)"
_ASKING = (
    "(?:we|please|how to|(?:how )?(?:do|can|could) (?:I|we|you|one)|(?:we|one|you) can(?: easily)?|"
    "(?:I|we) (?:want|need|would like|am trying|are trying) to)"
)
_FAMILIAR = "(?:elementary|standard|simple|basic|classical|well-known)"
_LABEL = (
    r"(?:claim|lemma|theorem|proposition|corollary|conjecture|fact|problem|exercise)(?: [0-9]+(?:\.[0-9]+)*)?\s*[.:]"
)

# What follows these says where the claim holds, or, after "then" and "implies", what it is.
PHRASES = {
    "for": rf"for{_ALL}?|forall|given{_ALL}|over all|all|every|each|any|∀",
    "if": "if|when|whenever|(?:as|so) long as|(?:assum(?:e|ing)|suppos(?:e|ing))(?: that)?",
    "let": f"let|(?:fix|take|consider){_ALL}?|define|put",
    "with": f"with|where|{_SUCH}|(?:given|provided|under the (?:condition|constraint|assumption)s?)(?: that)?",
    "on": "(?:on|over|throughout)(?: all of)?",
    "then": "then|we (?:always )?(?:have|get|obtain)(?: that)?|one has|it (?:holds|follows)(?: that)?|"
    f"(?:{_ASKING} )?(?:show|prove|verify|check|claim|note)(?: that)?|"
    "(?:recall|observe)(?: that)?|"
    "is it true that|it is (?:(?:well-|well |)known|easy to (?:see|check|verify|show)) that|we know that|"
    "the following(?: inequality| identity)?(?: holds)?",
    "implies": "implies(?: that)?|⇒|⟹|→|⟶|==>|=>|-?->",
    "and": "and|∧|&&",
    "be": "be|is|are",
    "type": "(?:strictly )?(?:posi|nega)tive|non-?(?:negative|positive|zero)|reals?|integers?|naturals?|whole|numbers?",
    "": rf"{_LABEL}|(?:(?:using|(?:we )?use|recall) )?the (?:{_FAMILIAR} )?"
    "(?:inequality|identity|bound|estimate|fact that)|"
    r"values of|clearly|(?:which |that )?(?:(?:always )?holds?(?: true)?|is (?:true|valid))|valid",
}
# These stand for a part of a formula.
SIGNS = {
    ">=": "(?:greater|larger) than or equal to|at least|no less than",
    "<=": "(?:less|smaller) than or equal to|at most|no (?:more|greater) than",
    ">": "(?:strictly )?(?:greater|larger) than",
    "<": "(?:strictly )?(?:less|smaller) than",
    "in": "(?:in|(?:lies?|lying) in|belong(?:s|ing)? to)(?: the (?:open |closed |half-open )?(?:interval|range))?|∈|∊",
    "or": "or|∨",
    "ℝ": "the (?:reals|real (?:line|axis|numbers))",
    "ℤ": "the integers",
    "[0, 1]": "the closed unit interval",
    " ": "the (?:open |closed |half-open )?interval",
}
# To pass over one of these would change the claim.
REFUSED = {
    "for some|there (?:exists?|is|are)|exists?|∃": "a claim is about all values; name the value that is meant",
    "if and only if|iff|only if|⇔|⟺|↔|<==?>|⇐|⟸": "state one direction at a time, as 'if ... then ...'",
    "sufficiently|large|small|enough|eventually|almost|as": "say from where on the claim holds, such as 'for x >= 10'",
    "unless|except|outside|not|otherwise|else|¬|∉": "say where the claim does hold, such as 'for x != 0'",
    "between": "say whether the ends belong, as in '0 < x < 1' or '0 <= x <= 1'",
    "equality|hence|thus|therefore|moreover|also": "give one claim at a time, or join claims by 'and'",
    "even|odd|primes?|rationals?|irrational|complex|distinct": "a variable is real or an integer; write 2*k if even",
}
# What a type says of a variable, which stands at @.
SIGN_OF_TYPE = {
    "positive": "@ > 0",
    "negative": "@ < 0",
    "nonnegative": "@ >= 0",
    "nonpositive": "@ <= 0",
    "nonzero": "@ != 0",
}
RELATION = re.compile(r"[<>=≤≥⩽⩾≦≧≠]|\\(?:[lg]eq?(?:slant|q)?|[lg]t|neq?)(?![A-Za-z])|(?<![\w\\])in(?!\w)")
CUSTOMARY_INTEGER = re.compile(r"[ijkmnN](?:_?[0-9]+)?")

_MEANINGS = [
    *((pattern, "refused", advice) for pattern, advice in REFUSED.items()),
    *((pattern, "sign", sign) for sign, pattern in SIGNS.items()),
    *((pattern, kind, "") for kind, pattern in PHRASES.items()),
]
_WORD_END = "(?:(?<![A-Za-z])|(?![A-Za-z0-9_^]))"
_WHOLE = [
    (re.compile(f"(?:{pattern}){_WORD_END}".replace(" ", r"\s+"), re.IGNORECASE), kind, more)
    for pattern, kind, more in _MEANINGS
]


def phrase_at(text: str, index: int) -> tuple[str, str, str] | None:
    """The longest phrase that starts here: its words, its kind, and the sign or the advice that goes with it."""
    found = [(match[0], kind, more) for pattern, kind, more in _WHOLE if (match := pattern.match(text, index))]
    return max(found, key=lambda phrase: len(phrase[0]), default=None)
