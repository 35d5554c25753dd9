"""A model or a proof for people: on a terminal, or in LaTeX."""
