"""From model to model, each step small, named and exact; and the conversion that applies them."""
