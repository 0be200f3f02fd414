"""The python-flint wheel as a contestant. contest.py describes the protocol."""

import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import flint

Job = tuple[Callable[[], Any], Callable[[Any], Iterable[Any]]]


def load(job: str, m: int, k: int, n: int, values: list[int]) -> Job | None:
    """The work to time, and how to list its result."""
    x, y = values[: m * k], values[m * k :]
    if job == "mul":
        a, b = flint.fmpz_mat(m, k, x), flint.fmpz_mat(k, n, y)
        return lambda: a * b, lambda c: c.entries()
    return None


def main() -> None:
    job: Job | None = None
    last = None
    for line in sys.stdin:
        answer: object
        match line.split():
            case ["about"]:
                answer = f"python-flint {flint.__version__}"
            case ["load", name, m, k, n, size, _, path]:
                data, step = Path(path).read_bytes(), int(size)
                values = [int.from_bytes(data[i : i + step], "little", signed=True) for i in range(0, len(data), step)]
                job = load(name, int(m), int(k), int(n), values)
                answer = "ready" if job else "pass"
            case ["time", repeats] if job:
                work, last, start = job[0], None, time.perf_counter()
                for _ in range(int(repeats)):
                    last = work()
                answer = time.perf_counter() - start
            case ["digest"] if job:
                digest = 0
                for value in job[1](last):
                    digest = (digest * 1_000_003 + int(value)) % (2**61 - 1)
                answer = digest
            case _:
                raise ValueError(f"unknown request: {line}")
        print(answer, flush=True)


if __name__ == "__main__":
    main()
