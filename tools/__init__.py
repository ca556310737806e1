"""Commands for those who maintain factorsim. They are not installed with it."""
