"""The sweeps of convolutions and of products of big integers: seeded cases of any length, width and modulus."""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import entrants
from contest import Cell
from sweeps import Sweep, between, run_sweeps

GOLDILOCKS = 2**64 - 2**32 + 1

# These moduli are the ones that people name: from contests, codes, lattices and proof systems.
NAMED_MODULI = [2, 3, 251, 3329, 12289, 65537, 8380417, 998244353, 10**9 + 7, 2013265921, 2**32, 2**61 - 1, GOLDILOCKS]

LEAST_TERMS = 16
MOST_TERMS = 2**22

# An operand of an integer convolution has at most this many bits, with each coefficient counted as at least a word.
MOST_OPERAND_BITS = 2**26
MOST_COEFFICIENT_BITS = 2**16


@dataclass(frozen=True)
class WordsCell(Cell):
    """A convolution of `m` words by `k` words, modulo a word."""

    def write_operands(self, path: Path) -> int:
        path.write_bytes(random.Random(self.label).randbytes(8 * (self.m + self.k)))
        return 8


def _of_words(kind: str, long: int, short: int, modulus: int) -> Cell:
    label = f"{kind}, {long} by {short} modulo {modulus} ({modulus.bit_length()} bits)"
    return WordsCell(label, f"words:{kind}", long, short, 0, 64, modulus, variants=())


def _prime_with_roots(draw: random.Random, order: int) -> int:
    """A prime of any width up to a word that is 1 modulo `order`."""
    while True:
        candidate = between(draw, 1, 2**64 // order - 1) * order + 1
        if candidate < 2**64 and entrants.flint_module().fmpz(candidate).is_prime():
            return candidate


def words(seed: int) -> Iterator[Cell]:
    """Linear and negacyclic products take turns. So do moduli of any width, named ones, and primes with the roots."""
    draw = random.Random(seed)
    moduli: list[Callable[[int], int]] = [
        lambda _: between(draw, 2, 2**64 - 2**12),
        lambda _: draw.choice(NAMED_MODULI),
        lambda order: _prime_with_roots(draw, order),
    ]
    while True:
        for modulus in moduli:
            long = between(draw, LEAST_TERMS, MOST_TERMS)
            short = between(draw, LEAST_TERMS, long) if draw.random() < 1 / 4 else long
            yield _of_words("linear", long, short, modulus(2 << (long + short - 2).bit_length()))
            size = 1 << draw.randint(LEAST_TERMS.bit_length() - 1, MOST_TERMS.bit_length() - 1)
            yield _of_words("negacyclic", size, size, modulus(2 * size))


def contest_prime(seed: int) -> Iterator[Cell]:
    """Linear products modulo 998244353."""
    draw = random.Random(seed)
    yield _of_words("linear", 2**23, 2**23, 998244353)
    while True:
        terms = between(draw, 30_000, 2**23)
        yield _of_words("linear", terms, terms, 998244353)


def goldilocks(_seed: int) -> Iterator[Cell]:
    yield _of_words("negacyclic", 65536, 65536, GOLDILOCKS)


def integers(seed: int) -> Iterator[Cell]:
    """Linear products of signed coefficients."""
    draw = random.Random(seed)
    while True:
        terms = between(draw, LEAST_TERMS, MOST_TERMS)
        bits = int(2 * (MOST_COEFFICIENT_BITS / 2) ** (draw.random() ** 1.5))
        if terms * max(bits, 64) <= MOST_OPERAND_BITS:
            yield Cell(f"{terms} of {bits} bits", "conv", 1, terms, 1, bits, variants=())


def big_integers(seed: int) -> Iterator[Cell]:
    draw = random.Random(seed)
    while True:
        bits = between(draw, 2**16, 2**27)
        yield Cell(f"{bits} bits", "integer", 1, 1, 1, bits, variants=())


SWEEPS = {
    "prime": Sweep("modulo 998244353, 30,000 to 2^23 terms", contest_prime, 12),
    "words": Sweep("linear and negacyclic, modulo any word", words, 180),
    "goldilocks": Sweep("negacyclic modulo 2^64 - 2^32 + 1, 65,536 terms", goldilocks, 1),
    "integers": Sweep("over the integers", integers, 60),
    "bigint": Sweep("products of big integers, 2^16 to 2^27 bits", big_integers, 20),
}


if __name__ == "__main__":
    run_sweeps(__doc__, SWEEPS, ("FLINT", "NTL", "tfhe-ntt", "GMP"), "convolutions")
