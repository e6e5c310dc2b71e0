"""Taking chains from a CAD model, and following its revisions."""
