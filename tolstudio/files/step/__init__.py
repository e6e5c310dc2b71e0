"""Reading STEP files (ISO 10303-21): the geometry through OpenCASCADE, and the tolerances from the text."""
