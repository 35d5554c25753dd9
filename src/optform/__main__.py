"""`python -m optform`."""

from optform.cli import main

main(prog_name="optform")
