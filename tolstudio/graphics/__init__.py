"""Drawings made with QPainter, for the screen and for paper."""
