"""Checks of the certificates that the three solvers write."""
