"""Sparse polynomials with rational coefficients, in numbered unknowns."""

from __future__ import annotations

from flint import fmpq, fmpq_mpoly_ctx

from ejrm.model.numbers import ONE

# The sorted numbers of its unknowns, with repeats for powers.
Monomial = tuple[int, ...]
# No coefficient is 0, and no polynomial is changed once it is made.
Polynomial = dict[Monomial, fmpq]

UNIT: Polynomial = {(): ONE}


def plus(first: Polynomial, second: Polynomial, sign: int = 1) -> Polynomial:
    total = dict(first)
    for monomial, coefficient in second.items():
        if value := total.pop(monomial, 0) + sign * coefficient:
            total[monomial] = value
    return total


def times(first: Polynomial, second: Polynomial) -> Polynomial:
    if second is UNIT or first is UNIT:
        return first if second is UNIT else second
    total: Polynomial = {}
    for factors, scale in second.items():
        total = plus(total, {tuple(sorted(monomial + factors)): c * scale for monomial, c in first.items()})
    return total


def is_constant(polynomial: Polynomial) -> bool:
    return not any(polynomial)


def cancelled(numerator: Polynomial, denominator: Polynomial) -> tuple[Polynomial, Polynomial]:
    """The same quotient in lowest terms. Both may have changed sign."""
    unknowns = sorted({unknown for monomial in (*numerator, *denominator) for unknown in monomial})
    ring = fmpq_mpoly_ctx.get(("x", len(unknowns)), "lex")
    parts = [
        ring.from_dict({tuple(map(monomial.count, unknowns)): c for monomial, c in part.items()})
        for part in (numerator, denominator)
    ]
    divisor = parts[0].gcd(parts[1])
    top, bottom = (
        {
            tuple(unknown for unknown, power in zip(unknowns, powers) for _ in range(power)): c
            for powers, c in (part / divisor).to_dict().items()
        }
        for part in parts
    )
    return top, bottom
