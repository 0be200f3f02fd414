"""The cells of each table."""

import sparse
from contest import Cell


def _products(pairs: list[tuple[int, int]]) -> list[Cell]:
    return [Cell(f"n = {n}, {bits} bits", "mul", n, n, n, bits) for n, bits in pairs]


def _unary(job: str, pairs: list[tuple[int, int]]) -> list[Cell]:
    return [Cell(f"{job}, n = {n}, {bits} bits", job, n, n, 0, bits, variants=()) for n, bits in pairs]


def _exponential(n: int, digits: int, bits: int = 8, shift: int = 0) -> Cell:
    return Cell(f"n = {n}, {bits} bits, {digits} digits", f"exp:{digits}:{shift}", n, n, 0, bits, variants=())


TABLES: dict[str, list[Cell]] = {
    "solving": _unary("det", [(100, 8), (500, 8), (200, 256)])
    + _unary("charpoly", [(50, 8), (200, 8), (400, 8), (60, 256)])
    + _unary("inverse", [(100, 8), (250, 8)]),
    "odd-solving": _unary("det", [(3, 8), (10, 64), (37, 2), (333, 30), (30, 3000), (4, 100_000)])
    + _unary("charpoly", [(4, 8), (13, 64), (130, 30), (10, 5000)])
    + _unary("inverse", [(3, 8), (12, 64), (45, 200)]),
    "exponentials": [_exponential(20, 100), _exponential(100, 100), _exponential(20, 1000)],
    "odd-exponentials": [_exponential(n, digits, 53, 52) for n, digits in [(3, 30), (20, 100), (50, 30), (8, 3000)]]
    + [_exponential(5, 10_000, 4), _exponential(200, 30, 2)],
    "uneven": [sparse.giant()],
    "integers": [
        Cell("product, 2^20 bits", "integer", 1, 1, 1, 1 << 20),
        Cell("product, 2^26 bits", "integer", 1, 1, 1, 1 << 26),
        Cell("parse a million digits", "parse", 1, 1, 1, 3_321_928),
        Cell("print a million digits", "print", 1, 1, 1, 3_321_928),
    ],
    "products": _products(
        [(4, 32), (16, 32), (64, 8), (64, 64), (64, 1024)]
        + [(256, bits) for bits in (8, 32, 64, 256, 1024)]
        + [(512, 512)]
        + [(1024, bits) for bits in (2, 8, 16, 32, 64, 128)]
    ),
    "yagle": [Cell("n = 512, 64 bits", "mul", 512, 512, 512, 64, variants=("yagle",))],
    "wide-products": _products([(128, 4096), (32, 16384), (8, 262144), (2, 4194304)]),
    "thin-products": [
        Cell(f"{m}x{k} by {k}x{n}, {bits} bits", "mul", m, k, n, bits)
        for m, k, n, bits in [
            (1000, 1000, 1, 8),
            (1000, 1000, 1, 64),
            (300, 300, 1, 1000),
            (1, 1000, 1000, 30),
            (3, 100_000, 3, 64),
            (1000, 1, 1000, 64),
            (500, 4, 500, 200),
            (7, 7, 7, 300),
            (3, 3, 3, 100),
        ]
    ],
}
