"""Contestants take turns on one cell, and must agree on the answer.

A contestant is a process that answers each line on its standard input with one line:

    about                                   its name and version
    load JOB M K N SIZE MODULUS PATH        "ready", or "pass" if it does not do this job
    time REPEATS                            the seconds that so many runs took together
    digest                                  Horner's rule at 1000003 over the last result, modulo 2^61 - 1
    plan                                    ours only: the plan of the product, on one line

PATH holds the M*K integers of the first operand and then those of the second, each SIZE bytes, little-endian, signed.
A job on one square matrix has N = 0. An inverse is listed as the adjugate, and a polynomial constant term first.
The job "exp:DIGITS:SHIFT" divides its matrix by 2^SHIFT, and lists the first 15 digits of each entry, less final zeros.
The jobs "words:linear" and "words:negacyclic" take M and K unsigned words, which each contestant reduces as it loads.
The jobs "residues:JOB" take matrices of such words, and "bits:JOB" matrices whose rows are bits in whole words.
The jobs "stack:JOB" take two stacks of M matrices of order K, in signed words.
The job "listed" has operands of another form, which sparse.py describes, and so have the jobs "rows:JOB" of jobs.py.
Those list a fraction as its numerator plus three times its denominator, and a kernel as its dimension.
"""

import os
import random
import select
import signal
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from subprocess import PIPE

TURN_SECONDS = 0.05
# A peer that is this many times slower than the best peer in its first turn gets no more turns.
HOPELESS = 2.5
# Nor does one that takes more seconds than this.
PATIENCE = 3.0
# A peer is stopped when it has taken this many seconds, or HOPELESS times the best peer. That time counts as its own.
TIME_LIMIT = 20.0


@dataclass(frozen=True)
class Cell:
    """One job on uniform entries: signed of `bits` bits, or below `modulus` if that is not 0."""

    label: str
    job: str
    m: int
    k: int
    n: int
    bits: int
    modulus: int = 0
    # Which of our own variants run beside the default.
    variants: tuple[str, ...] = ("bigint",)
    # Those of the second operand, if they differ.
    right_bits: int = 0
    signed: bool = True
    # Whether only the best peer's time is wanted, so that the others may be stopped.
    stops_peers: bool = False
    # Whether right answers are sure to have equal digests.
    has_digest: bool = True

    def write_operands(self, path: Path) -> int:
        """Returns the bytes in an entry."""
        draw, size = random.Random(self.label), max(self.bits, self.right_bits) // 8 + 1
        count = self.m * self.k + self.k * self.n
        if self.modulus:
            values = (draw.randrange(self.modulus) for _ in range(count))
        else:
            widths = [self.bits] * (self.m * self.k) + [self.right_bits or self.bits] * (self.k * self.n)
            values = (draw.getrandbits(bits) - (self.signed << (bits - 1)) for bits in widths)
        path.write_bytes(b"".join(value.to_bytes(size, "little", signed=True) for value in values))
        return size


class Contestant:
    """`variant` is appended to each job's name. Only a `peer` counts towards the best peer."""

    def __init__(self, name: str, command: list[str], env: dict[str, str], peer: bool, variant: str = "") -> None:
        self.name, self.peer, self.variant = name, peer, variant
        self._start = partial(
            subprocess.Popen, command, stdin=PIPE, stdout=PIPE, text=True, env=env, start_new_session=True
        )
        self._process = self._start()
        self.about = self.ask("about")

    def ask(self, request: str, seconds: float | None = None) -> str:
        assert self._process.stdin and self._process.stdout
        print(request, file=self._process.stdin, flush=True)
        if not select.select([self._process.stdout], [], [], seconds)[0]:
            os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
            self._process = self._start()
            raise TimeoutError
        assert self._process.stdout
        answer: str = self._process.stdout.readline().strip()
        if not answer:
            raise RuntimeError(f"{self.name} ended on the request {request!r}")
        return answer

    def first_time(self, cell: Cell, limit: float | None) -> float | None:
        """A peer that crashes on a cell sits it out."""
        try:
            return float(self.ask("time 1", limit if self.peer else None))
        except RuntimeError:
            if not self.peer:
                raise
            print(f"{self.name} crashed on {cell.label}", file=sys.stderr)
            self._process = self._start()
            return None

    def close(self) -> None:
        self._process.communicate()


def measure(
    cell: Cell, contestants: list[Contestant], turns: int, turn_seconds: float = TURN_SECONDS
) -> dict[str, float]:
    """The best time of one run, for each contestant that does the job."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "operands"
        arguments = f"{cell.m} {cell.k} {cell.n} {cell.write_operands(path)} {cell.modulus} {path}"
        jobs = {c: f"{cell.job}-{c.variant}".rstrip("-") for c in contestants if c.variant in ("", *cell.variants)}
        ready = [c for c, job in jobs.items() if c.ask(f"load {job} {arguments}") == "ready"]
    best: dict[str, float] = {}
    finished = []
    limit = TIME_LIMIT if cell.stops_peers else None
    for c in ready:
        try:
            if (seconds := c.first_time(cell, limit)) is not None:
                best[c.name] = seconds
                finished.append(c)
                if limit and c.peer:
                    limit = min(limit, max(HOPELESS * seconds, 0.5))
        except TimeoutError:
            best[c.name] = limit or TIME_LIMIT
    ready = finished
    leader = min((best[c.name] for c in ready if c.peer), default=0.0)
    racing = [c for c in ready if not c.peer or best[c.name] < min(max(HOPELESS * leader, 0.2), PATIENCE)]
    for _ in range(turns):
        for c in racing:
            repeats = max(1, int(turn_seconds / best[c.name]))
            best[c.name] = min(best[c.name], float(c.ask(f"time {repeats}")) / repeats)
    digests = {c.name: c.ask("digest") for c in ready if cell.has_digest}
    if len(set(digests.values())) > 1:
        raise RuntimeError(f"the answers differ on {cell.label}: {digests}")
    return best
