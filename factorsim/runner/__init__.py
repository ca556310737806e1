"""Computing a study's missing replications, here or on a cluster."""
