"""Formulas: parsing, evaluation on arrays, and exact derivatives."""
