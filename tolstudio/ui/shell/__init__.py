"""The main window: its commands, menus, start page, navigator and workspace."""
