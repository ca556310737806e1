"""One layout of a table, the formats that are made from it, and the notes under it."""
