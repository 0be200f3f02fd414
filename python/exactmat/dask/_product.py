"""The task graph of a product: C[i, j] is the sum over k of A[i, k] @ B[k, j]."""

from __future__ import annotations

import hashlib
import operator
import os
import uuid
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any, TypeAlias

import dask.base
import dask.threaded
from distributed import Client, Future, as_completed, get_worker

from .. import _matrix, _products
from .._matrix import Matrix
from .._settings import count, current, settings
from ._tiles import BLOCK, Tiles, cuts, fingerprint, split

Key: TypeAlias = tuple[str, int, int] | tuple[str, int, int, int]

#: A tile, or a way to read one.
Source: TypeAlias = Matrix | Callable[[], Matrix]

#: What a task gives in place of a sum when its tile is in the folder of the result.
STORED = True


class Product:
    """A product that has not been computed. `dask.compute` and `Client.compute` take it too."""

    __dask_scheduler__ = staticmethod(dask.threaded.get)
    __dask_optimize__ = None

    #: The rows and columns of the result.
    shape: tuple[int, int]

    def __init__(self, shape: tuple[int, int], graph: dict[Key, Any], keys: list[list[Key]], out: Tiles | None) -> None:
        """Not for callers: `matmul` makes these."""
        self.shape, self._graph, self._keys, self._out = shape, graph, keys, out

    def compute(self, *, scheduler: Any = None, **keywords: Any) -> Any:
        """The `Matrix`, put together in this process; or with `out`, its `Tiles`.

        It runs on the current `distributed.Client`, or on threads if there is none.
        """
        get = dask.base.get_scheduler(scheduler=scheduler, collections=[self])
        if isinstance(getattr(get, "__self__", None), Client):
            return _finish(_fetch(get(self._graph, self._keys, sync=False, **keywords)), self._out)
        return _finish(get(self._graph, self._keys, **keywords), self._out)

    def __dask_graph__(self) -> dict[Key, Any]:
        return self._graph

    def __dask_keys__(self) -> list[list[Key]]:
        return self._keys

    def __dask_postcompute__(self) -> tuple[Callable[..., Any], tuple[Tiles | None]]:
        return _finish, (self._out,)

    def __dask_tokenize__(self) -> Key:
        return self._keys[0][0]

    def __repr__(self) -> str:
        return f"<exactmat.dask.Product of shape {self.shape} in {len(self._keys)}x{len(self._keys[0])} tiles>"


def _fetch(grid: list[list[Future[Any]]]) -> list[list[Any]]:
    """Each tile as it is done. Asked for all at once, a worker would bring all that it has spilled back into memory."""
    futures, tiles = [future for row in grid for future in row], {}
    try:
        for future in as_completed(futures, loop=futures[0].client.loop):
            tiles[future.key] = future.result()
            future.release()
    finally:
        for future in futures:
            future.release()
    return [[tiles[future.key] for future in row] for row in grid]


def _finish(tiles: list[list[Any]], out: Tiles | None) -> Matrix | Tiles:
    return _matrix.block(tiles) if out is None else out


class _Operand:
    """A grid of tiles: in a folder, which each task reads for itself, or in the graph."""

    def __init__(self, operand: Matrix | Tiles, side: int, name: str, graph: dict[Key, Any]) -> None:
        self.name, self.folder = name, operand if isinstance(operand, Tiles) else None
        self.tiles = split(operand, side) if isinstance(operand, Matrix) else []
        graph.update({(name, i, j): tile for i, row in enumerate(self.tiles) for j, tile in enumerate(row)})

    def source(self, i: int, j: int) -> Key | Source:
        return partial(self.folder.tile, i, j) if self.folder else (self.name, i, j)

    def identity(self) -> str:
        return self.folder._identity if self.folder else fingerprint(tile for row in self.tiles for tile in row)


def matmul(
    a: Any,
    b: Any,
    block: int | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    mod: int | None = None,
    method: str = "auto",
) -> Product:
    """The product, lazily, in tiles of side `block`.

    An operand is whatever `Matrix` takes, or a folder of `Tiles`. With `out`, the result goes to a folder too, and the
    same product run again keeps the tiles that are finished.

    >>> exactmat.dask.matmul([[1, 2], [3, 4]], [[5], [6]], block=1).compute()
    Matrix([[17],
            [39]])
    """
    a, b = (Tiles(x) if isinstance(x, str | os.PathLike) else Matrix(x) for x in (a, b))
    (rows, inner), (depth, cols) = a.shape, b.shape
    if inner != depth:
        raise ValueError(f"cannot multiply {rows}x{inner} by {depth}x{cols}")
    sides = {x.block for x in (a, b) if isinstance(x, Tiles)} | (set() if block is None else {count("block", block, 1)})
    if len(sides) > 1:
        raise ValueError(f"the folders and block must agree on the side of a tile, but they have {sorted(sides)}")
    if mod is not None and (mod := operator.index(mod)) < 1:
        raise ValueError("mod must be at least 1")
    current(method)

    side, name = sides.pop() if sides else BLOCK, uuid.uuid4().hex
    graph: dict[Key, Any] = {}
    left = _Operand(a, side, f"left-{name}", graph)
    right = left if b is a else _Operand(b, side, f"right-{name}", graph)
    folder = None
    if out is not None:
        source = hashlib.sha256(f"{left.identity()} @ {right.identity()} % {mod or 0:x}".encode()).hexdigest()
        folder = Tiles._create(out, (rows, cols), side, source)

    # A task holds the tiles that come through the graph all at once, so it takes only one pair of those.
    down, steps, across = (len(cuts(size, side)) for size in (rows, inner, cols))
    stride = steps if left.folder and right.folder else 1
    for i, j, first in product(range(down), range(across), range(0, steps, stride)):
        last = first + stride >= steps
        work = partial(_add_products, folder=folder, place=(i, j), last=last, mod=mod, method=method)
        sources = [x for k in range(first, first + stride) for x in (left.source(i, k), right.source(k, j))]
        graph[f"matmul-{name}", i, j, first + stride] = (
            work,
            (f"matmul-{name}", i, j, first) if first else None,
            sources,
        )
    return Product(
        (rows, cols), graph, [[(f"matmul-{name}", i, j, steps) for j in range(across)] for i in range(down)], folder
    )


def _add_products(
    total: Matrix | bool | None,
    sources: list[Source],
    *,
    folder: Tiles | None,
    place: tuple[int, int],
    last: bool,
    mod: int | None,
    method: str,
) -> Matrix | bool | None:
    if total is STORED or (total is None and folder and folder._has(*place)):
        return STORED
    try:
        threads = get_worker().state.nthreads
    except ValueError:
        threads = None
    tiles = (source if isinstance(source, Matrix) else source() for source in sources)
    with settings(threads=threads):
        for a in tiles:
            term = _products.matmul(a, next(tiles), mod=mod, method=method)
            total = term if total is None else total + term
        if folder and last and isinstance(total, Matrix):
            folder._put(*place, total)
            return STORED
    return total
