"""Real panels: reading them from the files that people have, preparing them, and forecasting."""
