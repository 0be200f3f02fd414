"""The matrix type."""

from __future__ import annotations

import operator
import secrets
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias, overload

from . import _convert, _display, _native, _scalars
from ._native import Core
from ._scalars import Entry
from ._settings import count, current

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray

Lines: TypeAlias = slice | Sequence[int]


class Matrix:
    """An immutable matrix of integers, fractions, residues or complex numbers of any size.

    `data` is a NumPy array, a list of rows, or a matrix of SciPy, SymPy, python-flint or pandas. A vector is one row. A
    float is taken as the binary fraction that it is, and a `Decimal` as what it says. With `mod`, the entries are
    residues, and so are those of every result.

    `@` is the product and `**` its power. `*` and `/` take a number, and `%` a modulus.

    >>> a = exactmat.Matrix([[2, 4], [3, 5]])
    >>> a @ a.T - 2 * a
    Matrix([[16, 18],
            [20, 24]])
    >>> (a % 7) ** -1
    Matrix([[1, 2],
            [5, 6]], mod=7)
    >>> a[1, 0], (a / 4)[0].tolist()
    (3, [[Fraction(1, 2), 1]])
    """

    __slots__ = ("_core",)
    __module__ = "exactmat"
    # An array on the left of an operator then leaves the work to this class.
    __array_ufunc__ = None
    _core: Core

    def __init__(self, data: Any, mod: int | None = None) -> None:
        core, dimensions = _convert.to_core(data)
        if dimensions == 1 and not core.shape[1]:
            core = _convert.from_entries((0, 0), [])
        self._core = _convert.in_ring(core, mod)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self._core.shape

    @property
    def mod(self) -> int | None:
        """The modulus, if the entries are residues."""
        return self._core.modulus

    @property
    def T(self) -> Matrix:
        """The transpose."""
        return wrap(self._core.transpose(current()))

    def lift(self) -> Matrix:
        """The residues as integers from 0 to `mod` - 1."""
        return wrap(_convert.lifted(self._core))

    def tolist(self) -> list[list[Any]]:
        """The rows, as lists of `int`, `Fraction` and `Complex`."""
        return _convert.to_lists(self._core)

    def to_numpy(self, dtype: DTypeLike | None = None) -> NDArray[Any]:
        """An array of `int64` if every entry fits, and otherwise of Python's numbers.

        An integer `dtype` that cannot hold an entry raises `OverflowError`. A float `dtype` rounds.

        >>> exactmat.Matrix([[2**63 - 1]]).to_numpy().dtype, exactmat.Matrix([[2**63]]).to_numpy().dtype
        (dtype('int64'), dtype('O'))
        """
        import numpy

        exact: NDArray[Any] = _convert.to_array(self._core)
        if dtype is None:
            return exact
        if numpy.dtype(dtype).kind in "biu":
            if self._core.is_complex or ((array := exact.astype(dtype)).astype(object) != exact).any():
                raise OverflowError(f"an entry does not fit {numpy.dtype(dtype)}")
            return array
        return exact.astype(dtype)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("an array of a Matrix is always a copy")
        return self.to_numpy(dtype)

    def _with(self, other: Any, work: Callable[[Core, Core], Core]) -> Matrix:
        if not _is_matrix(other):
            return NotImplemented  # type: ignore[no-any-return]
        return wrap(work(*_convert.one_ring([self._core, Matrix(other)._core])))

    def __matmul__(self, other: Any) -> Matrix:
        """A vector on the right is a column."""
        if not _is_matrix(other):
            return NotImplemented
        core, dimensions = _convert.to_core(other)
        a, b = _convert.one_ring([self._core, core.transpose(current()) if dimensions == 1 else core])
        return wrap(a.matmul(b, current()))

    def __rmatmul__(self, other: Any) -> Matrix:
        return self._with(other, lambda a, b: b.matmul(a, current()))

    def __add__(self, other: Any) -> Matrix:
        return self._with(other, lambda a, b: a.add(b, current()))

    __radd__ = __add__

    def __sub__(self, other: Any) -> Matrix:
        return self._with(other, lambda a, b: a.sub(b, current()))

    def __rsub__(self, other: Any) -> Matrix:
        return self._with(other, lambda a, b: b.sub(a, current()))

    def _factor(self, number: Any) -> Core:
        if _is_matrix(number):
            raise TypeError("* and / take a number; write @ for the matrix product")
        return _convert.in_ring(_convert.from_entries((1, 1), [number], ()), self.mod)

    def __mul__(self, number: Any) -> Matrix:
        return wrap(self._core.scale(self._factor(number), current()))

    __rmul__ = __mul__

    def __truediv__(self, number: Any) -> Matrix:
        try:
            return wrap(self._core.scale(self._factor(number).pow(-1, current()), current()))
        except _native.LinAlgError:
            raise ZeroDivisionError("the divisor has no inverse") from None

    def __neg__(self) -> Matrix:
        return self * -1

    def __pos__(self) -> Matrix:
        return self

    def __mod__(self, mod: int) -> Matrix:
        return Matrix(self, operator.index(mod))

    def __pow__(self, exponent: int, mod: int | None = None) -> Matrix:
        return wrap(_convert.in_ring(self._core, mod).pow(operator.index(exponent), current()))

    def __eq__(self, other: object) -> bool:
        """Whether all entries agree. Residues equal the integers from 0 to `mod` - 1 of a list or an array."""
        if isinstance(other, Matrix):
            return self._core.equals(other._core)
        try:
            core = Matrix(other)._core
        except (TypeError, ValueError):
            return NotImplemented
        return core.equals(_convert.lifted(self._core) if core.modulus is None else self._core)

    @overload
    def __getitem__(self, index: tuple[SupportsIndex, SupportsIndex]) -> Entry: ...  # type: ignore[overload-overlap]
    @overload
    def __getitem__(self, index: int | Lines | tuple[int | Lines, int | Lines]) -> Matrix: ...
    def __getitem__(self, index: Any) -> Entry | Matrix:
        """Two integers give an entry. Anything else gives a matrix, of the chosen rows and the chosen columns."""
        indices = index if isinstance(index, tuple) else (index, slice(None))
        if len(indices) != 2:
            raise IndexError(f"a matrix takes two indices, not {len(indices)}")
        rows, cols = map(lines, indices, self.shape)
        if isinstance(rows, int) and isinstance(cols, int):
            return _scalars.entry(*self._core.get(rows, cols))
        rows, cols = ([chosen] if isinstance(chosen, int) else chosen for chosen in (rows, cols))
        return wrap(self._core.select(rows, cols, current()))

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[list[Any]]:
        return iter(self.tolist())

    def __getstate__(self) -> bytes:
        return _native.dumps(self._core, "exm", current())

    def __setstate__(self, state: bytes) -> None:
        self._core = _native.loads(b"", state, current())

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + _native.file_size(self._core, current())

    def __repr__(self) -> str:
        rows = _display.cells(self.shape, lambda i, j: _display.code(self[i, j]))
        return _display.call("Matrix", self.shape, rows, [f"mod={_display.code(self.mod)}"] if self.mod else [])

    def _repr_html_(self) -> str:
        caption = "{}×{}".format(*self.shape) + (f" modulo {_display.code(self.mod)}" if self.mod else "")
        return _display.html(caption, _display.cells(self.shape, lambda i, j: _display.text(self[i, j])))


def wrap(core: Core) -> Matrix:
    matrix = Matrix.__new__(Matrix)
    matrix._core = core
    return matrix


def _is_matrix(value: Any) -> bool:
    shaped = hasattr(value, "nrows") or getattr(value, "shape", ()) != ()
    return shaped or _convert.is_row(value)


def lines(index: Any, size: int) -> int | Sequence[int]:
    """The row or the rows that an index names, from 0."""
    if isinstance(index, slice):
        return range(size)[index]
    many = _convert.is_row(index)
    chosen = []
    for one in index if many else [index]:
        if type(one).__name__ in ("bool", "bool_"):
            raise TypeError("an index is an integer, a slice or a list of integers, and not a mask")
        if not -size <= operator.index(one) < size:
            raise IndexError(f"index {one} is outside a side of {size}")
        chosen.append(operator.index(one) % size)
    return chosen if many else chosen[0]


def like(core: Core, *given: object, vector: bool = False) -> Any:
    """A result in the form of the operands: an array if there was one and no `Matrix`, else a `Matrix` or a list."""
    if any(map(_convert.is_array, given)) and not any(isinstance(operand, Matrix) for operand in given):
        return _convert.to_array(core).reshape(-1 if vector else core.shape)
    if vector:
        return _convert.to_lists(core if core.shape[0] == 1 else core.transpose(current()))[0]
    return wrap(core)


def block(rows: Sequence[Sequence[Any]]) -> Matrix:
    """The matrix made of these rows of blocks.

    >>> a = exactmat.Matrix([[1, 2]])
    >>> exactmat.block([[a, -a]])
    Matrix([[1, 2, -1, -2]])
    """
    cores = iter(_convert.one_ring([Matrix(tile)._core for row in rows for tile in row]))
    return wrap(Core.block([[next(cores) for _ in row] for row in rows], current()))


def random(rows: int, cols: int, bits: int, *, seed: int | None = None) -> Matrix:
    """Uniform integers from -2**(bits - 1) to 2**(bits - 1) - 1. A seed gives the same matrix on every machine.

    >>> exactmat.random(2, 3, 100, seed=1) == exactmat.random(2, 3, 100, seed=1)
    True
    """
    shape, seed = (count("rows", rows), count("cols", cols)), secrets.randbits(64) if seed is None else seed
    return wrap(Core.random(shape, count("bits", bits), operator.index(seed) % 2**64, current()))
