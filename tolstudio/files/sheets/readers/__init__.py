"""One reader for each kind of spreadsheet file. Each gives the same `Grid`s."""
