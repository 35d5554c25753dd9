"""The exact simplex method on a tableau. It knows nothing of models or proofs."""
