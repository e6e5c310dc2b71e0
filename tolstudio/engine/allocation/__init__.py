"""Choosing tolerances: rules, least cost, fuzzy evaluation, conjoint analysis and Taguchi loss."""
