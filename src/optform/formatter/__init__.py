"""`fmt`: a format's own layout, and the check that it changes nothing else."""
