"""Other libraries' matrices, to and from the engine's. No library is imported unless its objects are asked for."""

import io
import math
import operator
import sys
from collections.abc import Sequence
from typing import Any

from . import _native, _scalars
from ._native import Core
from ._settings import current


def is_array(value: object) -> bool:
    return "numpy" in sys.modules and isinstance(value, sys.modules["numpy"].ndarray)


def to_core(data: Any) -> tuple[Core, int]:
    """The matrix, and the dimensions that `data` had. A vector becomes one row."""
    if isinstance(getattr(data, "_core", None), Core):
        return data._core, 2
    library = type(data).__module__.partition(".")[0]
    if library == "scipy" and hasattr(data, "tocoo"):
        return _from_sparse(data)
    if library == "sympy" and getattr(data, "is_Matrix", False):
        return from_entries(data.shape, [entry for row in data.tolist() for entry in row]), 2
    if library == "flint" and hasattr(data, "nrows"):
        shape = data.nrows(), data.ncols()
        if hasattr(data, "modulus"):
            return in_ring(from_entries(shape, [int(entry) for entry in data.entries()]), int(data.modulus())), 2
        return from_entries(shape, data.entries()), 2
    if library == "pandas" and hasattr(data, "columns") and len(set(data.dtypes)) > 1:
        # As one array, its integers would be rounded to floats.
        return _from_array(data.astype(object).to_numpy())
    if hasattr(data, "__array__"):
        return _from_array(data)
    return _from_lists(data)


def _place(at: int, axes: Sequence[int]) -> str:
    """How a message starts that is about this entry of an array with these lengths."""
    index = tuple(at // math.prod(axes[axis + 1 :]) % length for axis, length in enumerate(axes))
    return f"the entry at index {index if len(index) > 1 else at}: " if index else ""


def from_entries(shape: tuple[int, int], entries: list[Any], axes: Sequence[int] | None = None) -> Core:
    """The matrix of these entries. `axes` is the shape that the user gave them, if that was another."""
    if (core := Core.from_integers(*shape, entries)) is not None:
        return core
    real, imag = [], []
    for at, entry in enumerate(entries):
        try:
            pair = _scalars.parts(entry)
        except (TypeError, ValueError, MemoryError) as error:
            raise type(error)(f"{_place(at, shape if axes is None else axes)}{error}") from None
        real.append(pair[0])
        imag.append(pair[1])
    return Core.from_fractions(shape, [real, imag] if any(over for over, _ in imag) else [real], current())


def is_row(value: Any) -> bool:
    if is_array(value):
        return bool(value.ndim)
    return isinstance(value, Sequence) and not isinstance(value, str | bytes | bytearray)


def _from_lists(data: Any) -> tuple[Core, int]:
    if not is_row(data):
        raise TypeError(f"a matrix is an array or a list of rows, not {type(data).__name__}")
    if not data or not is_row(data[0]):
        return from_entries((1, len(data)), list(data), [len(data)]), 1
    cols = len(data[0])
    for at, row in enumerate(data):
        if not is_row(row):
            raise ValueError(f"the row at index {at} is {type(row).__name__}, but the first is a sequence")
        if len(row) != cols:
            raise ValueError(f"the row at index {at} has length {len(row)}, but the first has length {cols}")
    # Sized at once, so that a list which repeats one long row fails here and does not fill the memory.
    entries: list[Any] = [None] * (len(data) * cols)
    for at, row in enumerate(data):
        entries[at * cols : (at + 1) * cols] = row
    return from_entries((len(data), cols), entries), 2


def _from_array(data: Any) -> tuple[Core, int]:
    import numpy

    array = numpy.asanyarray(data)
    if array.ndim not in (1, 2):
        raise ValueError(f"a matrix has two dimensions and a vector one, but the shape is {array.shape}")
    return from_stack(array), array.ndim


def from_stack(data: Any) -> Core:
    """All rows of an array of one or more dimensions, one above another."""
    import numpy

    array = numpy.asarray(data)
    shape = math.prod(array.shape[:-1]), array.shape[-1]
    if array.dtype.kind not in "biufcO":
        raise TypeError(f"an array of {array.dtype} does not hold numbers")

    def refuse(faults: Any, cause: str) -> None:
        if faults.any():
            raise ValueError(_place(int(faults.argmax()), array.shape) + cause)

    if hasattr(data, "mask") and is_array(data):
        refuse(numpy.ma.getmaskarray(data), "it is masked")
    if array.dtype.kind == "O":
        return from_entries(shape, array.ravel().tolist(), array.shape)
    if array.dtype.kind in "fc":
        refuse(~numpy.isfinite(array), "NaN or an infinity is not a finite number")
    header = io.BytesIO()
    numpy.lib.format.write_array_header_1_0(header, {"descr": array.dtype.str, "fortran_order": False, "shape": shape})
    return _native.loads(header.getvalue(), array.tobytes(), current())


def _from_sparse(data: Any) -> tuple[Core, int]:
    listed = data.tocoo()
    if listed.ndim != 2 or listed.dtype.kind not in "iu":
        return _from_array(listed.toarray())
    # The engine adds the entries that are listed twice, where SciPy's sum could wrap.
    lines = map("{} {} {}".format, *((x + 1 for x in axis.tolist()) for axis in (listed.row, listed.col)), listed.data)
    banner = "%%MatrixMarket matrix coordinate integer general\n{} {} {}\n".format(*listed.shape, listed.nnz)
    return _native.loads(banner.encode(), "\n".join(lines).encode(), current()), 2


def in_ring(core: Core, modulus: int | None) -> Core:
    """Modulo `modulus`, which must divide the modulus that it has."""
    if modulus is None or (modulus := operator.index(modulus)) == core.modulus:
        return core
    if core.modulus is not None and modulus > 0 and core.modulus % modulus:
        raise ValueError("the matrix has a modulus that mod does not divide")
    return core.reduce(modulus, current())


def one_ring(cores: Sequence[Core], modulus: int | None = None) -> list[Core]:
    """All modulo `modulus`, or else modulo the one that some have."""
    if modulus is None and (moduli := {core.modulus for core in cores if core.modulus is not None}):
        if len(moduli) > 1:
            raise ValueError("the operands have different moduli")
        modulus = moduli.pop()
    return [in_ring(core, modulus) for core in cores]


def lifted(core: Core) -> Core:
    return core if core.modulus is None else core.reduce(None, current())


def to_lists(core: Core) -> list[list[Any]]:
    core, (rows, cols) = lifted(core), core.shape
    if core.bits is not None:
        return [core.integer_row(i) for i in range(rows)]
    if not core.is_complex:
        return [core.real_row(i) for i in range(rows)]
    return [[_scalars.entry(*core.get(i, j)) for j in range(cols)] for i in range(rows)]


def to_array(core: Core) -> Any:
    import numpy

    core, (rows, cols) = lifted(core), core.shape
    if core.bits is not None and core.bits <= 64:
        data = _native.dumps(core, "npy", current())
        return numpy.frombuffer(data, "<i8", offset=len(data) - 8 * rows * cols).astype("int64").reshape(rows, cols)
    array = numpy.empty((rows, cols), object)
    for at, row in enumerate(to_lists(core)):
        array[at] = row
    return array
