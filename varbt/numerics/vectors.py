"""Operations on vectors. numpy's own would allocate, and are slow to compile."""

from varbt.core.arrays import FloatArray
from varbt.numerics.callees import inlined


@inlined
def copy(source: FloatArray, destination: FloatArray) -> None:
    for i in range(len(source)):
        destination[i] = source[i]


@inlined
def dot(left: FloatArray, right: FloatArray) -> float:
    result = 0.0
    for i in range(len(left)):
        result += left[i] * right[i]
    return result
