"""What all of the window relies on: preferences, the colour scheme, and the guard for Qt overrides."""
