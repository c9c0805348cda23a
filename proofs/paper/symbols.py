"""The symbols of the algebraic steps, and the paper's bounds in them.

Hypotheses are stated with each step, so that z3 and not sympy's own assumptions does the proving.
"""

from sympy import floor, symbols

alpha, b, beta, c, delta, epsilon, gamma, n, q, r, s, t, u, v, x, y, z = symbols(
    "alpha b beta c delta epsilon gamma n q r s t u v x y z", real=True
)
size, total = symbols("size total", real=True)
i, j, k, m = symbols("i j k m", integer=True)

EJR_M_BOUND = floor(t) * (1 - (floor(t) + 1) / (2 * t))
EJR_1_BOUND = (t - 2 + 1 / t) / 2
