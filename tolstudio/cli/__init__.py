"""The `tolstudio` command."""
