"""Data-generating processes. Each is a function from a random generator and parameters to one `Draw`."""
