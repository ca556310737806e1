"""Speed and memory, as ratios measured in one run. `make bench` runs them; docs/benchmarks.md has the results."""
