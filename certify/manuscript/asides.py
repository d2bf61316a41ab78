"""What the words in a display do. Where that is in doubt, they are taken to restrict the claim."""

import re
from enum import Enum, auto

_MARKUP = re.compile(r"\\(?:text\w*|[mh]box|emph|left|right|q?quad)\b|\\[,;:! ]|[{}~()\[\]]")
_DOMAIN = re.compile(
    r"(?:and |valid |holds )?(?:\\forall|∀|(?:for|if|when|whenever|where|with|provided|assuming|given|on)\b"
    r"|such that|s\. ?t\.|subject to|as long as)"
)
_CONNECTIVE = re.compile(r"(?:(?:and|so|hence|thus|therefore|then|while|whereas|but|also|we have)\b[ ,]*)+$")
_REASON = re.compile(
    r"(?:by|since|because|using|from|see|cf|via|due to|as (?:shown|claimed|required|desired))\b"
    r"|\\(?:(?:eq|c)?ref|because)"
)
_CONDITIONAL = re.compile(
    r"\b(?:if|iff|when|whenever|unless|provided|assum\w+|suppos\w+|only|except|otherwise|else|in (?:the )?case"
    r"|(?:for|on|as) *(?:\$|all|every|each|any|some|large|small|suffic|even|odd|[a-z\\]\w* *(?:[<>=]|\\[a-z])))"
)
_QUALIFIER = re.compile(
    r"\b(?:large|small|eventually|almost|even|odd|(?:non-?)?(?:positive|negative|zero)|integers?|prime|not|false"
    r"|fails?|wrong|up to|mod\w*|a\. ?[es]|w\. ?h\. ?p|approx\w*|asymptotic\w*)\b|[<>≤≥∈]|\\(?:[lg]eq?|neq?|in|to)\b"
)
_CONCLUSION = re.compile(
    r"(?:, and|\b(?:so|hence|thus|therefore|then|we|gives|yields|implies))\b.*(?:[<>=≤≥]|\\[lgn]eq?)"
)


class Role(Enum):
    DOMAIN = auto()  # "for all x > 0"
    CONNECTIVE = auto()  # "and", before another statement
    REMARK = auto()  # "by Lemma 2"
    UNKNOWN = auto()


def prose(tex: str) -> str:
    return " ".join(_MARKUP.sub(" ", tex).split())


def shown(tex: str) -> str:
    return re.sub(r"\\(?:eq|[cC])?ref ", "", prose(tex))


def without_brackets(tex: str) -> str:
    match = re.fullmatch(r"(?:\\left *)?\((.*?)(?:\\right *)?\)|(\\\w+\{) *\((.*)\) *\}", tex)
    return tex if match is None else match[1] if match[2] is None else f"{match[2]}{match[3]}}}"


def may_restrict(tex: str) -> bool:
    """Of a note that is no part of the formula, such as a tag."""
    words = prose(tex).lower()
    return bool(_CONDITIONAL.search(words) or (_QUALIFIER.search(words) and not _REASON.match(words)))


def concludes(reason: str) -> bool:
    """Whether it goes on to a claim of its own."""
    return bool(_CONCLUSION.search(prose(reason).lower()))


def is_universal(domain: str) -> bool:
    """Whether it says "for all", as against "if" or no word."""
    return bool(re.match(r"for\b|\\forall|∀", prose(domain).lower()))


def sets_a_case(sentence: str) -> bool:
    """Of a sentence between rows, which is free to use words like "for" and "small" in other ways."""
    words = prose(sentence).lower()
    return bool(_CONDITIONAL.search(words)) and ("$" in words or r"\(" in sentence or "otherwise" in words)


def role(opening: str, whole: str, *, stands_apart: bool) -> Role:
    """Of a phrase that opens with words or with an aside in brackets."""
    words = prose(whole).lower()
    is_bracketed = without_brackets(whole) != whole
    if words.startswith("with equality"):
        return Role.REMARK
    if _DOMAIN.match(words):
        return Role.DOMAIN
    if _CONNECTIVE.match(prose(opening).lower()):
        return Role.CONNECTIVE
    if _REASON.match(words) or (opening == whole and (is_bracketed or stands_apart) and "=" not in words):
        if not may_restrict(whole):
            return Role.REMARK
    elif not is_bracketed:
        return Role.UNKNOWN
    return Role.DOMAIN if is_bracketed and re.search(r"[<>=≤≥∈]|\\(?:[lg]eq?|neq?|in)", words) else Role.UNKNOWN
