"""A run's folder: raw scores in chunks, and the manifest. The formats are in docs/formats.md."""
