"""The frozen records that make up a project."""
