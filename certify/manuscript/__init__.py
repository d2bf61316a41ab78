"""The claims that a LaTeX document marks with `% certify:` comments. TeX is never run."""
