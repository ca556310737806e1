"""A YAML file or a dict, checked, with the place of every error."""
