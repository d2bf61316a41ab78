"""Searches for certificates and counterexamples. Nothing here is trusted."""
