"""`factorsim advise`: the plausible counts of a real panel, and a race of the rules on panels like it."""
