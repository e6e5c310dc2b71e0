"""Dialogs that bring something into a project, or take something out of it."""
