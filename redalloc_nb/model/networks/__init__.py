"""Places joined in any way, not only in series."""
