"""One report model, and its PDF, HTML and XLSX writers."""
