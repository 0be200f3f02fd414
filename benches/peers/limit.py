"""The share of the CPU's peak rate that large products reach, and a heat map of the ratio to the best peer."""

import argparse
import math
import re
import subprocess

import entrants
import report
from contest import Cell, Contestant, measure

LARGE = [(256, 1024), (512, 512), (1024, 2), (1024, 8), (1024, 16), (1024, 32), (1024, 64), (1024, 128), (2048, 64)]
SIDES, WIDTHS = [2, 4, 8, 16, 32, 64, 128, 256, 512], [2, 8, 32, 64, 256, 1024, 4096, 16384, 65536]

# The heat map leaves out the cells with more bits than this in an operand.
MAX_OPERAND_BITS = 2**26


def products(plan: str) -> float:
    """How many classical products on the kernel a plan stands for, before Strassen's method and packing save any."""
    if found := re.search(r"moduli: (\d+)", plan):
        return int(found[1])
    if found := re.search(r"digits: (\d+) of \d+ bits by (\d+) of", plan):
        return int(found[1]) * int(found[2])
    return 1


def shares(ours: Contestant, isa: str) -> str:
    program = entrants.ROOT / "target" / "peers" / "peak"
    subprocess.run(["c++", "-std=c++17", "-O2", entrants.HERE / "peak.cpp", "-o", program], check=True)
    lines = ["| cell | products | time | multiply-adds a second | peak | share |", "|---|--:|--:|--:|--:|--:|"]
    for n, bits in LARGE:
        cell = Cell(f"n = {n}, {bits} bits", "mul", n, n, n, bits, variants=())
        seconds, plan = measure(cell, [ours], turns=5)[ours.name], ours.ask("plan")
        peak = float(subprocess.check_output([program, isa, "8" if "8-bit lanes" in plan else "16"]))
        rate = products(plan) * n**3 / seconds
        cells = [f"{products(plan):g}", report.duration(seconds), f"{rate / 1e9:.0f} G", f"{peak / 1e9:.0f} G"]
        lines.append(f"| {cell.label} | {' | '.join(cells)} | {rate / peak:.0%} |")
    return "\n".join(lines)


def heat_map(ratios: dict[tuple[int, int], float], title: str) -> str:
    left, top, width, height = 70, 44, 60, 34
    right, bottom = left + width * len(WIDTHS), top + height * len(SIDES)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {right + 20} {bottom + 50}"',
        '  font-family="sans-serif" font-size="12" text-anchor="middle">',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="{(left + right) / 2}" y="24" font-size="15">{title}</text>',
        f'<text x="{(left + right) / 2}" y="{bottom + 38}">bits in an entry</text>',
        *(f'<text x="{left + width * (j + 0.5)}" y="{bottom + 16}">{bits}</text>' for j, bits in enumerate(WIDTHS)),
        *(f'<text x="{left / 2}" y="{top + height * (i + 0.6)}">n = {n}</text>' for i, n in enumerate(SIDES)),
    ]
    for (n, bits), ratio in ratios.items():
        x, y = left + width * WIDTHS.index(bits), top + height * SIDES.index(n)
        depth, colour = min(1.0, abs(math.log2(ratio)) / 3), "#2b6cb0" if ratio >= 1 else "#c53030"
        box = f'x="{x + 1}" y="{y + 1}" width="{width - 2}" height="{height - 2}"'
        parts.append(f'<rect {box} fill="{colour}" fill-opacity="{0.08 + 0.92 * depth:.2f}"/>')
        ink = "white" if depth > 0.65 else "black"
        parts.append(f'<text x="{x + width / 2}" y="{y + height * 0.6}" fill="{ink}">{ratio:.1f}</text>')
    return "\n".join([*parts, "</svg>\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--isa", choices=["avx512", "avx2"], default="avx512", help="which the CPU must have")
    parser.add_argument("--write", action="store_true", help="put the table and the map into docs/")
    options = parser.parse_args()
    contestants, _ = entrants.start(options.isa, threads=1)
    table, ratios = shares(contestants[0], options.isa), {}
    print(table)
    for n, bits in ((n, bits) for n in SIDES for bits in WIDTHS if n * n * bits <= MAX_OPERAND_BITS):
        seconds = measure(Cell(f"{n} {bits}", "mul", n, n, n, bits, variants=()), contestants, 3, turn_seconds=0.005)
        ratios[n, bits] = (
            min(seconds[c.name] for c in contestants if c.peer and c.name in seconds) / seconds["exactmat"]
        )
        print(f"n = {n}, {bits} bits: {ratios[n, bits]:.2f}")
    if options.write:
        docs = entrants.ROOT / "docs"
        report.replace_section(docs / "performance.md", f"limit-{options.isa}", table)
        title = f"Times as fast as the best peer: square products, one thread, {options.isa}"
        (docs / f"heat-{options.isa}.svg").write_text(heat_map(ratios, title))
    for contestant in contestants:
        contestant.close()


if __name__ == "__main__":
    main()
