"""Determinants, inverses, linear systems and eigenvalues."""

import warnings
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from . import _convert, _native, _stacks
from ._matrix import Matrix, like
from ._native import Core
from ._scalars import Complex, Real, entry, rounded
from ._settings import count, current

MORE_SOLUTIONS = "there are more solutions: add any combination of the columns of null_space(a)"


def core_of(a: Any, mod: int | None = None, *, transposed: bool = False) -> Core:
    core = Matrix(a, mod)._core
    return core.transpose(current()) if transposed else core


def columns_of(b: Any) -> tuple[Core, bool]:
    """Right-hand sides as columns, and whether they were given as one vector."""
    sides, dimensions = _convert.to_core(b)
    return (sides.transpose(current()) if dimensions == 1 else sides), dimensions == 1


def det(a: Any, *, mod: int | None = None) -> Any:
    """The determinant: an `int`, a `Fraction` or a `Complex`. A stack gives that of each member.

    >>> exactmat.det([[2, 4], [3, 5]]), exactmat.det([[0.5]])
    (-2, Fraction(1, 2))
    >>> exactmat.det(numpy.array([[[2, 4], [3, 5]], [[1, 1], [1, 0]]]))
    array([-2, -1])
    """
    if _stacks.is_stack(a):
        return _stacks.compute("det", [a], det, mod)
    return entry(*_native.det(core_of(a, mod), current()))


def rank(a: Any, *, mod: int | None = None) -> Any:
    """The rank, certified: an `int`, or for a stack that of each member.

    >>> exactmat.rank([[2, 4], [3, 5]]), exactmat.rank([[2, 4], [3, 5]], mod=2)
    (2, 1)
    """
    if _stacks.is_stack(a):
        return _stacks.each_member(a, rank, mod, lambda rows, cols: ())
    return _native.rank(core_of(a, mod), current())


def inv(a: Any, *, mod: int | None = None) -> Any:
    """The inverse. A singular matrix raises `LinAlgError`, whose `index` is that of the member if `a` is a stack.

    >>> exactmat.inv([[2, 4], [3, 5]])[0].tolist()
    [[Fraction(-5, 2), 2]]
    """
    if _stacks.is_stack(a):
        return _stacks.compute(-1, [a], inv, mod)
    return like(Matrix(a, mod)._core.pow(-1, current()), a)


def adjugate(a: Any, *, mod: int | None = None) -> Any:
    """The adjugate, which a singular matrix has too.

    >>> exactmat.adjugate([[1, 2], [2, 4]]).tolist()
    [[4, -2], [-2, 1]]
    """
    if _stacks.is_stack(a):
        return _stacks.each_member(a, adjugate, mod, lambda rows, cols: (rows, cols))
    return like(_native.unary(core_of(a, mod), True, current()), a)


def null_space(a: Any, *, mod: int | None = None, left: bool = False) -> Any:
    """Columns that span the solutions of a @ x = 0, or with `left` those of x.T @ a = 0.

    >>> exactmat.null_space([[1, 2], [2, 4]]).tolist()
    [[-2], [1]]
    """
    return like(_native.unary(core_of(a, mod, transposed=left), False, current()), a)


def solve(a: Any, b: Any, *, mod: int | None = None) -> Any:
    """A solution of a @ x = b, for `a` of any shape. It warns if there are more, and raises `LinAlgError` if none.

    Where `a` or `b` is a stack, each member of `a` must have an inverse.

    >>> exactmat.solve([[2, 4], [3, 5]], [1, 0])
    [Fraction(-5, 2), Fraction(3, 2)]
    """
    if _stacks.is_stack(a) or _stacks.is_stack(b):
        return _stacks.compute("solve", [a, b], lambda member, sides: inv(member) @ sides, mod)
    columns, is_vector = columns_of(b)
    left, right = _convert.one_ring([core_of(a), columns], mod)
    solution, unique = _native.solve(left, right, current())
    if not unique:
        warnings.warn(MORE_SOLUTIONS, stacklevel=2)
    return like(solution, a, b, vector=is_vector)


def charpoly(a: Any, *, mod: int | None = None, method: str = "auto") -> list[Any]:
    """The coefficients of det(xI - a), constant term first, as in `numpy.polynomial`.

    `method` is "souriau", "preparata-sarwate", "csanky", "berkowitz" or "keller-gehrig".

    >>> exactmat.charpoly([[2, 4], [3, 5]])
    [-2, -7, 1]
    """
    return [entry(*coefficient) for coefficient in _native.charpoly(core_of(a, mod), current(method))]


class Eigenspace(NamedTuple):
    """An eigenvalue, its algebraic multiplicity, and a basis of its eigenvectors, as in SymPy's `eigenvects`."""

    value: Real | Decimal | Complex
    multiplicity: int
    vectors: list[list[Real | Decimal | Complex]]


def eig(
    a: Any, *, digits: int = 17, mod: int | None = None, method: str = "auto", left: bool = False
) -> list[Eigenspace]:
    """The eigenvalues: rational ones exactly, and the others as `Decimal` or `Complex`, with every digit right.

    With `left`, the vectors are the rows v with v @ a = λ·v.

    >>> exactmat.eig([[2, 1], [0, 2]])
    [Eigenspace(value=2, multiplicity=2, vectors=[[1, 0]])]
    >>> exactmat.eig([[0, 2], [1, 0]], digits=5)[1].value
    Decimal('1.4142')
    """

    def number(value: tuple[Any, Any]) -> Real | Decimal | Complex:
        return entry(*value) if isinstance(value[0], Fraction) else rounded(*value)

    core = core_of(a, mod, transposed=left)
    if core.is_complex and core.modulus is not None:
        raise ValueError("eigenvalues modulo a prime are those of a real matrix, and this one is complex")
    spaces, assumes_prime = _native.eig(core, count("digits", digits, 1), current(method))
    if assumes_prime:
        warnings.warn("the modulus passes the Baillie-PSW test, but is not proved to be prime", stacklevel=2)
    return [Eigenspace(number(x), times, [[*map(number, v)] for v in vectors]) for x, times, vectors in spaces]
