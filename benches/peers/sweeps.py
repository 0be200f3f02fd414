"""Runs seeded sweeps of cases against the best peer of each, and sums up each sweep in one line."""

import argparse
import random
import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import entrants
import report
from contest import Cell, measure


@dataclass(frozen=True)
class Sweep:
    title: str
    # This gives the cases of a seed, of which the first `count` are run.
    cases: Callable[[int], Iterator[Cell]]
    count: int


def between(draw: random.Random, least: int, most: int) -> int:
    """A number whose logarithm is uniform."""
    return int(least * ((most + 1) / least) ** draw.random())


def prime_between(draw: random.Random, least: int, most: int) -> int:
    """An odd prime whose logarithm is about uniform."""
    while not entrants.flint_module().fmpz(candidate := between(draw, least, most) | 1).is_probable_prime():
        pass
    return candidate


def run_sweeps(description: str, sweeps: dict[str, Sweep], peers: tuple[str, ...], section: str) -> None:
    """The command of a file of sweeps. `section` names its place in docs/performance.md."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("sweeps", nargs="*", help=f"any of: {', '.join(sweeps)} (default: all)")
    parser.add_argument("--isa", choices=["avx512", "avx2"], default="avx512", help="cap on exactmat")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", default="", metavar="PATTERN", help="run the cases whose label matches")
    parser.add_argument("--write", action="store_true", help="put the summary into docs/performance.md")
    options = parser.parse_args()
    if unknown := set(options.sweeps) - set(sweeps):
        parser.error(f"no such sweep: {', '.join(unknown)}")
    if options.write and (options.sweeps or options.only):
        parser.error("--write takes all the sweeps")

    contestants, _ = entrants.start(options.isa, threads=1, wanted=peers)
    racing = [c for c in contestants if c.name in ("exactmat", *peers)]
    lines = ["| cases | number | mean | lose | worst |", "|---|--:|--:|--:|---|"]
    for sweep in (sweeps[name] for name in options.sweeps or sweeps):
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
    names = ", ".join(contestant.about for contestant in racing if contestant.peer)
    text = "\n".join([f"Seed {options.seed}, on {entrants.processor()}, against {names}.", "", *lines])
    print(text)
    if options.write:
        report.replace_section(entrants.ROOT / "docs" / "performance.md", section, text)
    for contestant in contestants:
        contestant.close()
