"""Definitions that several results share, as the paper prints them."""

LAMBERT_C = "c = -(1 + 2*Wm1(-1/(2*sqrt(e))))/2"
CLASSICAL_C = "C = 1/(1 - (1 - 1/B)^B)"
LAMBERT_W = "w = W((theta - 1)/e)"
# The left side of equations (5) and (8). It rises with r >= 1, so it compares a ratio with the root.
ROOT_SIDE = "g(r, n) = (r - 1)*(1 + r/n)^n"
