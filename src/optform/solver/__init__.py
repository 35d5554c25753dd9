"""Solve with a proof. Nothing found here is trusted: it all goes through the checker."""
