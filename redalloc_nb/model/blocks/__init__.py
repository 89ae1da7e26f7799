"""Other ways to fill a place in a system. Each lists its own options."""
