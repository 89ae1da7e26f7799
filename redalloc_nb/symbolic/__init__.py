"""Markov chains in SymPy, and the equations of the paper to check them against."""
