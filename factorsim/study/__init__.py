"""From a YAML config to a checked `Study`."""
