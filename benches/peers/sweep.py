"""Seeded products of any shape, width and sign: the planner against every route, and against the best peer."""

import argparse
import random
import sys
from collections.abc import Callable, Iterator
from statistics import geometric_mean

import entrants
import report
from contest import Cell, measure

MAX_SIDE, MAX_BITS = 2000, 1_000_000

# A case is drawn again if it passes any of these, so that the slowest peer ends within seconds.
MAX_WORK, MAX_BYTES = 1e10, 40e6

# The planner is near the best route within this factor.
NEAR = 1.25
LISTED = 10


def _is_affordable(m: int, k: int, n: int, left: int, right: int) -> bool:
    words, entry = (left + right) / 24, max(left, right) / 8 + 1
    by_products, by_entries = m * k * n * max(1.0, words), 300 * (m * k + k * n + m * n) * max(1.0, words)
    return by_products + by_entries <= MAX_WORK and (m * k + k * n + 2 * m * n) * entry <= MAX_BYTES


def cases(seed: int) -> Iterator[Cell]:
    """Sides and widths are uniform in their logarithms. A third each are square, thin and odd."""
    draw = random.Random(seed)

    def upto(most: int) -> int:
        return int((most + 1) ** draw.random())

    shapes: list[Callable[[], list[int]]] = [
        lambda: [upto(MAX_SIDE)] * 3,
        lambda: draw.sample([upto(MAX_SIDE), upto(MAX_SIDE), upto(8)], 3),
        lambda: [upto(MAX_SIDE) for _ in range(3)],
    ]
    while True:
        for shape in shapes:
            while True:
                (m, k, n), left = shape(), upto(MAX_BITS)
                right, signed = upto(MAX_BITS) if draw.random() < 1 / 3 else left, draw.random() < 2 / 3
                if _is_affordable(m, k, n, left, right):
                    break
            label = f"{m}x{k}x{n}:{left}:{right}{'' if signed else ', unsigned'}"
            yield Cell(label, "mul", m, k, n, left, variants=("routes",), right_bits=right, signed=signed)


def summary(rows: list[report.Row]) -> str:
    def behind(row: report.Row) -> float:
        return row.seconds["exactmat"] / row.seconds["best route"]

    def listing(worst: list[report.Row]) -> list[str]:
        times = [(row, report.duration(row.seconds["exactmat"])) for row in worst[:LISTED]]
        lines = [f"| {row.label} | {time} | {row.ratio:.2f} | {behind(row):.2f} |" for row, time in times]
        return ["| case | exactmat | best peer ÷ exactmat | exactmat ÷ best route |", "|---|--:|--:|--:|", *lines]

    slower, near = sum(row.ratio < 1 for row in rows), sum(behind(row) <= NEAR for row in rows)
    return "\n".join(
        [
            f"Over {len(rows)} cases the geometric mean is **{geometric_mean(row.ratio for row in rows):.2f}** times "
            f"the best peer, and {slower} are slower than it.",
            f"The planner is within {NEAR} times the best route in **{near / len(rows):.1%}**. The worst cases:",
            "",
            *listing(sorted(rows, key=lambda row: row.ratio)),
            *listing(sorted(rows, key=behind, reverse=True)[: LISTED // 2])[2:],
        ]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--isa", choices=["avx512", "avx2"], default="avx512", help="cap on exactmat and OpenBLAS")
    parser.add_argument("--cases", type=int, default=300)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--write", action="store_true", help="put the summary into docs/performance.md")
    options = parser.parse_args()
    contestants, _ = entrants.start(options.isa, threads=1)
    # The wheel is never ahead of the same library built from source.
    built = any(c.name == "FLINT" for c in contestants)
    racing, rows = [c for c in contestants if not (built and c.name == "wheel")], []
    for cell, _ in zip(cases(options.seed), range(options.cases), strict=False):
        seconds = measure(cell, racing, turns=4, turn_seconds=0.003)
        best = min(seconds[c.name] for c in racing if c.peer and c.name in seconds)
        rows.append(report.Row(cell.label, seconds, best / seconds["exactmat"]))
        ours = seconds["exactmat"]
        print(
            f"{rows[-1].ratio:6.2f} {ours / seconds['best route']:5.2f} {report.duration(ours):>8}  {cell.label}",
            file=sys.stderr,
        )
    print(summary(rows))
    if options.write:
        report.replace_section(entrants.ROOT / "docs" / "performance.md", f"sweep-{options.isa}", summary(rows))
    for contestant in contestants:
        contestant.close()


if __name__ == "__main__":
    main()
