"""Figures that a notebook draws with one call."""
