"""Models that a program holds: other libraries' objects, and arrays. Only here does a float come in."""
