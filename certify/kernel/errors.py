"""The ways in which a request can fail."""


class InputError(ValueError):
    """Bad input, or input past a limit. The message names the cause."""


class Rejected(Exception):
    """A certificate, or one step of it, does not show what it claims to."""


class PastLimit(InputError):
    """The input may be well formed, but is too large. The message names the limit."""


class Unchecked(PastLimit, Rejected):
    """A check stopped at a limit. Nothing is accepted, and nothing was found wrong."""


def require_at_most(amount: int, limit: int, what: str, unit: str) -> None:
    if amount > limit:
        raise Unchecked(f"{what} is past the limit of {limit} {unit}")
