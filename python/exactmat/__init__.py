"""Exact matrix arithmetic: nothing rounds and nothing wraps.

A function takes whatever `Matrix` takes. If it is given a NumPy array and no `Matrix`, it returns an array.

>>> import numpy, exactmat
>>> a = numpy.array([[2**62, 1], [0, 1]])
>>> exactmat.matmul(a, a)[0, 0]
21267647932558653966460912964485513216
"""

from ._algebra import Eigenspace, adjugate, charpoly, det, eig, inv, null_space, rank, solve
from ._enclosure import Enclosure, expm, fractional_matrix_power, logm, sqrtm
from ._files import load, save
from ._matrix import Matrix, block, random
from ._moduli import Modulus, find_modulus, list_moduli
from ._native import VERSION, LinAlgError
from ._ntt import NttPlan
from ._products import convolve, matmul, matrix_power
from ._reduction import Factorization, column_space, lstsq, lu, pinv, row_space, rref
from ._scalars import Complex
from ._settings import settings

__version__ = VERSION
del VERSION

__all__ = [
    "Complex",
    "Eigenspace",
    "Enclosure",
    "Factorization",
    "LinAlgError",
    "Matrix",
    "Modulus",
    "NttPlan",
    "adjugate",
    "block",
    "charpoly",
    "column_space",
    "convolve",
    "det",
    "eig",
    "expm",
    "find_modulus",
    "fractional_matrix_power",
    "inv",
    "list_moduli",
    "load",
    "logm",
    "lstsq",
    "lu",
    "matmul",
    "matrix_power",
    "null_space",
    "pinv",
    "random",
    "rank",
    "row_space",
    "rref",
    "save",
    "settings",
    "solve",
    "sqrtm",
]


def __getattr__(name: str) -> object:
    """Imports `exactmat.dask` at its first use, since it needs Dask."""
    if name == "dask":
        return __import__("exactmat.dask").dask
    raise AttributeError(f"module 'exactmat' has no attribute {name!r}")
