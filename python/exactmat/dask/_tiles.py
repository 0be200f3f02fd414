"""A matrix as a folder of `.exm` tiles. docs/scaling.md gives the layout."""

from __future__ import annotations

import hashlib
import json
import os
import uuid
from collections.abc import Callable, Iterable
from itertools import product
from pathlib import Path
from typing import Any

from .. import _native
from .._matrix import Matrix, block, wrap
from .._settings import count, current

VERSION = 1
MANIFEST = "tiles.json"

#: The side of a tile, unless another is given.
BLOCK = 1024


class TileError(OSError):
    """A tile, or a folder's manifest, is missing or corrupt."""


def cuts(size: int, side: int) -> list[slice]:
    """An empty side has one empty tile."""
    return [slice(start, min(size, start + side)) for start in range(0, max(size, 1), side)]


def split(matrix: Matrix, side: int) -> list[list[Matrix]]:
    return [[matrix[rows, cols] for cols in cuts(matrix.shape[1], side)] for rows in cuts(matrix.shape[0], side)]


def fingerprint(tiles: Iterable[Matrix]) -> str:
    digest = hashlib.sha256()
    for tile in tiles:
        digest.update(tile.__getstate__())
    return digest.hexdigest()


def _replace(path: Path, data: bytes) -> None:
    unfinished = path.with_name(f".{uuid.uuid4().hex}")
    try:
        unfinished.write_bytes(data)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


class Tiles:
    """A folder of tiles. Each has a digest that ties it to its place and to the folder, and is checked as it is read.

    >>> tiles = exactmat.dask.Tiles.save(folder / "a", [[1, 2, 3], [4, 5, 6]], block=2)
    >>> tiles.grid, tiles.tile(0, 1).tolist()
    ((1, 2), [[3], [6]])
    >>> exactmat.dask.Tiles(folder / "a").load().shape
    (2, 3)
    """

    folder: Path
    #: The rows and columns of the matrix.
    shape: tuple[int, int]
    #: The side of a tile.
    block: int

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder).absolute()
        path = self.folder / MANIFEST
        try:
            manifest = json.loads(path.read_bytes())
            if manifest["version"] != VERSION:
                raise ValueError(f"it is version {manifest['version']}, but this exactmat reads version {VERSION}")
            rows, cols = (count("a size", size) for size in manifest["shape"])
            self.shape, self.block = (rows, cols), count("block", manifest["block"], 1)
            self._identity = f"{manifest['source']} {rows} {cols} {self.block}"
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise TileError(f"{path} is missing or corrupt: {error}") from None

    @classmethod
    def _create(cls, folder: str | os.PathLike[str], shape: tuple[int, int], side: int, source: str) -> Tiles:
        """A new folder, or one that was begun from the same source."""
        path, manifest = Path(folder), {"version": VERSION, "shape": shape, "block": side, "source": source}
        path.mkdir(parents=True, exist_ok=True)
        if all(entry.name.startswith(".") for entry in path.iterdir()):
            _replace(path / MANIFEST, json.dumps(manifest).encode())
        if not (path / MANIFEST).exists() or cls(path)._identity != f"{source} {shape[0]} {shape[1]} {side}":
            raise FileExistsError(f"{path} holds something else; remove it, or choose another folder")
        return cls(path)

    @classmethod
    def save(cls, folder: str | os.PathLike[str], a: Any, *, block: int = BLOCK) -> Tiles:
        """Cuts a matrix into a new folder."""
        matrix = Matrix(a)
        grid = split(matrix, count("block", block, 1))
        tiles = cls._create(folder, matrix.shape, block, fingerprint(tile for row in grid for tile in row))
        for i, j in product(*map(range, tiles.grid)):
            tiles._put(i, j, grid[i][j])
        return tiles

    @classmethod
    def build(
        cls,
        folder: str | os.PathLike[str],
        shape: tuple[int, int],
        part: Callable[[slice, slice], Any],
        *,
        block: int = BLOCK,
    ) -> Tiles:
        """Fills a new folder one tile at a time. `part` gives the matrix of some rows and columns.

        >>> big = numpy.eye(4, dtype=int)  # or a numpy.memmap
        >>> exactmat.dask.Tiles.build(folder / "b", big.shape, lambda rows, cols: big[rows, cols], block=2).grid
        (2, 2)
        """
        shape = count("rows", shape[0]), count("columns", shape[1])
        tiles = cls._create(folder, shape, count("block", block, 1), uuid.uuid4().hex)
        for (i, rows), (j, cols) in product(*(enumerate(cuts(size, block)) for size in shape)):
            tiles._put(i, j, Matrix(part(rows, cols)))
        return tiles

    @property
    def grid(self) -> tuple[int, int]:
        """The tiles down and across."""
        return max(1, -(-self.shape[0] // self.block)), max(1, -(-self.shape[1] // self.block))

    def _path(self, i: int, j: int) -> Path:
        if not (0 <= i < self.grid[0] and 0 <= j < self.grid[1]):
            raise IndexError(f"tile ({i}, {j}) is outside a grid of {self.grid}")
        return self.folder / f"{i}-{j}.exm"

    def _digest(self, i: int, j: int, data: bytes) -> bytes:
        digest = hashlib.sha256(f"{self._identity} {i} {j}\n".encode())
        digest.update(data)
        return digest.hexdigest().encode()

    def _put(self, i: int, j: int, tile: Matrix) -> None:
        shape = tuple(min(self.block, size - at * self.block) for size, at in zip(self.shape, (i, j), strict=True))
        if tile.shape != shape:
            raise ValueError(f"tile ({i}, {j}) must have the shape {shape}, not {tile.shape}")
        data = tile.__getstate__()
        _replace(self._path(i, j), data)
        _replace(self._path(i, j).with_suffix(".sum"), self._digest(i, j, data))

    def _bytes(self, i: int, j: int) -> bytes:
        path = self._path(i, j)
        try:
            data, digest = path.read_bytes(), path.with_suffix(".sum").read_bytes()
        except OSError as error:
            raise TileError(f"the tile {path} is missing or unfinished: {error}") from None
        if digest != self._digest(i, j, data):
            raise TileError(f"the tile {path} is corrupt, or belongs to another place or matrix")
        return data

    def _has(self, i: int, j: int) -> bool:
        try:
            return bool(self._bytes(i, j))
        except TileError:
            return False

    def tile(self, i: int, j: int) -> Matrix:
        """One tile. If it is missing or corrupt, `TileError` names it."""
        return wrap(_native.loads(b"", self._bytes(i, j), current()))

    def load(self) -> Matrix:
        """The whole matrix."""
        return block([[self.tile(i, j) for j in range(self.grid[1])] for i in range(self.grid[0])])

    def __fspath__(self) -> str:
        return str(self.folder)

    def __repr__(self) -> str:
        return f"Tiles({str(self.folder)!r})"
