"""What solvers answer: solutions, duals and rays, by name. These are read, and never written."""
