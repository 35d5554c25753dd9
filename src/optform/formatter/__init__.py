"""One layout for each format, and the check that it changes nothing else."""
