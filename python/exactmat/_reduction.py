"""Row reduction, and what rests on it: row and column spaces, LU, least squares and the pseudo-inverse."""

import warnings
from typing import Any

from . import _convert, _native, _stacks
from ._algebra import MORE_SOLUTIONS, columns_of, core_of
from ._matrix import like
from ._native import Core
from ._settings import current


def _real(core: Core, name: str) -> Core:
    if core.is_complex:
        raise ValueError(f"{name} takes only real matrices; rref and solve take complex ones")
    return core


def _rational(core: Core, name: str) -> Core:
    if core.modulus is not None:
        raise ValueError(f"{name} has no meaning for residues, which have no lengths; solve takes them")
    return _real(core, name)


def rref(a: Any, *, mod: int | None = None) -> tuple[Any, tuple[int, ...]]:
    """The reduced row echelon form and the columns of its pivots, as in SymPy.

    Modulo a composite it is Howell's form, which may have more rows than `a`.

    >>> form, pivots = exactmat.rref([[1, 2, 3], [2, 4, 7]])
    >>> form.tolist(), pivots
    ([[1, 2, 0], [0, 0, 1]], (0, 2))
    """
    form, pivots = _native.rref(core_of(a, mod), current())
    return like(form, a), tuple(pivots)


def row_space(a: Any, *, mod: int | None = None) -> Any:
    """A basis of the row space: the rows of `rref(a)` that are not 0.

    >>> exactmat.row_space([[2, 4], [3, 6]]).tolist()
    [[1, 2]]
    """
    return like(_native.row_space(core_of(a, mod), current()), a)


def column_space(a: Any, *, mod: int | None = None) -> Any:
    """A basis of the column space: the first columns of `a` that are independent.

    >>> exactmat.column_space([[2, 4], [3, 6]]).tolist()
    [[2], [3]]
    """
    return like(_native.column_space(core_of(a, mod), current()), a)


def lu(a: Any, *, mod: int | None = None) -> tuple[Any, Any, Any]:
    """The matrices p, l and u with a = p @ l @ u: a permutation, a square unit lower triangle, and a row echelon form.

    >>> [factor.tolist() for factor in exactmat.lu([[2, 4], [3, 5]])]
    [[[1, 0], [0, 1]], [[1, 0], [Fraction(3, 2), 1]], [[2, 4], [0, -1]]]
    """
    permutation, lower, upper = _native.lu(_real(core_of(a, mod), "lu"), current())
    return like(permutation, a), like(lower, a), like(upper, a)


class Factorization:
    """A matrix that is ready to solve for one right-hand side after another, each by one product.

    Making it costs about as much as an inverse. Sides that are known together go faster as the columns of one `solve`.

    >>> factors = exactmat.Factorization([[2, 4], [3, 5]])
    >>> factors.rank, factors.solve([6, 8]), factors.solve([1, 0])
    (2, [1, 1], [Fraction(-5, 2), Fraction(3, 2)])
    """

    def __init__(self, a: Any, *, mod: int | None = None) -> None:
        core = _real(core_of(a, mod), "a Factorization")
        self._modulus = core.modulus
        self._factors = _native.Factors(core, current())

    @property
    def rank(self) -> int:
        """The rank of the matrix."""
        return self._factors.rank

    def solve(self, b: Any) -> Any:
        """A solution of a @ x = b, in the form of `b`. It warns if there are more, and raises `LinAlgError` if none."""
        columns, is_vector = columns_of(b)
        if columns.modulus not in (None, self._modulus):
            ring = "has no modulus" if self._modulus is None else f"is modulo {self._modulus}"
            raise ValueError(f"the right-hand side is modulo {columns.modulus}, but the matrix {ring}")
        (sides,) = _convert.one_ring([_real(columns, "a Factorization")], self._modulus)
        solution, unique = self._factors.solve(sides, current())
        if not unique:
            warnings.warn(MORE_SOLUTIONS, stacklevel=2)
        return like(solution, b, vector=is_vector)


def lstsq(a: Any, b: Any) -> Any:
    """The x that minimises the length of a @ x - b. If there are several, it is the shortest.

    Unlike NumPy's, it returns x alone.

    >>> exactmat.lstsq([[1, 0], [1, 1], [1, 2]], [1, 2, 4])
    [Fraction(5, 6), Fraction(3, 2)]
    """
    columns, is_vector = columns_of(b)
    solution = _native.least_squares(_rational(core_of(a), "lstsq"), _rational(columns, "lstsq"), current())
    return like(solution, a, b, vector=is_vector)


def pinv(a: Any) -> Any:
    """The pseudo-inverse of Moore and Penrose.

    >>> exactmat.pinv([[1, 2]]).tolist()
    [[Fraction(1, 5)], [Fraction(2, 5)]]
    """
    if _stacks.is_stack(a):
        return _stacks.each_member(a, pinv, None, lambda rows, cols: (cols, rows))
    return like(_native.pseudo_inverse(_rational(core_of(a), "pinv"), current()), a)
