"""A file to a labelled table: its container gives rows of text, its layout the table, then come dates and numbers."""
