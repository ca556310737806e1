"""Real panels, once read: preparing them, analysing them and advising on them."""
