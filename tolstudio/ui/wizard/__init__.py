"""The allocation wizard. It edits the project directly, so all that is entered is saved and can be undone."""
