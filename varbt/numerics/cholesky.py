"""Small symmetric linear systems, by the factorisation L·D·Lᵀ."""

from varbt.core.arrays import FloatArray
from varbt.numerics.callees import compiled

# A pivot is kept above this share of its diagonal entry, so a singular system has a solution.
_LEAST_PIVOT = 1e-11


@compiled
def factorise(matrix: FloatArray, size: int) -> None:
    """Replace the lower triangle of the leading `size` rows by L, with 1/D on the diagonal."""
    for j in range(size):
        pivot = matrix[j, j]
        floor = _LEAST_PIVOT * pivot + 1e-100
        for k in range(j):
            pivot -= matrix[j, k] * matrix[k, j]
        matrix[j, j] = inverse = 1 / max(pivot, floor)
        for i in range(j + 1, size):
            entry = matrix[i, j]
            for k in range(j):
                entry -= matrix[i, k] * matrix[k, j]
            matrix[j, i] = entry  # The upper triangle holds D·Lᵀ.
            matrix[i, j] = entry * inverse


@compiled
def solve(factor: FloatArray, size: int, vector: FloatArray) -> None:
    """Overwrite the right-hand side `vector` with the solution."""
    for i in range(size):
        entry = vector[i]
        for k in range(i):
            entry -= factor[i, k] * vector[k]
        vector[i] = entry
    for i in range(size - 1, -1, -1):
        entry = vector[i]
        for k in range(size - 1, i, -1):
            entry -= factor[i, k] * vector[k]
        vector[i] = entry * factor[i, i]
