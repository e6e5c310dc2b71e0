"""The manual. It is installed as `tolstudio.docs`, for the window to show."""
