"""What follows from a model by exact arithmetic: its rows' reach, convexity, and feasibility."""
