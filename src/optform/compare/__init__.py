"""A model against another model, or against a certificate."""
