"""Turns measured times into a Markdown table and an SVG plot."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from xml.sax.saxutils import escape


@dataclass(frozen=True)
class Row:
    label: str
    seconds: dict[str, float]
    # The best peer's time over ours.
    ratio: float


def duration(seconds: float) -> str:
    scale, unit = next(((s, u) for s, u in [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")] if seconds >= s), (1e-9, "ns"))
    return f"{float(f'{seconds / scale:.3g}'):g} {unit}"


def summary_line(title: str, results: list[tuple[float, str]]) -> str:
    """The row of a table that sums up some cases. Each result is a ratio to the best peer, with its label."""
    mean = geometric_mean(ratio for ratio, _ in results)
    losses = sum(ratio < 1 for ratio, _ in results)
    worst, label = min(results)
    return f"| {title} | {len(results)} | {mean:.2f} | {losses} | {worst:.2f}, {label} |"


def table(rows: list[Row]) -> str:
    names = list(dict.fromkeys(name for row in rows for name in row.seconds))
    lines = [["cell", *names, "best peer ÷ exactmat"], ["---", *["--:"] * (len(names) + 1)]]
    for row in rows:
        times = [duration(row.seconds[name]) if name in row.seconds else "" for name in names]
        lines.append([row.label, *times, f"{row.ratio:.2f}"])
    lines.append(["**geometric mean**", *[""] * len(names), f"**{geometric_mean(row.ratio for row in rows):.2f}**"])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def plot(rows: list[Row], title: str) -> str:
    """One bar a cell, from 1 to its ratio, on a logarithmic axis."""
    left, width, top, step = 250, 420, 44, 22
    low = min(0, math.floor(math.log2(min(row.ratio for row in rows))))
    high = max(1, math.ceil(math.log2(max(row.ratio for row in rows))))
    bottom = top + step * len(rows)

    def x(ratio: float) -> float:
        return round(left + width * (math.log2(ratio) - low) / (high - low), 1)

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 {bottom + 50}"',
        '  font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="360" y="24" text-anchor="middle" font-size="15">{escape(title)}</text>',
        f'<text x="{left + width / 2}" y="{bottom + 38}" text-anchor="middle">times as fast as the best peer</text>',
    ]
    for tick in (2.0**power for power in range(low, high + 1)):
        parts.append(f'<path d="M{x(tick)} {top}V{bottom}" stroke="{"#333" if tick == 1 else "#ddd"}"/>')
        parts.append(f'<text x="{x(tick)}" y="{bottom + 16}" text-anchor="middle">{tick:g}</text>')
    for at, row in enumerate(rows):
        y, colour = top + step * at + step // 2, "#2b6cb0" if row.ratio >= 1 else "#c53030"
        parts.append(f'<text x="{left - 8}" y="{y + 4}" text-anchor="end">{escape(row.label)}</text>')
        parts.append(f'<path d="M{x(1)} {y}H{x(row.ratio)}" stroke="{colour}" stroke-width="14"/>')
        parts.append(f'<text x="{x(max(row.ratio, 1)) + 5}" y="{y + 4}">{row.ratio:.1f}</text>')
    return "\n".join([*parts, "</svg>\n"])


def replace_section(page: Path, name: str, content: str) -> None:
    """Replaces what stands between the comments that open and close `name`, or appends it."""
    section, text = f"<!-- {name} -->\n{content}\n<!-- end -->", page.read_text()
    new, count = re.subn(f"<!-- {name} -->.*?<!-- end -->", lambda _: section, text, flags=re.DOTALL)
    page.write_text(new if count else f"{text}\n{section}\n")
