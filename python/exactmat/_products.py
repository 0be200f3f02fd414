"""Products, powers and convolutions."""

import operator
from collections.abc import Iterable
from functools import partial
from typing import Any

from . import _convert, _native, _scalars, _stacks
from ._matrix import Matrix, like
from ._settings import count, current


def matmul(a: Any, b: Any, *, mod: int | None = None, method: str = "auto") -> Any:
    """The product. As in NumPy, a vector is a row on the left and a column on the right, and that side is dropped.

    Arrays of three or more dimensions are stacks of matrices, and broadcast as in NumPy.

    `method` is one of the command's: "classical", "multimodular", "transform", "yagle", "strassen" and so on.

    >>> exactmat.matmul(numpy.array([[2, 4], [3, 5]]), numpy.array([1, 2]), mod=7)
    array([3, 6])
    >>> exactmat.matmul([2**70, 1], [2, 1])
    2361183241434822606849
    """
    if _stacks.is_stack(a) or _stacks.is_stack(b):
        return _stacks.compute("matmul", [a, b], partial(matmul, method=method), mod, method)
    left, left_dimensions = _convert.to_core(a)
    right, right_dimensions = (left, left_dimensions) if b is a else _convert.to_core(b)
    left, right = _convert.one_ring([left, right.transpose(current()) if right_dimensions == 1 else right], mod)
    product = left.matmul(right, current(method))
    if left_dimensions == right_dimensions == 1:
        return _scalars.entry(*product.get(0, 0))
    return like(product, a, b, vector=1 in (left_dimensions, right_dimensions))


def matrix_power(a: Any, n: int, *, mod: int | None = None, method: str = "auto") -> Any:
    """The power of a square matrix, or of each member of a stack, to any integer.

    >>> exactmat.matrix_power([[1, 1], [1, 0]], 10**18, mod=10**9 + 7)[0, 1]
    209783453
    """
    if _stacks.is_stack(a):
        return _stacks.compute(operator.index(n), [a], partial(matrix_power, n=n, method=method), mod, method)
    return like(Matrix(a, mod)._core.pow(operator.index(n), current(method)), a)


def convolve(
    a: Any,
    v: Any,
    mode: str = "full",
    *,
    more: Iterable[Any] = (),
    cyclic: int | None = None,
    negacyclic: int | None = None,
    mod: int | None = None,
    method: str = "auto",
) -> Any:
    """The convolution of two sequences, and of any `more`, as an array or a list.

    `mode` is NumPy's: "full", "same" or "valid". `cyclic=n` reduces by x**n - 1, and `negacyclic=n` by x**n + 1.

    >>> exactmat.convolve([1, 2, 3], [4, 5]), exactmat.convolve([1, 2, 3], [4, 5], cyclic=3)
    ([4, 13, 22, 15], [19, 13, 22])
    >>> exactmat.convolve([1, 1], [1, 1], more=[[0.5, 0.5]])
    [Fraction(1, 2), Fraction(3, 2), Fraction(3, 2), Fraction(1, 2)]
    """
    if mode not in ("full", "same", "valid"):
        raise ValueError(f"mode is {mode!r}, but must be 'full', 'same' or 'valid'")
    if (mode != "full") + (cyclic is not None) + (negacyclic is not None) > 1:
        raise ValueError("give at most one of mode, cyclic and negacyclic")
    sequences = [a, v, *more]
    if mode != "full" and len(sequences) > 2:
        raise ValueError(f"mode {mode!r} takes only two sequences")
    cores = _convert.one_ring([_convert.to_core(sequence)[0] for sequence in sequences], mod)
    lengths = (None if n is None else count("the length of a cycle", n) for n in (cyclic, negacyclic))
    full = like(_native.convolve(cores, next(lengths), next(lengths), current(method)), *sequences, vector=True)
    if mode == "full":
        return full
    short, long = sorted(core.shape[0] * core.shape[1] for core in cores)
    return full[(short - 1) // 2 :][:long] if mode == "same" else full[short - 1 : long]
