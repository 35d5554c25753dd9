"""The parts of `compare_with_solvers.py`."""
