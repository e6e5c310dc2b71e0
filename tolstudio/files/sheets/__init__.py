"""Stacks and measurements in spreadsheets: text and workbooks to grids, grids to a layout, and that to
rows.
"""
