"""The sweeps of convolutions and of products of big integers: seeded cases of any length, width and modulus."""

import argparse
import random
import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import entrants
import report
from contest import Cell, measure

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


def _between(draw: random.Random, least: int, most: int) -> int:
    """A number whose logarithm is uniform."""
    return int(least * ((most + 1) / least) ** draw.random())


def _prime_with_roots(draw: random.Random, order: int) -> int:
    """A prime of any width up to a word that is 1 modulo `order`."""
    while True:
        candidate = _between(draw, 1, 2**64 // order - 1) * order + 1
        if candidate < 2**64 and entrants.flint_module().fmpz(candidate).is_prime():
            return candidate


def words(seed: int) -> Iterator[Cell]:
    """Linear and negacyclic products take turns. So do moduli of any width, named ones, and primes with the roots."""
    draw = random.Random(seed)
    moduli: list[Callable[[int], int]] = [
        lambda _: _between(draw, 2, 2**64 - 2**12),
        lambda _: draw.choice(NAMED_MODULI),
        lambda order: _prime_with_roots(draw, order),
    ]
    while True:
        for modulus in moduli:
            long = _between(draw, LEAST_TERMS, MOST_TERMS)
            short = _between(draw, LEAST_TERMS, long) if draw.random() < 1 / 4 else long
            yield _of_words("linear", long, short, modulus(2 << (long + short - 2).bit_length()))
            size = 1 << draw.randint(LEAST_TERMS.bit_length() - 1, MOST_TERMS.bit_length() - 1)
            yield _of_words("negacyclic", size, size, modulus(2 * size))


def contest_prime(seed: int) -> Iterator[Cell]:
    """Linear products modulo 998244353."""
    draw = random.Random(seed)
    yield _of_words("linear", 2**23, 2**23, 998244353)
    while True:
        terms = _between(draw, 30_000, 2**23)
        yield _of_words("linear", terms, terms, 998244353)


def goldilocks(_seed: int) -> Iterator[Cell]:
    yield _of_words("negacyclic", 65536, 65536, GOLDILOCKS)


def integers(seed: int) -> Iterator[Cell]:
    """Linear products of signed coefficients."""
    draw = random.Random(seed)
    while True:
        terms = _between(draw, LEAST_TERMS, MOST_TERMS)
        bits = int(2 * (MOST_COEFFICIENT_BITS / 2) ** (draw.random() ** 1.5))
        if terms * max(bits, 64) <= MOST_OPERAND_BITS:
            yield Cell(f"{terms} of {bits} bits", "conv", 1, terms, 1, bits, variants=())


def big_integers(seed: int) -> Iterator[Cell]:
    draw = random.Random(seed)
    while True:
        bits = _between(draw, 2**16, 2**27)
        yield Cell(f"{bits} bits", "integer", 1, 1, 1, bits, variants=())


@dataclass(frozen=True)
class Sweep:
    title: str
    cases: Callable[[int], Iterator[Cell]]
    count: int


SWEEPS = {
    "prime": Sweep("modulo 998244353, 30,000 to 2^23 terms", contest_prime, 12),
    "words": Sweep("linear and negacyclic, modulo any word", words, 180),
    "goldilocks": Sweep("negacyclic modulo 2^64 - 2^32 + 1, 65,536 terms", goldilocks, 1),
    "integers": Sweep("over the integers", integers, 60),
    "bigint": Sweep("products of big integers, 2^16 to 2^27 bits", big_integers, 20),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sweeps", nargs="*", help=f"any of: {', '.join(SWEEPS)} (default: all)")
    parser.add_argument("--isa", choices=["avx512", "avx2"], default="avx512", help="cap on exactmat")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", default="", metavar="PATTERN", help="run the cases whose label matches")
    parser.add_argument("--write", action="store_true", help="put the summary into docs/performance.md")
    options = parser.parse_args()
    if unknown := set(options.sweeps) - set(SWEEPS):
        parser.error(f"no such sweep: {', '.join(unknown)}")
    if options.write and (options.sweeps or options.only):
        parser.error("--write takes all the sweeps")

    contestants, _ = entrants.start(options.isa, threads=1)
    racing = [c for c in contestants if c.name in ("exactmat", "FLINT", "NTL", "tfhe-ntt", "GMP")]
    lines = ["| cases | number | mean | lose | worst |", "|---|--:|--:|--:|---|"]
    for sweep in (SWEEPS[name] for name in options.sweeps or SWEEPS):
        results = []
        for case in islice(sweep.cases(options.seed), sweep.count):
            if not re.search(options.only, case.label):
                continue
            seconds = measure(case, racing, turns=3, turn_seconds=0.005)
            ours = seconds.pop("exactmat")
            best, peer = min((time, name) for name, time in seconds.items())
            results.append((best / ours, f"{case.label}, against {peer}"))
            print(f"{best / ours:8.2f} {report.duration(ours):>8}  {results[-1][1]}", file=sys.stderr)
        if results:
            lines.append(report.summary_line(sweep.title, results))
    peers = ", ".join(contestant.about for contestant in racing if contestant.peer)
    text = "\n".join([f"Seed {options.seed}, on {entrants.processor()}, against {peers}.", "", *lines])
    print(text)
    if options.write:
        report.replace_section(entrants.ROOT / "docs" / "performance.md", "convolutions", text)
    for contestant in contestants:
        contestant.close()


if __name__ == "__main__":
    main()
