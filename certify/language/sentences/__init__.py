"""A claim as people write it, with its domain in the same text, made into plain ranges, conditions and definitions."""
