"""Measured parts from inspection files: reading them, and giving them to the dimensions of a project."""
