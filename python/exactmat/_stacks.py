"""Stacks: arrays of three or more dimensions, whose last two are those of a matrix. They broadcast as in NumPy."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from . import _convert, _native
from ._matrix import Matrix, wrap
from ._native import Core
from ._settings import current

#: The name of a job on each member, or the exponent of a power.
Task: TypeAlias = Literal["matmul", "det", "solve"] | int
Shape: TypeAlias = tuple[int, ...]

#: Members of up to so many rows and columns go straight from array to array. No such job is long enough to need Ctrl-C.
MOST_WORD_SIDE = 8
MOST_WORD_EXPONENT = 64


def is_stack(value: Any) -> bool:
    if hasattr(value, "__array__"):
        return len(getattr(value, "shape", ())) > 2
    if _is_list_of_matrices(value):
        return True
    for _ in range(2):
        if not (_convert.is_row(value) and len(value)):
            return False
        value = value[0]
    return _convert.is_row(value)


def _is_list_of_matrices(value: Any) -> bool:
    """Whether the first item is a `Matrix`, or a matrix of another library."""
    if not isinstance(value, list | tuple) or not value:
        return False
    return len(getattr(value[0], "shape", ())) == 2 or hasattr(value[0], "nrows")


@dataclass(frozen=True)
class Operand:
    """An array of at least two dimensions, and the modulus that it came with."""

    array: Any
    modulus: int | None = None
    is_vector: bool = False

    @property
    def batch(self) -> Shape:
        """The dimensions over which the members lie."""
        return tuple(self.array.shape[:-2])

    @property
    def sides(self) -> tuple[int, int]:
        return self.array.shape[-2], self.array.shape[-1]


def operand(value: Any, *, vector_is_column: bool = False) -> Operand:
    import numpy

    if _is_list_of_matrices(value):
        cores = _convert.one_ring([Matrix(member)._core for member in value])
        for at, member in enumerate(cores):
            if member.shape != cores[0].shape:
                raise ValueError(f"the member at index {at} has shape {member.shape}, but the first {cores[0].shape}")
        return Operand(numpy.stack([_convert.to_array(member) for member in cores]), cores[0].modulus)
    if is_stack(value):
        return Operand(numpy.asanyarray(value) if hasattr(value, "__array__") else _array_of_lists(value))
    core, dimensions = _convert.to_core(value)
    array = _convert.to_array(core)
    return Operand(array.T if dimensions == 1 and vector_is_column else array, core.modulus, dimensions == 1)


def _array_of_lists(lists: Sequence[Any]) -> Any:
    """An array of the entries as they are. NumPy's own conversion would round a long integer beside a float."""
    import numpy

    shape: list[int] = []
    level: list[Any] = [lists]
    while level and _convert.is_row(level[0]):
        if len(shape) == 32:
            raise ValueError("the lists are nested more than 32 deep")
        shape.append(len(level[0]))
        if not all(_convert.is_row(row) and len(row) == shape[-1] for row in level):
            raise ValueError(f"the lists at depth {len(shape)} do not all have length {shape[-1]}")
        level = [entry for row in level for entry in row]
    return numpy.fromiter(level, object, len(level)).reshape(shape)


def compute(task: Task, given: Sequence[Any], single: Callable[..., Any], mod: int | None, method: str = "auto") -> Any:
    """The result of `task` for each member of one or two stacks. `single` does the same for single matrices."""
    import numpy

    operands = [operand(value, vector_is_column=at == 1) for at, value in enumerate(given)]
    mod = _modulus_of(operands, mod)
    try:
        batch = numpy.broadcast_shapes(*(each.batch for each in operands))
    except ValueError:
        shapes = " and ".join(str(each.array.shape) for each in operands)
        raise ValueError(f"the stacks of shapes {shapes} cannot be broadcast together") from None
    sides = _result_sides(task, [each.sides for each in operands])
    results = _on_words(task, operands, batch, sides, mod, method)
    if results is None:
        results = _on_any_entries(task, operands, batch, sides, single, mod, method)
    vectors = [axis for axis, each in zip((-2, -1), operands, strict=False) if each.is_vector]
    return _like(results.squeeze((-2, -1) if task == "det" else tuple(vectors)), given)


def each_member(stack: Any, single: Callable[..., Any], mod: int | None, result_sides: Callable[..., Shape]) -> Any:
    """The result of `single` for each member. `result_sides` gives its shape from the sides of a member."""
    members = operand(stack)
    cores = [_convert.in_ring(_convert.from_stack(members.array), _modulus_of([members], mod))]
    return _like(_one_at_a_time(single, [members], cores, members.batch, result_sides(*members.sides)), [stack])


def _like(results: Any, given: Sequence[Any]) -> Any:
    has_array = any((is_stack(value) and hasattr(value, "__array__")) or _convert.is_array(value) for value in given)
    return results if has_array else results.tolist()


def _modulus_of(operands: Sequence[Operand], mod: int | None) -> int | None:
    """The modulus of the work, by the rules for single matrices."""
    nothing = _convert.from_entries((0, 0), [])
    return _convert.one_ring([_convert.in_ring(nothing, each.modulus) for each in operands], mod)[0].modulus


def _result_sides(task: Task, sides: Sequence[tuple[int, int]]) -> tuple[int, int]:
    (rows, cols), (right_rows, right_cols) = sides[0], sides[-1]
    if task != "matmul" and rows != cols:
        raise ValueError(f"the members of the stack must be square, but they are {rows}x{cols}")
    if task in ("matmul", "solve") and cols != right_rows:
        raise ValueError(f"members of {rows}x{cols} and of {right_rows}x{right_cols} do not go together")
    return (1, 1) if task == "det" else (rows, right_cols)


def _on_words(
    task: Task, operands: Sequence[Operand], batch: Shape, sides: Shape, mod: int | None, method: str
) -> Any | None:
    """The results as `int64`, if the operands are small members of machine integers and every result fits."""
    import numpy

    if isinstance(task, int) and abs(task) > MOST_WORD_EXPONENT:
        return None
    if mod is not None and mod > 2**63:
        return None
    arrays = []
    for each in operands:
        if each.array.dtype.kind not in "biu" or hasattr(each.array, "mask") or max(each.sides) > MOST_WORD_SIDE:
            return None
        word = numpy.result_type(each.array.dtype, numpy.int16)
        if word.kind != "i":
            return None
        own_batch = each.batch if math.prod(each.batch) == 1 else batch
        spread = numpy.broadcast_to(each.array, own_batch + each.sides)
        plain = numpy.require(spread, word, ["C_CONTIGUOUS", "ALIGNED"])
        arrays.append(plain.reshape(math.prod(own_batch), *each.sides))
    results = numpy.empty((math.prod(batch), *sides), numpy.int64)
    pair = arrays[0], arrays[1] if len(arrays) == 2 else None
    return results.reshape(batch + sides) if _native.on_word_stacks(task, pair, mod, results, current(method)) else None


def _on_any_entries(
    task: Task,
    operands: Sequence[Operand],
    batch: Shape,
    sides: Shape,
    single: Callable[..., Any],
    mod: int | None,
    method: str,
) -> Any:
    cores = [_convert.in_ring(_convert.from_stack(each.array), mod) for each in operands]
    if any(core.is_complex or 0 in core.shape for core in cores):
        return _one_at_a_time(single, operands, cores, batch, sides)
    stacks = [(_broadcast(core, each, batch), each.sides[0]) for core, each in zip(cores, operands, strict=True)]
    try:
        tall = _native.on_stacks(task, stacks[0], stacks[1] if len(stacks) == 2 else None, current(method))
    except Exception as error:
        if (member := getattr(error, "index", None)) is None:
            raise
        # The library's message starts with the member's place in a stack of one dimension.
        raise _of_member(type(error), str(error).partition(": ")[2], member, batch) from None
    return _convert.to_array(tall).reshape(batch + sides)


def _members(each: Operand, batch: Shape) -> Any:
    """For each member of the result, that of this operand."""
    import numpy

    return numpy.broadcast_to(numpy.arange(math.prod(each.batch)).reshape(each.batch), batch).ravel()


def _broadcast(tall: Core, each: Operand, batch: Shape) -> Core:
    """The members repeated for the whole batch. The library does that itself for a single one."""
    import numpy

    if math.prod(each.batch) in (1, math.prod(batch)):
        return tall
    rows, cols = each.sides
    chosen = _members(each, batch)[:, None] * rows + numpy.arange(rows)
    return tall.select(chosen.ravel().tolist(), range(cols), current())


def _one_at_a_time(
    single: Callable[..., Any], operands: Sequence[Operand], cores: Sequence[Core], batch: Shape, sides: Shape
) -> Any:
    import numpy

    def member(tall: Core, each: Operand, index: int) -> Matrix:
        rows, cols = each.sides
        return wrap(tall.select(range(index * rows, (index + 1) * rows), range(cols), current()))

    entries: list[Any] = []
    for at, indices in enumerate(zip(*(_members(each, batch).tolist() for each in operands), strict=True)):
        try:
            result = single(*map(member, cores, operands, indices))
        except _native.LinAlgError as error:
            raise _of_member(type(error), str(error), at, batch) from None
        entries += [entry for row in result for entry in row] if isinstance(result, Matrix) else [result]
    column = _convert.from_entries((len(entries), 1), entries)
    return numpy.reshape(_convert.to_array(column), batch + sides)


def _of_member(kind: type[Exception], cause: str, member: int, batch: Shape) -> Exception:
    import numpy

    index = tuple(map(int, numpy.unravel_index(member, batch)))
    error = kind(f"the member at index {index if len(index) > 1 else member}: {cause}")
    error.index = index  # type: ignore[attr-defined]
    return error
