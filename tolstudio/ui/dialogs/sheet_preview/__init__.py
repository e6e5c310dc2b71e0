"""The dialog that shows how a spreadsheet was understood, and lets the user correct that before importing."""
