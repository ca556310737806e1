"""One row for each series and period: OECD, SDMX, CRSP and plm files."""
