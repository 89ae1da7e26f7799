"""Markov chains: their formulas in SymPy, their numbers in NumPy, and their typesetting."""
