"""Exact allocation in a network."""
