"""The error for LaTeX that is not read."""

from certify.kernel.errors import InputError
from certify.language.tokens import error_at


class LatexError(InputError):
    """`offset` counts the characters of `tex` before the fault, and `reason` is the message without the place."""

    def __init__(self, reason: str, tex: str, offset: int) -> None:
        super().__init__(reason, tex, offset)
        self.reason, self.tex, self.offset = reason, tex, offset

    def __str__(self) -> str:
        return str(error_at(self.tex, self.offset, self.reason))
