"""Results as words, table cells and chart data, shared by the window, the terminal and the reports."""
