"""The vocabulary of proof files, and the run that gives each claim its verdict."""
