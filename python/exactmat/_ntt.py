"""The number-theoretic transform, on NumPy's arrays."""

import functools
import operator
from typing import Any

from . import _convert, _native
from ._settings import count, current


class NttPlan:
    """The transform of one length modulo one prime below 2**64: made once, and run often.

    It is for polynomials modulo x**length - 1, or modulo x**length + 1 if `negacyclic`. The length is a power of two.
    The prime is 1 modulo the length, or modulo twice the length if `negacyclic`.

    Each method takes arrays or lists of integers from 0 to the prime less 1, and returns a new array. The last axis
    holds one sequence, and the other axes are a batch. The result has the type of its operands if that holds every
    residue, and is otherwise `int64`, or `uint64` for a prime above 2**63.

    Let rev(i) be i with its log2(length) bits reversed. Value i of a polynomial f is f(root**rev(i)), or
    f(root**(2*rev(i) + 1)) if `negacyclic`. That is so on every CPU and in every release, so values can be stored.

    Nothing here is constant-time. Do not give it secrets where an attacker can time the work.

    >>> plan = exactmat.NttPlan(4, 17, negacyclic=True)
    >>> x, y = plan.forward([[1, 2, 0, 0], [3, 0, 0, 1]])
    >>> plan.inverse(plan.multiply(x, y))
    array([1, 6, 0, 1])
    """

    def __init__(self, length: int, prime: int, *, negacyclic: bool = False) -> None:
        self._length = count("length", length)
        self._prime = operator.index(prime)
        self._negacyclic = bool(negacyclic)
        if not 0 <= self._prime < 2**64:
            raise ValueError(f"a transform needs a prime below 2**64, not {prime}; convolve takes any modulus")
        self._plan = _native.Plan(self._length, self._prime, self._negacyclic, current())

    @property
    def length(self) -> int:
        """The number of values in one transform."""
        return self._length

    @property
    def prime(self) -> int:
        """The modulus."""
        return self._prime

    @property
    def negacyclic(self) -> bool:
        """Whether polynomials are taken modulo x**length + 1."""
        return self._negacyclic

    @property
    def root(self) -> int:
        """The root of unity: a power of the least number that is not a square modulo the prime."""
        return self._plan.root

    def forward(self, coefficients: Any) -> Any:
        """The values of polynomials that are given constant term first.

        >>> exactmat.NttPlan(4, 17).forward([0, 1, 0, 0])
        array([ 1, 16, 13,  4])
        """
        array = self._checked("coefficients", coefficients)
        return self._result(self._plan.transform(_words(array), False, current()), array)

    def inverse(self, values: Any) -> Any:
        """Undoes `forward`, the division by the length included."""
        array = self._checked("values", values)
        return self._result(self._plan.transform(_words(array), True, current()), array)

    def multiply(self, x: Any, y: Any) -> Any:
        """x * y modulo the prime, place by place. Batches are broadcast."""
        import numpy

        x, y = numpy.broadcast_arrays(self._checked("x", x), self._checked("y", y))
        return self._result(self._plan.multiply(_words(x), _words(y), current()), x, y)

    def multiply_add(self, total: Any, x: Any, y: Any) -> Any:
        """total + x * y modulo the prime, place by place. Batches are broadcast."""
        import numpy

        operands = [self._checked("total", total), self._checked("x", x), self._checked("y", y)]
        total, x, y = numpy.broadcast_arrays(*operands)
        return self._result(self._plan.multiply_add(_words(total), _words(x), _words(y), current()), total, x, y)

    def __repr__(self) -> str:
        return f"NttPlan({self._length}, {self._prime}, negacyclic={self._negacyclic})"

    def __reduce__(self) -> tuple[Any, ...]:
        return functools.partial(NttPlan, negacyclic=self._negacyclic), (self._length, self._prime)

    def _checked(self, name: str, data: Any) -> Any:
        """`data` as an array of residues whose last axis has the plan's length."""
        import numpy

        if numpy.ma.is_masked(data):
            raise ValueError(f"{name} has masked entries")
        # NumPy would round a list that has both a negative and a very large integer to floats.
        array = numpy.asarray(data, dtype=None if _convert.is_array(data) else object)
        if array.shape[-1:] != (self._length,):
            raise ValueError(f"{name} has shape {array.shape}, but its last axis must have length {self._length}")
        if array.dtype.kind == "O":
            array = numpy.frompyfunc(operator.index, 1, 1)(array)
        elif array.dtype.kind not in "iu":
            raise TypeError(f"{name} is an array of {array.dtype}, but a transform takes integers")

        if array.size and not 0 <= int(array.min()) <= int(array.max()) < self._prime:
            place = array.argmin() if array.min() < 0 else array.argmax()
            index = ", ".join(map(str, numpy.unravel_index(place, array.shape)))
            cause = f"{name}[{index}] is {array.flat[place]}, which is not from 0 to {self._prime - 1}"
            raise ValueError(f"{cause}; reduce it with % {self._prime} first")
        return array

    def _result(self, words: bytearray, *operands: Any) -> Any:
        """An array of `words` with the shape of the operands, and with their type if it holds every residue."""
        import numpy

        dtype = numpy.result_type(*operands)
        if dtype.kind not in "iu" or numpy.iinfo(dtype).max < self._prime - 1:
            dtype = numpy.dtype(numpy.int64 if self._prime < 2**63 else numpy.uint64)
        return numpy.frombuffer(words, numpy.uint64).reshape(operands[0].shape).astype(dtype, copy=False)


def _words(array: Any) -> bytes:
    """The entries of an array of residues as 64-bit words, row by row."""
    return bytes(array.astype("uint64", copy=False).tobytes())
