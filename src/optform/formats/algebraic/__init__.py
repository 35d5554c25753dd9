"""What LP and PIP share: models written as sums, section by section."""
