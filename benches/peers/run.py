"""Times exactmat beside its peers on one thread, checks that the answers agree, and prints a table for each job."""

import argparse
import re
import sys
from pathlib import Path

import entrants
import report
import sparse
from cells import TABLES
from contest import measure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"any of: {', '.join(TABLES)} (default: all)")
    parser.add_argument("--isa", choices=["avx512", "avx2"], default="avx512", help="cap on exactmat and OpenBLAS")
    parser.add_argument("--turns", type=int, default=4, help="timed turns after the first")
    parser.add_argument("--write", action="store_true", help="put the tables and plots into docs/performance.md")
    parser.add_argument("--only", default="", metavar="PATTERN", help="run the cells whose label matches")
    parser.add_argument("--matrices", type=Path, help="a folder of matrices to add to the table `uneven`")
    options = parser.parse_args()
    if options.matrices:
        TABLES["uneven"] += sparse.from_folder(options.matrices)
    if unknown := set(options.tables) - set(TABLES):
        parser.error(f"no such table: {', '.join(unknown)}")
    if options.only and options.write:
        parser.error("--write takes whole tables, so it cannot go with --only")

    contestants, missing = entrants.start(options.isa, threads=1)
    peers, docs = [c for c in contestants if c.peer], entrants.ROOT / "docs"
    if not peers:
        parser.error("no peer is installed; try `pip install python-flint`")
    setting = "\n".join(
        [f"- Processor: {entrants.processor()}."]
        + [f"- *{peer.name}*: {peer.about}." for peer in peers]
        + [f"- *{name}*: not installed, and not measured." for name in missing]
    )
    print(setting)
    for name in options.tables or TABLES:
        rows = []
        for cell in (cell for cell in TABLES[name] if re.search(options.only, cell.label)):
            seconds = measure(cell, contestants, options.turns)
            best = min(seconds[peer.name] for peer in peers if peer.name in seconds)
            rows.append(report.Row(cell.label, seconds, best / seconds["exactmat"]))
            print(f"{cell.label}: {rows[-1].ratio:.2f}", file=sys.stderr)
        if not rows:
            continue
        section = f"{name}-{options.isa}"
        print(f"\n{section}\n\n{report.table(rows)}")
        if options.write:
            report.replace_section(docs / "performance.md", f"setting-{options.isa}", setting)
            report.replace_section(docs / "performance.md", section, report.table(rows))
            if name == "products":
                (docs / f"{section}.svg").write_text(report.plot(rows, f"Square products, one thread, {options.isa}"))
    for contestant in contestants:
        contestant.close()


if __name__ == "__main__":
    main()
