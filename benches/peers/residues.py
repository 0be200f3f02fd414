"""The sweeps of linear algebra modulo a word and modulo 2, and row reduction over the rationals."""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count
from pathlib import Path

import entrants
import jobs
import numpy as np
import structures
from contest import Cell
from numpy.typing import NDArray
from sweeps import Sweep, between, prime_between, run_sweeps

Words = NDArray[np.uint64]

# A pattern turns a square matrix of uniform residues, none of them 0, into another.
Pattern = Callable[[np.random.Generator, Words], Words]

LEAST_ORDER = 32
MOST_ORDER = 2048


def _repeated_rows(draw: np.random.Generator, a: Words, rank: int) -> Words:
    """The first `rank` rows, and copies of them, in any order."""
    sources = np.concatenate([np.arange(rank), draw.integers(rank, size=len(a) - rank)])
    return a.take(draw.permutation(sources), axis=0)


def _low_rank(draw: np.random.Generator, a: Words) -> Words:
    return _repeated_rows(draw, a, int(draw.integers(1, len(a) // 2)))


def _high_rank(draw: np.random.Generator, a: Words) -> Words:
    return _repeated_rows(draw, a, len(a) - 1).T


def _permutation(draw: np.random.Generator, a: Words) -> Words:
    return np.diag(np.diag(a))[draw.permutation(len(a))]


def _anti_triangular(_: np.random.Generator, a: Words) -> Words:
    return np.triu(a)[::-1]


def _repeated_blocks(draw: np.random.Generator, a: Words) -> Words:
    """One block many times on the diagonal, in shuffled order. Its Frobenius form has many blocks."""
    places = draw.permutation(len(a))
    blocks, inside = np.divmod(places, int(draw.integers(1, len(a) // 2)))
    return np.where(blocks[:, None] == blocks, a[np.ix_(inside, inside)], np.uint64(0))


# These are the kinds of input that the generators of Library Checker's problems of linear algebra make.
INVERTIBLE_PATTERNS: dict[str, Pattern] = {"permutation": _permutation, "anti-triangular": _anti_triangular}
PATTERNS = INVERTIBLE_PATTERNS | {"low rank": _low_rank, "high rank": _high_rank, "repeated blocks": _repeated_blocks}


@dataclass(frozen=True)
class ResiduesCell(Cell):
    """A job on an m by k matrix modulo a word, and for a product on a k by n one too."""

    pattern: str = "uniform"
    stops_peers: bool = True

    def write_operands(self, path: Path) -> int:
        draw = np.random.default_rng(random.Random(self.label).getrandbits(64))
        a = self._first_operand(draw)
        while self.job == "residues:inv" and self._may_be_singular(a):
            a = self._first_operand(draw)
        b = draw.integers(self.modulus, size=(self.k, self.n), dtype=np.uint64)
        path.write_bytes(a.tobytes() + b.tobytes())
        return 8

    def _first_operand(self, draw: np.random.Generator) -> Words:
        if self.pattern == "uniform":
            return draw.integers(self.modulus, size=(self.m, self.k), dtype=np.uint64)
        return PATTERNS[self.pattern](draw, draw.integers(1, self.modulus, size=(self.m, self.k), dtype=np.uint64))

    def _may_be_singular(self, a: Words) -> bool:
        """Modulo a large prime, a uniform matrix is singular too seldom to be worth the test."""
        is_risky = self.pattern == "uniform" and self.modulus < 10_000
        return is_risky and bool(entrants.flint_module().nmod_mat(a.tolist(), self.modulus).det() == 0)


def products(seed: int) -> Iterator[Cell]:
    draw = random.Random(seed)
    while True:
        n = between(draw, LEAST_ORDER, MOST_ORDER)
        modulus = between(draw, 3, 2**64 - 2**12)
        label = f"n = {n} modulo {modulus} ({modulus.bit_length()} bits)"
        yield ResiduesCell(label, "residues:mul", n, n, n, 64, modulus, variants=())


def eliminations(job: str, seed: int) -> Iterator[Cell]:
    """Uniform and structured matrices take turns. A uniform one for `rref` is half as wide again as it is tall."""
    draw = random.Random(f"{job} {seed}")
    patterns = list(INVERTIBLE_PATTERNS if job == "inv" else PATTERNS)
    for index in count():
        n = between(draw, LEAST_ORDER, MOST_ORDER)
        prime = prime_between(draw, 3, 2**64 - 2**12)
        pattern = draw.choice(patterns) if index % 2 else "uniform"
        cols = n * 3 // 2 if job == "rref" and pattern == "uniform" else n
        label = f"{pattern}, n = {n} modulo {prime} ({prime.bit_length()} bits)"
        yield ResiduesCell(label, f"residues:{job}", n, cols, 0, 64, prime, variants=(), pattern=pattern)


@dataclass(frozen=True)
class BitsCell(Cell):
    """A job on uniform square matrices modulo 2."""

    def write_operands(self, path: Path) -> int:
        draw = random.Random(self.label)
        row_bytes = 8 * -(-self.k // 64)
        rows = (draw.getrandbits(self.k).to_bytes(row_bytes, "little") for _ in range(self.m + self.n))
        path.write_bytes(b"".join(rows))
        return 8


def modulo_two(job: str, seed: int) -> Iterator[Cell]:
    """The two ends of the range come first."""
    draw = random.Random(f"{job} {seed}")
    ends = [256, 16384]
    for index in count():
        n = ends[index] if index < len(ends) else between(draw, *ends)
        yield BitsCell(f"n = {n}", f"bits:{job}", n, n, n if job == "mul" else 0, 1, 2, variants=())


def over_the_rationals(seed: int) -> Iterator[Cell]:
    draw = random.Random(seed)
    yield jobs.cell("rref", "uniform", structures.uniform(draw, 150, 300, 8))
    left = np.array(structures.uniform(draw, 400, 120, 4))
    right = np.array(structures.uniform(draw, 120, 500, 4))
    yield jobs.cell("rref", "rank 120", (left @ right).tolist())


SWEEPS = {
    "mul": Sweep("products modulo a word", products, 60),
    "det": Sweep("determinants", partial(eliminations, "det"), 30),
    "rank": Sweep("ranks", partial(eliminations, "rank"), 30),
    "inv": Sweep("inverses", partial(eliminations, "inv"), 30),
    "rref": Sweep("reduced row echelon forms", partial(eliminations, "rref"), 30),
    "charpoly": Sweep("characteristic polynomials", partial(eliminations, "charpoly"), 30),
    "bits-mul": Sweep("products modulo 2", partial(modulo_two, "mul"), 10),
    "bits-rank": Sweep("ranks modulo 2", partial(modulo_two, "rank"), 10),
    "rational": Sweep("`rref` over Q, 150x300 and 400x500 of rank 120", over_the_rationals, 2),
}

PEERS = ("FLINT, BLAS", "FFLAS, floats", "FFLAS, doubles", "FLINT", "FFLAS, words", "M4RI", "M4RI, four Russians")

if __name__ == "__main__":
    run_sweeps(__doc__, SWEEPS, PEERS, "residues")
