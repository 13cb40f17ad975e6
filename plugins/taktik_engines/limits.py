"""What the engines can hold, for a solver that must decline before it loads one."""

LARGEST_CP_SUM = 2**61
"""CP-SAT refuses a model in which a sum may come near 2^62."""

UNTRUSTED_COEFFICIENT = 1e7
"""HiGHS still finds solutions beside it, but gives no bound. So a larger coefficient may safely be cut down to it."""
