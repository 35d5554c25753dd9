"""The rules, by subject: one function a rule, with its manual page as the docstring."""

from optform.linter.rules import advice, errors, meaning, portability, siqp, slips, typos, vipr

__all__ = ["advice", "errors", "meaning", "portability", "siqp", "slips", "typos", "vipr"]
