"""A model against another model, a certificate or an answer."""
