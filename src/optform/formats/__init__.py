"""Text to IR and back: one folder a format, and what they share."""
