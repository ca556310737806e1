"""All that only a user's function needs: loading, isolating, keying and watching it."""
