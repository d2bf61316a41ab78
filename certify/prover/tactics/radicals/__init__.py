"""Tactics that reduce an inequality with roots, in several variables, to polynomial or rational ones."""
