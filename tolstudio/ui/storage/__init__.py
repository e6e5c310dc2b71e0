"""The window’s dealings with files: open, save, autosave, import and export."""
