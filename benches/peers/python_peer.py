"""python-flint, or with the argument "gmp" gmpy2, as a contestant. contest.py describes the protocol."""

import importlib
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

# The work to time, and how to list its result.
Job = tuple[Callable[[], Any], Callable[[Any], Iterable[Any]]]


def load_flint(flint: Any, job: str, shape: list[int], x: list[int], y: list[int], modulus: int) -> Job | None:
    m, k, n = shape
    if job == "mul":
        a, b = flint.fmpz_mat(m, k, x), flint.fmpz_mat(k, n, y)
        return lambda: a * b, lambda c: c.entries()
    if job == "det":
        return flint.fmpz_mat(m, k, x).det, lambda c: [c]
    if job == "charpoly":
        return flint.fmpz_mat(m, k, x).charpoly, lambda c: c.coeffs()
    if job == "inverse":
        a = flint.fmpz_mat(m, k, x)
        return a.inv, lambda c: (c * a.det()).entries()
    if job == "conv":
        a, b = flint.fmpz_poly(x), flint.fmpz_poly(y)
        return lambda: a * b, lambda c: (c[i] for i in range(2 * k - 1))
    return None


def load_listed(flint: Any, n: int, power: int, path: Path) -> Job:
    def read(suffix: str) -> Any:
        lines = [line.split() for line in path.with_suffix(suffix).read_text().splitlines()[2:]]
        whole = all("/" not in x for _, _, x in lines)
        matrix = flint.fmpz_mat(n, n) if whole else flint.fmpq_mat(n, n)
        for i, j, x in lines:
            matrix[int(i) - 1, int(j) - 1] = flint.fmpz(x) if whole else flint.fmpq(x)
        return matrix

    def terms(c: Any) -> Iterable[Any]:
        return (x.numerator + 3 * x.denominator for x in c.entries())

    a, b = read(".a"), read(".a" if power else ".b")
    return (lambda: a**power, terms) if power > 2 else (lambda: a * b, terms)


def load_rows(flint: Any, job: str, exponent: int, modulus: int, path: Path) -> Job | None:
    def read(suffix: str) -> list[list[Any]]:
        file = path.with_suffix(suffix)
        lines = file.read_text().splitlines() if file.exists() else []
        return [[flint.fmpq(word) for word in line.split()] for line in lines]

    def matrix(rows: list[list[Any]]) -> Any:
        if not modulus:
            is_whole = all(x.q == 1 for row in rows for x in row)
            return flint.fmpz_mat([[x.p for x in row] for row in rows]) if is_whole else flint.fmpq_mat(rows)
        residues = [[int(x.p) * pow(int(x.q), -1, modulus) % modulus for x in row] for row in rows]
        if modulus < 2**64:
            return flint.nmod_mat(residues, modulus)
        return flint.fmpz_mod_mat(residues, flint.fmpz_mod_ctx(modulus))

    def terms(values: Iterable[Any]) -> Iterable[Any]:
        return (x.p + 3 * x.q if isinstance(x, flint.fmpq) else int(x) + 3 for x in values)

    def entries(c: Any) -> Iterable[Any]:
        return terms(c.entries())

    def nullity() -> Any:
        if isinstance(a, flint.fmpq_mat):
            return a.numer_denom()[0].nullspace()[1]
        return a.ncols() - a.rref()[1] if isinstance(a, flint.fmpz_mod_mat) else a.nullspace()[1]

    a, b = matrix(read(".a")), matrix(read(".b"))
    if job == "solve" and isinstance(a, flint.fmpq_mat):
        b = flint.fmpq_mat(b)
    jobs: dict[str, Job] = {
        "mul": (lambda: a * b, entries),
        "pow": (lambda: a**exponent, entries),
        "det": (a.det, lambda c: terms([c])),
        "inv": (a.inv, entries),
        "solve": (lambda: a.solve(b), entries),
        "rank": (a.rank, lambda c: [c]),
        "kernel": (nullity, lambda c: [c]),
        "charpoly": (a.charpoly, lambda c: terms(c.coeffs())),
    }
    return jobs.get(job)


def load_gmp(gmpy2: Any, job: str, shape: list[int], x: list[int], y: list[int], modulus: int) -> Job | None:
    if not y:
        return None
    a, b = gmpy2.mpz(x[0]), gmpy2.mpz(y[0])
    if job == "integer":
        return lambda: a * b, lambda c: [c]
    if job == "print":
        return a.digits, str.encode
    if job == "parse":
        text = a.digits()
        return lambda: gmpy2.mpz(text), lambda c: [c]
    return None


def main() -> None:
    package, load = ("gmpy2", load_gmp) if sys.argv[1:] == ["gmp"] else ("flint", load_flint)
    library = importlib.import_module(package)
    job: Job | None = None
    last = None
    for line in sys.stdin:
        answer: object
        match line.split():
            case ["about"]:
                answer = f"python-flint {library.__version__}" if package == "flint" else library.mp_version()
            case ["load", "listed", n, _, _, power, _, path]:
                job = load_listed(library, int(n), int(power), Path(path)) if package == "flint" else None
                answer = "ready" if job else "pass"
            case ["load", name, _, _, _, exponent, modulus, path] if name.startswith("rows:"):
                arguments = name.removeprefix("rows:"), int(exponent), int(modulus), Path(path)
                job = load_rows(library, *arguments) if package == "flint" else None
                answer = "ready" if job else "pass"
            case ["load", name, m, k, n, size, modulus, path]:
                data, step = Path(path).read_bytes(), int(size)
                values = [int.from_bytes(data[i : i + step], "little", signed=True) for i in range(0, len(data), step)]
                x, y = values[: int(m) * int(k)], values[int(m) * int(k) :]
                job = load(library, name, [int(m), int(k), int(n)], x, y, int(modulus))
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
