"""Commands as records, and the menus that are built from them. The commands are listed in `shell`."""
