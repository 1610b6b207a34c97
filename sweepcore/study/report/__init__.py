"""The report: one page that says what holds, and then shows each group's figures and tables."""
