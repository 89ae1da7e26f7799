"""Widgets that redraw a figure as their controls move."""
