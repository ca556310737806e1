"""The figures of a study, of a ranking and of a real panel, in one style."""
