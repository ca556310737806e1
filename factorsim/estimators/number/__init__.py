"""How many factors."""
