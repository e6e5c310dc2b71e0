"""Dimension chains from a CAD model: its features, their contacts, and the tolerances that it states."""
