"""Builds and starts exactmat and whichever peers are installed."""

import importlib.util
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from contest import Contestant

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent


def _cpu_field(name: str) -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    return next((line.partition(":")[2].strip() for line in lines if line.startswith(name)), "")


def flint_module() -> Any:
    """python-flint, which has no type stubs."""
    return importlib.import_module("flint")


def processor() -> str:
    return f"{_cpu_field('model name')} (family {_cpu_field('cpu family')}, model {_cpu_field('model')})"


def _environment(isa: str, threads: int) -> dict[str, str]:
    env = os.environ | {"OPENBLAS_NUM_THREADS": str(threads), "RAYON_NUM_THREADS": str(threads), "EXACTMAT_ISA": isa}
    # OpenBLAS falls back to a slow kernel on a CPU newer than itself, so the kernel is named.
    flags = _cpu_field("flags").split()
    if isa == "avx512" and "avx512f" in flags:
        env["OPENBLAS_CORETYPE"] = "SkylakeX"
    elif "avx2" in flags:
        env["OPENBLAS_CORETYPE"] = "Haswell"
    return env


def _build_bench(name: str) -> str:
    command = ["cargo", "build", "--release", "--bench", name, "--message-format=json-render-diagnostics"]
    lines = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    messages = [json.loads(line) for line in lines]
    return str(next(m["executable"] for m in messages if m.get("target", {}).get("name") == name))


def _flags(package: str) -> list[str] | None:
    """The compiler's flags for an installed library."""
    if package == "ntl":
        # NTL installs no file for pkg-config.
        return ["-lntl", "-pthread"] if Path("/usr/include/NTL").is_dir() else None
    found = subprocess.run(["pkg-config", "--cflags", "--libs", package], capture_output=True, text=True, check=False)
    if found.returncode:
        return None
    flags = [flag for flag in found.stdout.split() if not flag.startswith("-m")]
    return flags + [f"-Wl,-rpath,{flag[2:]}" for flag in flags if flag.startswith("-L")]


def _build_peer(source: str, package: str, isa: str) -> str | None:
    """Compiles our driver against an installed library."""
    flags = _flags(package)
    if flags is None:
        return None
    binary = ROOT / "target" / "peers" / f"{Path(source).stem}-{isa}"
    binary.parent.mkdir(parents=True, exist_ok=True)
    if not binary.exists() or binary.stat().st_mtime < max((HERE / f).stat().st_mtime for f in [source, "serve.hpp"]):
        march = "-march=haswell" if isa == "avx2" else "-march=native"
        libraries = ["-lopenblas", *flags, "-lgmpxx", "-lgmp"]
        subprocess.run(["c++", "-std=c++17", "-O3", "-w", march, HERE / source, "-o", binary, *libraries], check=True)
    return str(binary)


def start(isa: str, threads: int, wanted: Collection[str] = ()) -> tuple[list[Contestant], list[str]]:
    """The contestants, ours first, and the names of the peers that are not installed. `wanted` limits the peers."""

    def compiled(source: str, package: str, *arguments: str) -> Callable[[], list[str] | None]:
        return lambda: [binary, *arguments] if (binary := _build_peer(source, package, isa)) else None

    def script(is_installed: object, name: str, *arguments: str) -> Callable[[], list[str] | None]:
        return lambda: [sys.executable, str(HERE / name), *arguments] if is_installed else None

    builders = {
        "wheel": script(importlib.util.find_spec("flint"), "python_peer.py"),
        "FLINT": compiled("flint.cpp", "flint"),
        "FLINT, BLAS": compiled("flint.cpp", "flint", "blas"),
        "FLINT, generic": compiled("flint_generic.cpp", "flint"),
        "GMP": script(importlib.util.find_spec("gmpy2"), "python_peer.py", "gmp"),
        "FFLAS": compiled("fflas.cpp", "fflas-ffpack"),
        "FFLAS, floats": compiled("ffpack.cpp", "fflas-ffpack", "float"),
        "FFLAS, doubles": compiled("ffpack.cpp", "fflas-ffpack", "double"),
        "FFLAS, words": compiled("ffpack.cpp", "fflas-ffpack", "word"),
        "M4RI": compiled("m4ri.cpp", "m4ri"),
        "M4RI, four Russians": compiled("m4ri.cpp", "m4ri", "russians"),
        "LinBox": compiled("linbox.cpp", "linbox"),
        "NTL": compiled("ntl.cpp", "ntl"),
        "tfhe-ntt": lambda: [_build_bench("tfhe-worker"), "--serve"],
        "PARI": script(shutil.which("gp"), "pari_peer.py"),
    }
    peers = {name: build() for name, build in builders.items() if name in wanted or not wanted}
    env = _environment(isa, threads)
    ours = [_build_bench("peer-worker"), "--serve"]
    variants = {"exactmat": "", "with BigInt": "bigint", "yagle": "yagle", "shift": "shift", "best route": "routes"}
    contestants = [Contestant(name, ours, env, False, variant) for name, variant in variants.items()]
    contestants += [Contestant(name, command, env, True) for name, command in peers.items() if command]
    return contestants, [name for name, command in peers.items() if not command]
