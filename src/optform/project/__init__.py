"""Files as a project has them: found by walking, given settings, and rewritten in place."""
