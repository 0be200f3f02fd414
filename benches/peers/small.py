"""The sweeps of small matrices: every job at orders 2 to 24, exponentials, and stacks of a million."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import cycle, product
from pathlib import Path

import jobs
import numpy as np
import structures
from contest import Cell
from structures import STRUCTURES, Rows
from sweeps import Sweep, between, prime_between, run_sweeps

MOST_ORDER = 24
MOST_BITS = 300
RINGS = ("integers", "fractions", "residues")

# These structures have fractions, and the others integers.
FRACTIONAL = ("Hilbert", "stochastic")
# Only these take a width for their entries.
WITH_WIDTH = ("triangular", "block", "low rank")

STACK_LEN = 1_000_000
STACK_PRIME = 998244353


def _matrix(draw: random.Random, ring: str, is_structured: bool, n: int, bits: int) -> tuple[str, Rows]:
    if not is_structured:
        make = structures.fractions if ring == "fractions" else structures.uniform
        return f"{'fractions' if ring == 'fractions' else 'uniform'} ({bits} bits)", make(draw, n, n, bits)
    name = draw.choice(
        [name for name in STRUCTURES if ring == "residues" or (name in FRACTIONAL) == (ring != "integers")]
    )
    return name + (f" ({bits} bits)" if name in WITH_WIDTH else ""), STRUCTURES[name](draw, n, bits)


def _case(draw: random.Random, job: str, ring: str, is_structured: bool) -> Cell | None:
    n = between(draw, 2, MOST_ORDER)
    bits = between(draw, 2, MOST_BITS)
    modulus = prime_between(draw, 1 << (bits - 1), (1 << bits) - 1) if ring == "residues" else 0
    name, a = _matrix(draw, ring, is_structured, n, bits + bool(modulus))
    if modulus and any(x.denominator % modulus == 0 for row in a for x in row):
        return None
    # The peer's adjugate is timed as an inverse, so it too needs a nonsingular matrix.
    if job in ("adj", "inv", "solve") and jobs.is_singular(a, modulus):
        return None
    others = {"mul": [a], "solve": [structures.uniform(draw, n, draw.choice([1, 1, 3]), 8)]}.get(job, [])
    return jobs.cell(job, name, a, *others, modulus=modulus, exponent=draw.randint(3, 12) if job == "pow" else 0)


def cases(job: str, seed: int) -> Iterator[Cell]:
    """The rings take turns, and so do uniform and structured matrices."""
    draw = random.Random(f"{job} {seed}")
    for is_structured, ring in cycle(product((False, True), RINGS)):
        while not (case := _case(draw, job, ring, is_structured)):
            pass
        yield case


def exponentials(seed: int) -> Iterator[Cell]:
    """The entries are small integers, or have 53 bits and lie between -1 and 1."""
    draw = random.Random(seed)
    for bits, shift in cycle([(4, 0), (53, 52), (8, 0), (8, 7)]):
        n = between(draw, 2, 10)
        digits = between(draw, 15, 100)
        label = f"n = {n}, {bits} bits over 2^{shift}, {digits} digits"
        # The digest takes 15 digits, which are sure only if a few more are right.
        yield Cell(label, f"exp:{digits}:{shift}", n, n, 0, bits, variants=(), has_digest=digits >= 25)


@dataclass(frozen=True)
class StackCell(Cell):
    """A job on each of m matrices of order k."""

    def write_operands(self, path: Path) -> int:
        least, end = (0, self.modulus) if self.modulus else (-(2 ** (self.bits - 1)), 2 ** (self.bits - 1))
        draw = np.random.default_rng(random.Random(self.label).getrandbits(64))
        path.write_bytes(draw.integers(least, end, 2 * self.m * self.k**2, dtype=np.int64).tobytes())
        return 8


def stacks(_: int) -> Iterator[Cell]:
    for job, order, modulus in product(("det", "mul"), (3, 4), (0, STACK_PRIME)):
        label = f"{job} of {order}x{order}, {'modulo 30 bits' if modulus else '16 bits'}"
        yield StackCell(label, f"stack:{job}", STACK_LEN, order, 0, 16, modulus, variants=())


TITLES = {
    "mul": "products",
    "pow": "powers",
    "det": "determinants",
    "adj": "adjugates",
    "inv": "inverses",
    "solve": "systems",
    "rank": "ranks",
    "charpoly": "characteristic polynomials",
}
SWEEPS = {job: Sweep(title, partial(cases, job), 90) for job, title in TITLES.items()} | {
    "exp": Sweep("exponentials", exponentials, 40),
    "stacks": Sweep("stacks of a million", stacks, 8),
}

if __name__ == "__main__":
    run_sweeps(__doc__, SWEEPS, ("FLINT", "FLINT, generic"), "small")
