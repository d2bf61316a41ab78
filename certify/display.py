"""Display in a notebook. This is the one place where a lower layer calls on `report`, and only when Jupyter asks."""


class Displayed:
    """Jupyter shows an object of this kind as mathematics."""

    __slots__ = ()

    def _repr_latex_(self) -> str:
        from certify.report.notebook import latex

        return latex(self)
