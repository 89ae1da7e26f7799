"""The course's symbols. SymPy tells symbols apart by their assumptions, so all share these."""

import sympy as sp

lam, mu, t, s, T, r = sp.symbols("lambda mu t s T r", positive=True)
alpha, beta, gamma, delta = sp.symbols("alpha beta gamma delta", positive=True)
