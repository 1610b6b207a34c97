"""Workbooks as they look: with the units and percentages of their formats, their merged cells and their errors."""
