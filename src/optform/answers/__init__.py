"""`check`: read a solver's answer, and hold it against its model."""
