"""Figures: the paper's, and a user's own case. Matplotlib is loaded only when one is drawn."""

from certify.report.figures.canvas import Drawing, require_format
from certify.report.figures.evaluation import plot_evaluation
from certify.report.figures.paper import PAPER_FIGURES
from certify.report.figures.solution import plot_solution

__all__ = ["PAPER_FIGURES", "Drawing", "plot_evaluation", "plot_solution", "require_format"]
