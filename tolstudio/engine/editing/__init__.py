"""Edits that reach through a whole project: copying parts of it, and changing its unit."""
