"""Widgets that know nothing about any one page."""
