"""The cells of each table."""

from contest import Cell


def _products(pairs: list[tuple[int, int]]) -> list[Cell]:
    return [Cell(f"n = {n}, {bits} bits", "mul", n, n, n, bits) for n, bits in pairs]


TABLES = {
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
