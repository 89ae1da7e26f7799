"""Figures and widget explorers."""
