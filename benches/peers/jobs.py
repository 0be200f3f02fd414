"""The sweep of every job: seeded matrices of any order, width and ring, half of them structured."""

import argparse
import math
import random
import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from pathlib import Path

import entrants
import report
import structures
from contest import Cell, measure
from structures import STRUCTURES, Rows

JOBS = ["mul", "pow", "det", "inv", "solve", "rank", "kernel", "charpoly"]
MODULI = [2, 251, 65521, 998244353, 2**61 - 1, 2**127 - 1, 2**255 - 19]
MAX_ORDER = 400
MAX_BITS = 2000

# The orders below this are reported apart, as small.
SMALL = 25

# A case is drawn again if its rough count of operations passes this, so that the best peer ends within seconds.
MAX_WORK = 3e9

# The rank of a matrix is found modulo this, to leave singular ones out of `inv` and `solve`.
TEST_PRIME = 2**31 - 1


@dataclass(frozen=True)
class JobCell(Cell):
    """The operands go to PATH.a and PATH.b as rows of fractions. The job "pow" takes its exponent from `bits`."""

    operands: tuple[Rows, ...] = field(default=(), compare=False)
    is_structured: bool = False
    stops_peers: bool = True

    def write_operands(self, path: Path) -> int:
        sys.set_int_max_str_digits(0)
        for suffix, rows in zip((".a", ".b"), self.operands, strict=False):
            path.with_suffix(suffix).write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
        return self.bits


def cell(job: str, name: str, *operands: Rows, modulus: int = 0, exponent: int = 0) -> JobCell:
    rows, cols = len(operands[0]), len(operands[0][0])
    label = f"{job} of {name} {rows}x{cols}"
    if exponent:
        label += f" to the {exponent}"
    if modulus:
        label += f" modulo {modulus.bit_length()} bits"
    is_structured = not name.startswith(("uniform", "fractions"))
    return JobCell(
        label, f"rows:{job}", rows, cols, 0, exponent, modulus, (), operands=operands, is_structured=is_structured
    )


def _cleared_bits(rows: Rows) -> float:
    """The mean width of a row's widest entry, once the row is cleared of denominators."""

    def width(row: list[int | Fraction]) -> int:
        return int(max(abs(Fraction(x)) for x in row) * math.lcm(*(x.denominator for x in row))).bit_length()

    return sum(map(width, rows)) / len(rows) + 1


def _work(job: str, n: int, bits: float, modulus: int) -> float:
    if modulus:
        return 10 * n**3 * math.ceil(modulus.bit_length() / 64) ** 2 * (10 if modulus >> 64 else 1)
    words = (bits + math.log2(n)) / 60
    power = 3 if job in ("mul", "rank") else 4
    return float(n**power * words * max(1, words / 4) * {"inv": 10, "charpoly": 5, "pow": 10}.get(job, 1))


def is_singular(rows: Rows, modulus: int) -> bool:
    flint = entrants.flint_module()
    prime = modulus or TEST_PRIME
    residues = [[x.numerator * pow(x.denominator, -1, prime) % prime for x in row] for row in rows]
    return bool(flint.fmpz_mod_mat(residues, flint.fmpz_mod_ctx(prime)).det() == 0)


def _draw_case(draw: random.Random, job: str, is_structured: bool, least_order: int) -> JobCell | None:
    n = int(least_order * ((MAX_ORDER + 1) / least_order) ** draw.random())
    bits = int(2 * (MAX_BITS / 2) ** (draw.random() ** 2))
    ring = draw.choice(["integers", "integers", "fractions", "residues"])
    modulus = draw.choice(MODULI) if ring == "residues" else 0
    if _work(job, n, 1, modulus) > MAX_WORK:
        return None
    if is_structured:
        name = draw.choice(list(STRUCTURES))
        a = STRUCTURES[name](draw, n, bits)
        name += f" ({bits} bits)" if name in ("triangular", "block", "low rank") else ""
    else:
        cols = n + draw.randint(1, 2 * n) if job == "kernel" else n
        bits = modulus.bit_length() + 1 if modulus else bits
        name = f"{'fractions' if ring == 'fractions' else 'uniform'} ({bits} bits)"
        a = (structures.fractions if ring == "fractions" else structures.uniform)(draw, n, cols, bits)
    has_bad_denominator = modulus and any(x.denominator % modulus == 0 for row in a for x in row)
    if has_bad_denominator or _work(job, n, _cleared_bits(a), modulus) > MAX_WORK:
        return None
    if job in ("inv", "solve") and is_singular(a, modulus):
        return None
    others = {"mul": [a], "solve": [structures.uniform(draw, n, draw.choice([1, 1, 3]), 8)]}.get(job, [])
    exponent = draw.randint(3, 12) if job == "pow" else 0
    return cell(job, name, a, *others, modulus=modulus, exponent=exponent)


def sweep(seed: int, jobs: list[str], least_order: int) -> Iterator[JobCell]:
    """The jobs take turns, and so do structured and uniform input."""
    draw = random.Random(seed)
    while True:
        for is_structured in (True, False):
            for job in jobs:
                while not (case := _draw_case(draw, job, is_structured, least_order)):
                    pass
                yield case


def named() -> Iterator[JobCell]:
    """Cases that people try first. They show causes, and the sweep is the measure."""
    draw = random.Random(1)
    for name, n in [("Pascal", 150), ("Hilbert", 120), ("Vandermonde", 80), ("complete Laplacian", 399)]:
        yield cell("inv", name, STRUCTURES[name](draw, n, 8))
    yield cell("inv", "permutation", structures.permutation(draw, 900, 1))
    yield cell("charpoly", "triangular", structures.triangular(draw, 300, 8))
    yield cell("charpoly", "torus Laplacian", structures.torus_laplacian(16))
    evens: Rows = [[2 * x for x in row] for row in structures.uniform(draw, 60, 60, 63)]
    yield cell("det", "even entries", evens, modulus=2**64)
    yield cell("det", "uniform", structures.uniform(draw, 100, 100, 127), modulus=2**127 - 1)
    unit_fractions: Rows = [[Fraction(1, 2), Fraction(1, 3)], [Fraction(1, 5), Fraction(1, 7)]]
    yield cell("pow", "fractions", unit_fractions, exponent=200_000)
    yield cell("kernel", "uniform (30 bits)", structures.uniform(draw, 20, 300, 30))
    yield cell("det", "uniform (3000 bits)", structures.uniform(draw, 30, 30, 3000))


def summary(results: list[tuple[JobCell, float]]) -> str:
    """A line for each group of cases: its geometric mean, its worst case, and how many lose."""

    def is_large_rational(case: JobCell) -> bool:
        return case.m >= SMALL and not case.modulus

    def of_jobs(*jobs: str) -> Callable[[JobCell], bool]:
        return lambda case: is_large_rational(case) and case.job.removeprefix("rows:") in jobs

    groups: dict[str, Callable[[JobCell], bool]] = {
        "structured, over Z and Q": lambda case: is_large_rational(case) and case.is_structured,
        "uniform, over Z and Q": lambda case: is_large_rational(case) and not case.is_structured,
        "systems, ranks and kernels": of_jobs("solve", "rank", "kernel"),
        **{f"`{job}`": of_jobs(job) for job in JOBS},
        "modulo a word": lambda case: case.m >= SMALL and 0 < case.modulus < 2**64,
        "modulo a wider number": lambda case: case.m >= SMALL and case.modulus >= 2**64,
        f"orders under {SMALL}": lambda case: case.m < SMALL,
    }
    lines = ["| cases | number | mean | lose | worst |", "|---|--:|--:|--:|---|"]
    for name, belongs in groups.items():
        if members := [(ratio, case.label) for case, ratio in results if belongs(case)]:
            lines.append(report.summary_line(name, members))
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", help=f"any of: {', '.join(JOBS)} (default: all)")
    parser.add_argument("--isa", choices=["avx512", "avx2"], default="avx512", help="cap on exactmat and OpenBLAS")
    parser.add_argument("--cases", type=int, default=320)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--least-order", type=int, default=2)
    parser.add_argument("--named", action="store_true", help="run the named cases in place of the sweep")
    parser.add_argument("--only", default="", metavar="PATTERN", help="run the cases whose label matches")
    parser.add_argument("--write", action="store_true", help="put the summary into docs/performance.md")
    options = parser.parse_args()
    if unknown := set(options.jobs) - set(JOBS):
        parser.error(f"no such job: {', '.join(unknown)}")
    if options.write and (options.jobs or options.only or options.named):
        parser.error("--write takes the whole sweep")

    contestants, _ = entrants.start(options.isa, threads=1)
    drawn = islice(sweep(options.seed, options.jobs or JOBS, options.least_order), options.cases)
    results = []
    for case in named() if options.named else drawn:
        if not re.search(options.only, case.label):
            continue
        seconds = measure(case, contestants, turns=2, turn_seconds=0.005)
        ours = seconds.pop("exactmat")
        best, peer = min((time, name) for name, time in seconds.items())
        results.append((case, best / ours))
        print(f"{best / ours:8.2f} {report.duration(ours):>8}  {case.label}, against {peer}", file=sys.stderr)
    peers = ", ".join(contestant.about for contestant in contestants if contestant.peer)
    text = f"Seed {options.seed}, on {entrants.processor()}, against {peers}.\n\n{summary(results)}"
    print(text)
    if options.write:
        report.replace_section(entrants.ROOT / "docs" / "performance.md", "jobs", text)
    for contestant in contestants:
        contestant.close()


if __name__ == "__main__":
    main()
