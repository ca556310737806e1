"""From stored scores to summaries, tables, figures and verdicts."""
