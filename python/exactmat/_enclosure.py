"""Exponentials, logarithms and roots, with every digit right."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from . import _display, _native, _scalars
from ._algebra import real
from ._matrix import Matrix, lines, wrap
from ._settings import count, current

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray


class Enclosure:
    """A matrix of real numbers, each proved to within one unit of its last digit.

    An entry is a `Decimal`. One that cannot be told from 0 is 0, and `ball` gives its bound.

    >>> e = exactmat.expm([[0, 1], [1, 0]], digits=25)
    >>> e[0, 0]
    Decimal('1.543080634815243778477906')
    >>> float(e.to_numpy()[0, 0])
    1.5430806348152437
    """

    __module__ = "exactmat"

    #: The numbers of rows and of columns.
    shape: tuple[int, int]
    #: The significant digits of each entry.
    digits: int
    #: The matrix itself, where it is known to be rational.
    exact: Matrix | None

    def __init__(self, name: str, a: Any, number: Any, digits: int, method: str) -> None:
        """Not for callers: `expm`, `logm`, `sqrtm` and `fractional_matrix_power` make these."""
        core, number = real(a), Fraction(*_scalars.ratio(number))
        self._call = name, wrap(core), number, count("digits", digits, 1), method
        self._balls = _native.function(name, core, number, digits, current(method))
        self.digits, self._entries = digits, self._balls.entries(current())
        self.shape, self.exact = core.shape, None if (exact := self._balls.exact) is None else wrap(exact)

    def __reduce__(self) -> tuple[type[Enclosure], tuple[object, ...]]:
        return Enclosure, self._call

    def _place(self, index: tuple[int, int]) -> tuple[int, int]:
        place = tuple(map(lines, index, self.shape)) if isinstance(index, tuple) and len(index) == 2 else (None, None)
        if not (isinstance(place[0], int) and isinstance(place[1], int)):
            raise TypeError("an Enclosure takes two integers as its index")
        return place[0], place[1]

    def __getitem__(self, index: tuple[int, int]) -> Decimal:
        row, col = self._place(index)
        try:
            return Decimal(self._entries[row * self.shape[1] + col][0])
        except ArithmeticError:
            raise OverflowError(f"the exponent of the entry at index {index} is too large for a Decimal") from None

    def ball(self, row: int, col: int) -> tuple[Fraction, Fraction]:
        """The midpoint and the radius of an interval that holds an entry."""
        return self._balls.ball(*self._place((row, col)))

    def tolist(self) -> list[list[Decimal]]:
        """The rows."""
        return [[self[i, j] for j in range(self.shape[1])] for i in range(self.shape[0])]

    def _floats(self, which: int) -> NDArray[Any]:
        import numpy

        return numpy.array([entry[which] for entry in self._entries], float).reshape(self.shape)

    def to_numpy(self) -> NDArray[Any]:
        """The nearest floats."""
        return self._floats(2)

    def bounds(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """Floats that are proved to lie below the entries, and floats above them."""
        return self._floats(1), self._floats(3)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return self.to_numpy().astype(dtype or float)

    def _cells(self) -> list[list[str]]:
        return _display.cells(self.shape, lambda i, j: self._entries[i * self.shape[1] + j][0])

    def __repr__(self) -> str:
        return _display.call("Enclosure", self.shape, self._cells(), [])

    def _repr_html_(self) -> str:
        return _display.html("{}×{}".format(*self.shape), self._cells())


def expm(a: Any, t: Any = 1, *, digits: int = 17, method: str = "auto") -> Enclosure:
    """The exponential of t times `a`. `method` is "souriau" or "taylor".

    >>> exactmat.expm([[-49, 24], [-64, 31]], digits=6)
    Enclosure([[-0.735759, 0.551819],
               [ -1.47152,  1.10364]])
    """
    return Enclosure("exp", a, t, digits, method)


def logm(a: Any, *, digits: int = 17, method: str = "auto") -> Enclosure:
    """The principal logarithm. A matrix that has none raises `LinAlgError`.

    >>> exactmat.logm([[2]], digits=10)[0, 0]
    Decimal('0.6931471806')
    """
    return Enclosure("log", a, 0, digits, method)


def sqrtm(a: Any, *, digits: int = 17, method: str = "auto") -> Enclosure:
    """The principal square root. A matrix that has none raises `LinAlgError`.

    >>> exactmat.sqrtm([[2]], digits=10)[0, 0]
    Decimal('1.414213562')
    """
    return Enclosure("pow", a, 0.5, digits, method)


def fractional_matrix_power(a: Any, t: Any, *, digits: int = 17, method: str = "auto") -> Enclosure:
    """The principal power to a fraction.

    >>> from fractions import Fraction
    >>> exactmat.fractional_matrix_power([[2]], Fraction(1, 3), digits=10)[0, 0]
    Decimal('1.25992105')
    """
    return Enclosure("pow", a, t, digits, method)
