"""The ways in which a request can fail."""


class InputError(ValueError):
    """Bad input, or input past a limit. The message names the cause."""


class Rejected(Exception):
    """A certificate, or one step of it, does not show what it claims to."""
