"""Tiles, on threads and on a cluster of two worker processes."""

import os
import shutil
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import dask
import numpy as np
import pytest
from distributed import Client, LocalCluster
from hypothesis import given, settings
from hypothesis import strategies as st

import exactmat
from exactmat import Matrix
from exactmat.dask import TileError, Tiles, matmul

WORKER_MEMORY = 400e6


@given(*[st.integers(0, 7)] * 3, st.integers(1, 8), st.sampled_from([1, 3, 1j]), st.sampled_from([None, 101]))
@settings(max_examples=40)
def test_any_shape_block_and_ring(m, k, n, block, divisor, mod):
    a, b = exactmat.random(m, k, 70, seed=1) / divisor, exactmat.random(k, n, 9, seed=2)
    lazy = matmul(a, b, block=block, mod=mod)
    assert lazy.compute() == dask.compute(lazy)[0] == exactmat.matmul(a, b, mod=mod)


@pytest.fixture
def tiled(tmp_path):
    a = exactmat.random(7, 7, 100, seed=3)
    return a, Tiles.save(tmp_path / "a", a, block=3)


def test_a_run_resumes_from_its_finished_tiles(tiled, tmp_path):
    a, tiles = tiled
    out = tmp_path / "c"
    matmul(tiles, a, out=out).compute()
    kept = (out / "0-0.exm").stat().st_ino
    (out / "0-1.exm").unlink()
    (out / "1-1.sum").unlink()
    (out / "2-2.exm").write_bytes(b"cut sh")
    assert matmul(tiles.folder, a, out=out).compute().load() == a @ a and (out / "0-0.exm").stat().st_ino == kept
    for other in [
        lambda: matmul(tiles, 2 * a, out=out),
        lambda: matmul(tiles, a, out=out, mod=7),
        lambda: matmul(tiles, a, out=tiles),
        lambda: matmul(a, a, out=tmp_path),
    ]:
        with pytest.raises(FileExistsError):
            other()
    assert tiles.load() == a


@pytest.mark.parametrize("damage", ["missing", "flipped", "moved", "foreign"])
def test_a_bad_tile_is_named(tiled, tmp_path, damage):
    a, tiles = tiled
    path = tiles.folder / "1-0.exm"
    if damage == "missing":
        path.unlink()
    elif damage == "flipped":
        path.write_bytes(path.read_bytes()[:70] + b"\xff\x00" + path.read_bytes()[72:])
    else:
        source = tiles.folder / "0-1" if damage == "moved" else Tiles.save(tmp_path / "b", -a, block=3).folder / "1-0"
        for suffix in (".exm", ".sum"):
            shutil.copy(source.with_suffix(suffix), path.with_suffix(suffix))
    with pytest.raises(TileError, match=r"1-0\.exm"):
        matmul(tiles, tiles).compute()


def test_bad_arguments(tiled, tmp_path):
    a, tiles = tiled
    with pytest.raises(ValueError, match="7x7 by 1x1"):
        matmul(a, [[1]])
    with pytest.raises(ValueError, match="agree"):
        matmul(tiles, a, block=4)
    with pytest.raises(ValueError, match="block"):
        matmul(a, a, block=0)
    with pytest.raises(TileError, match=r"tiles\.json"):
        matmul(tmp_path, a)
    with pytest.raises(ValueError, match="shape"):
        Tiles.build(tmp_path / "b", (2, 2), lambda rows, cols: [[1]])
    (tiles.folder / "tiles.json").write_text('{"version": 2}')
    with pytest.raises(TileError, match="version 2"):
        Tiles(tiles)


def test_the_stored_folder_of_version_1():
    assert Tiles(os.path.join(os.path.dirname(__file__), "tiles-v1")).load() == [[1, -2, 2**70]]


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "memory_limit": WORKER_MEMORY}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_on_a_cluster(client):
    a = np.random.default_rng(4).integers(-(2**63), 2**63, (100, 100))
    expected = Matrix(a.astype(object) @ a.astype(object))
    assert (
        matmul(a, a, block=32).compute(scheduler=client) == client.compute(matmul(a, a, block=64)).result() == expected
    )


def test_a_worker_is_ended_midway(client, tmp_path):
    a = exactmat.random(1200, 1200, 128, seed=5)
    tiles, out, victim = Tiles.save(tmp_path / "a", a, block=200), tmp_path / "c", min(client.run(os.getpid).values())
    with ThreadPoolExecutor() as threads:
        running = threads.submit(matmul(tiles, a, out=out).compute, scheduler=client)
        while not any(out.glob("*.sum")) and not running.done():
            time.sleep(0.002)
        os.kill(victim, signal.SIGKILL)
        assert len(list(out.glob("*.sum"))) < 36
        assert running.result().load() == a @ a


def test_a_product_larger_than_a_workers_memory(client, tmp_path):
    client.wait_for_workers(2)
    a, b = exactmat.random(2600, 3, 256, seed=6), exactmat.random(3, 2600, 250, seed=7)
    result = matmul(a, b, block=400, out=tmp_path / "c").compute(scheduler=client)
    assert sum(path.stat().st_size for path in result.folder.iterdir()) > WORKER_MEMORY
    assert all(
        result.tile(i, j) == a[400 * i : 400 * i + 400] @ b[:, 400 * j : 400 * j + 400]
        for i in range(7)
        for j in range(7)
    )
    assert matmul(a, b, block=400).compute(scheduler=client) == a @ b
