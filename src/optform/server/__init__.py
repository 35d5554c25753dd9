"""A language server: a thin layer over the linter and the formatter."""
