"""Times the installed Python package: beside NumPy and python-flint on one thread, and on one Dask worker and two."""

import os
import pickle
import tempfile
from functools import partial
from pathlib import Path

import flint
import numpy as np
from distributed import Client
from files import best
from threadpoolctl import threadpool_limits

import exactmat
from exactmat import Matrix
from exactmat.dask import Tiles, matmul

N = 1024

STACK_LEN = 1_000_000
STACK_PRIME = 998244353

# The cluster's product, and the side of its tiles.
LARGE, BLOCK = 4096, 1024


def line(job: str, ours: float, theirs: float) -> None:
    print(f"| {job} | {1e3 * ours:.0f} ms | {1e3 * theirs:.0f} ms | {theirs / ours:.1f} |")


def alone() -> None:
    a, b = np.random.default_rng(1).integers(-(2**15), 2**15, (2, N, N))
    if not np.array_equal(exactmat.matmul(a, b), a @ b):
        raise RuntimeError("the products differ")
    line("16 bits, arrays to an array, against NumPy's `int64`", *best(partial(exactmat.matmul, a, b), lambda: a @ b))

    wide = np.random.default_rng(2).integers(-(2**63), 2**63, (2, N, N))
    lists = wide.tolist()
    (x, y), (u, v) = map(Matrix, wide), map(flint.fmpz_mat, lists)
    if x @ y != Matrix(u * v):
        raise RuntimeError("the products differ")
    times = best(
        lambda: x @ y,
        lambda: Matrix(wide[0]) @ Matrix(wide[1]),
        lambda: u * v,
        lambda: (Matrix(lists[0]) @ Matrix(lists[1])).tolist(),
        lambda: (flint.fmpz_mat(lists[0]) * flint.fmpz_mat(lists[1])).tolist(),
    )
    line("64 bits, matrix to matrix, against python-flint", times[0], times[2])
    line("the same, with ours starting from arrays", times[1], times[2])
    line("the same, both from lists to lists", times[3], times[4])


def stacks() -> None:
    for order in (3, 4):
        a, b = np.random.default_rng(order).integers(-(2**15), 2**15, (2, STACK_LEN, order, order))
        rounded = np.linalg.det(a)
        if not np.array_equal(exactmat.matmul(a, b), a @ b) or not np.allclose(exactmat.det(a), rounded, atol=1e4):
            raise RuntimeError("the results differ")
        line(f"{order}×{order}, `det`", *best(partial(exactmat.det, a), partial(np.linalg.det, a)))
        line(f"{order}×{order}, `matmul`", *best(partial(exactmat.matmul, a, b), partial(np.matmul, a, b)))
        x, y = np.random.default_rng(order).integers(0, STACK_PRIME, (2, *a.shape))
        times = best(partial(exactmat.det, x, mod=STACK_PRIME), partial(np.linalg.det, x))
        line(f"{order}×{order}, `det`, ours modulo {STACK_PRIME}", *times)
        times = best(partial(exactmat.matmul, x, y, mod=STACK_PRIME), partial(np.matmul, x, y))
        line(f"{order}×{order}, `matmul`, ours modulo {STACK_PRIME}", *times)


def cluster(folder: Path) -> None:
    a = exactmat.random(LARGE, LARGE, 64, seed=3)
    tiles, tile, other = Tiles.save(folder / "a", a, block=BLOCK), a[:BLOCK, :BLOCK], a[:BLOCK, -BLOCK:]
    term = tile @ other
    costs = best(lambda: tile @ other, lambda: term + term, partial(tiles.tile, 0, 0), lambda: pickle.dumps(term))
    print("a tile's product, sum, reading and packing:", ", ".join(f"{1e3 * cost:.1f} ms" for cost in costs))

    def run(client: Client) -> None:
        with tempfile.TemporaryDirectory(dir=folder) as out:
            matmul(tiles, tiles, out=out).compute(scheduler=client)

    def blas(threads: int) -> None:
        with threadpool_limits(threads):
            floats @ floats

    start = partial(Client, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, set_as_default=False)
    floats = np.ones((2 * N, 2 * N))
    with start(n_workers=1) as one, start(n_workers=2) as two:
        times = best(partial(run, one), partial(run, two), partial(blas, 1), partial(blas, 2), turns=2)
    print(f"n = {LARGE}: {times[0]:.2f} s on one worker, {times[1]:.2f} s on two, {times[0] / times[1]:.2f} times")
    print(f"OpenBLAS gains {times[2] / times[3]:.2f} times from a second thread, on {os.cpu_count()} cores")


if __name__ == "__main__":
    with exactmat.settings(threads=1), tempfile.TemporaryDirectory() as name:
        print("| n = 1024 | exactmat | peer | ratio |\n|---|--:|--:|--:|")
        alone()
        print("\n| a million members | exactmat | NumPy | ratio |\n|---|--:|--:|--:|")
        stacks()
        cluster(Path(name))
