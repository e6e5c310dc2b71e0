"""The program's name and version."""

NAME = "Tolerance Studio"
VERSION = "1.0.0"
