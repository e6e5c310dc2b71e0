"""A project compiled to one function of its dimensions for each requirement."""
