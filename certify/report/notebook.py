"""Answers as mathematics, for Jupyter."""


def latex(value: object) -> str:
    return str(value)
