"""Results and solutions as terminal text, JSON, Markdown and LaTeX. Nothing here decides anything."""
