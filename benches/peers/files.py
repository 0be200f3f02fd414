"""Times `exactmat convert`, as a whole process on one thread, beside NumPy's loadtxt and savetxt."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from entrants import ROOT

COMMAND = ROOT / "target" / "release" / "exactmat"


def best(*jobs: Callable[[], object], turns: int = 5) -> list[float]:
    """The least seconds of each, taking turns."""
    seconds = [float("inf")] * len(jobs)
    for _ in range(turns):
        for at, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            seconds[at] = min(seconds[at], time.perf_counter() - start)
    return seconds


def convert(source: Path, target: Path) -> None:
    """Through standard output, since NumPy does not wait for the disk either."""
    with target.open("wb") as sink:
        subprocess.run([COMMAND, "convert", source, "--to", target.suffix[1:], "--threads=1"], stdout=sink, check=True)


def peak_megabytes(source: Path) -> float:
    """From a small parent, because a child starts with its parent's peak."""
    script = "import os, sys; print(os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)[2].ru_maxrss)"
    command = [sys.executable, "-S", "-c", script, str(COMMAND), "convert", str(source), "-o", os.devnull]
    return int(subprocess.check_output(command)) * 1024 / 1e6


def main() -> None:
    subprocess.run(["cargo", "build", "--quiet", "--release"], cwd=ROOT, check=True)
    print("| entries | read CSV | `loadtxt` | write CSV | `savetxt` | peak memory | `.exm` to `.exm` | plain copy |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        theirs, ours, binary, copy = (Path(name, file) for file in ["numpy.csv", "a.csv", "a.exm", "b.exm"])
        for rows in (200, 2000):
            array = np.random.default_rng(rows).integers(-(2**63), 2**63, (rows, 2000))
            np.savetxt(theirs, array, fmt="%d", delimiter=",")
            read = best(partial(convert, theirs, binary), partial(np.loadtxt, theirs, dtype=np.int64, delimiter=","))
            write = best(partial(convert, binary, ours), partial(np.savetxt, theirs, array, fmt="%d", delimiter=","))
            disk = best(partial(convert, binary, copy), lambda: copy.write_bytes(binary.read_bytes()))
            if ours.read_bytes() != theirs.read_bytes():
                sys.exit("the two files differ")
            cells = [f"{1e3 * seconds:.0f} ms" for seconds in read + write + disk]
            print("|", " | ".join([f"{rows}×2000", *cells[:4], f"{peak_megabytes(ours):.0f} MB", *cells[4:]]), "|")


if __name__ == "__main__":
    main()
