"""One module for each library, named as its package is.

Each has the `CLASSES` that it takes, and `fill`, which states such an object to a `Builder`.
"""
