"""Cells whose operands are given entry by entry: a giant among bytes, and matrices from files."""

import random
import sys
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from contest import Cell

Entries = dict[tuple[int, int], Fraction]


@dataclass(frozen=True)
class ListedCell(Cell):
    """The operands go to PATH.a and PATH.b as Matrix Market. The job is A^bits, or A·B if `bits` is 0."""

    operands: tuple[Entries, ...] = field(default=(), compare=False)

    def write_operands(self, path: Path) -> int:
        sys.set_int_max_str_digits(0)
        for suffix, entries in zip((".a", ".b"), self.operands, strict=False):
            head = f"%%MatrixMarket matrix coordinate real general\n{self.n} {self.n} {len(entries)}\n"
            path.with_suffix(suffix).write_text(head + "".join(f"{i} {j} {x}\n" for (i, j), x in entries.items()))
        return self.bits


def _cell(label: str, n: int, power: int, *operands: Entries) -> ListedCell:
    return ListedCell(label, "listed", n, n, n, power, operands=operands)


def giant() -> ListedCell:
    draw, places = random.Random(1), [(i + 1, j + 1) for i in range(300) for j in range(300)]
    a, b = ({place: Fraction(draw.randrange(-128, 128)) for place in places} for _ in range(2))
    a[5, 7] = Fraction(draw.getrandbits(50_000))
    return _cell("n = 300, 8 bits, one entry of 50,000", 300, 0, a, b)


def _read(path: Path) -> tuple[int, int, Entries]:
    """Matrix Market in coordinate form or as a symmetric array, or SMS."""
    text = path.read_text().lower()
    size, *body = [line.split() for line in text.splitlines() if line.strip() and line[0] != "%"]
    rows, cols, banner = int(size[0]), int(size[1]), text.splitlines()[0]
    if "array" in banner:
        places = [(i, j) for j in range(1, cols + 1) for i in range(j if "symmetric" in banner else 1, rows + 1)]
        entries = {place: Fraction(line[0]) for place, line in zip(places, body, strict=True)}
    else:
        entries = {(int(i), int(j)): Fraction(x[0] if x else 1) for i, j, *x in body if i != "0"}
    if "symmetric" in banner:
        entries |= {(j, i): -x if "skew" in banner else x for (i, j), x in entries.items()}
    return rows, cols, entries


def _read_brackets(path: Path) -> tuple[int, int, Entries]:
    lines = [row.split() for row in path.read_text().replace("[", " ").split("]") if row.strip()]
    return (
        len(lines),
        len(lines[0]),
        {(i, j): Fraction(x) for i, row in enumerate(lines, 1) for j, x in enumerate(row, 1)},
    )


def from_folder(folder: Path) -> list[Cell]:
    """The square of each square matrix there, and the 20th power of jagmesh7."""
    cells: list[Cell] = []
    for path in sorted(folder.iterdir()):
        rows, cols, entries = _read_brackets(path) if path.suffix == ".fplll" else _read(path)
        for power in ([2, 20] if path.stem == "jagmesh7" else [2]) if rows == cols else []:
            cells.append(_cell(f"{path.name}^{power}", rows, power, entries))
    return cells
