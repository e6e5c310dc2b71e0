"""The panels that show results."""
