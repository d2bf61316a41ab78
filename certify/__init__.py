"""Check mathematics by machine: clever code searches, a small kernel checks."""
