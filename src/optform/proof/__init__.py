"""Verify, complete and trim certificates, by feeding their steps to the checker."""
