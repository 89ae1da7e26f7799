"""From a parts list to a design, with no code."""
