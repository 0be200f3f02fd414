"""Determinants, inverses, linear systems and eigenvalues."""

import warnings
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from . import _convert, _native
from ._matrix import Matrix, like
from ._native import Core
from ._scalars import Complex, Real, simplest
from ._settings import count, current


def real(a: Any, mod: int | None = None) -> Core:
    core = Matrix(a, mod)._core
    if core.is_complex:
        raise ValueError("this function takes real matrices; complex ones have products, powers and inverses")
    return core


def det(a: Any, *, mod: int | None = None) -> Real:
    """The determinant.

    >>> exactmat.det([[2, 4], [3, 5]]), exactmat.det([[0.5]])
    (-2, Fraction(1, 2))
    """
    return simplest(_native.det(real(a, mod), current()))


def rank(a: Any, *, mod: int | None = None) -> int:
    """The rank, certified.

    >>> exactmat.rank([[2, 4], [3, 5]]), exactmat.rank([[2, 4], [3, 5]], mod=2)
    (2, 1)
    """
    return _native.rank(real(a, mod), current())


def inv(a: Any, *, mod: int | None = None) -> Any:
    """The inverse. A singular matrix raises `LinAlgError`.

    >>> exactmat.inv([[2, 4], [3, 5]])[0].tolist()
    [[Fraction(-5, 2), 2]]
    """
    return like(Matrix(a, mod)._core.pow(-1, current()), a)


def adjugate(a: Any, *, mod: int | None = None) -> Any:
    """The adjugate, which a singular matrix has too.

    >>> exactmat.adjugate([[1, 2], [2, 4]]).tolist()
    [[4, -2], [-2, 1]]
    """
    return like(_native.unary(real(a, mod), True, current()), a)


def null_space(a: Any, *, mod: int | None = None) -> Any:
    """Columns that span the solutions of a @ x = 0.

    >>> exactmat.null_space([[1, 2], [2, 4]]).tolist()
    [[-2], [1]]
    """
    return like(_native.unary(real(a, mod), False, current()), a)


def solve(a: Any, b: Any, *, mod: int | None = None) -> Any:
    """A solution of a @ x = b, for `a` of any shape. It warns if there are more, and raises `LinAlgError` if none.

    >>> exactmat.solve([[2, 4], [3, 5]], [1, 0])
    [Fraction(-5, 2), Fraction(3, 2)]
    """
    sides, dimensions = _convert.to_core(b)
    columns = like(sides.transpose(current()) if dimensions == 1 else sides)
    left, right = _convert.one_ring([real(a), real(columns)], mod)
    solution, unique = _native.solve(left, right, current())
    if not unique:
        warnings.warn("there are more solutions: add any combination of the columns of null_space(a)", stacklevel=2)
    return like(solution, a, b, vector=dimensions == 1)


def charpoly(a: Any, *, mod: int | None = None, method: str = "auto") -> list[Real]:
    """The coefficients of det(xI - a), constant term first, as in `numpy.polynomial`.

    `method` is "souriau", "preparata-sarwate", "csanky", "berkowitz" or "keller-gehrig".

    >>> exactmat.charpoly([[2, 4], [3, 5]])
    [-2, -7, 1]
    """
    return [simplest(coefficient) for coefficient in _native.charpoly(real(a, mod), current(method))]


class Eigenspace(NamedTuple):
    """An eigenvalue, its algebraic multiplicity, and a basis of its eigenvectors, as in SymPy's `eigenvects`."""

    value: Real | Decimal | Complex
    multiplicity: int
    vectors: list[list[Real | Decimal | Complex]]


def eig(a: Any, *, digits: int = 17, mod: int | None = None, method: str = "auto") -> list[Eigenspace]:
    """The eigenvalues: rational ones exactly, and the others as `Decimal` or `Complex`, with every digit right.

    >>> exactmat.eig([[2, 1], [0, 2]])
    [Eigenspace(value=2, multiplicity=2, vectors=[[1, 0]])]
    >>> exactmat.eig([[0, 2], [1, 0]], digits=5)[1].value
    Decimal('1.4142')
    """

    def number(value: Fraction | tuple[str, str]) -> Real | Decimal | Complex:
        if isinstance(value, Fraction):
            return simplest(value)
        return Decimal(value[0]) if value[1] == "0" else Complex(Decimal(value[0]), Decimal(value[1]))

    spaces = _native.eig(real(a, mod), count("digits", digits, 1), current(method))
    return [Eigenspace(number(x), times, [[*map(number, v)] for v in vectors]) for x, times, vectors in spaces]
