"""Our values against the printed ones, a paper's claims, and the scoreboard."""
