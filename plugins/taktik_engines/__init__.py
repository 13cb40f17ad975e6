"""Adapters that solvers share: Numba kernels, PuLP on HiGHS, and CP-SAT.

Each module imports its library, which is slow, so a solver imports them inside `solve`.
"""
