"""Turns the grammars into C. The build runs this, and the installed package does not have it."""
