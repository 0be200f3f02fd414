"""Builds and starts exactmat and whichever peers are installed."""

import importlib.util
import json
import os
import shutil
import subprocess
import sys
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


def start(isa: str, threads: int) -> tuple[list[Contestant], list[str]]:
    """The contestants, ours first, and the names of the peers that are not installed."""
    env = _environment(isa, threads)
    ours = [_build_bench("peer-worker"), "--serve"]
    flint, fflas = _build_peer("flint.cpp", "flint", isa), _build_peer("fflas.cpp", "fflas-ffpack", isa)
    linbox = _build_peer("linbox.cpp", "linbox", isa)
    ntl = _build_peer("ntl.cpp", "ntl", isa)
    ffpack = _build_peer("ffpack.cpp", "fflas-ffpack", isa)
    m4ri = _build_peer("m4ri.cpp", "m4ri", isa)
    peers = {
        "wheel": importlib.util.find_spec("flint") and [sys.executable, str(HERE / "python_peer.py")],
        "FLINT": flint and [flint],
        "FLINT, BLAS": flint and [flint, "blas"],
        "GMP": importlib.util.find_spec("gmpy2") and [sys.executable, str(HERE / "python_peer.py"), "gmp"],
        "FFLAS": fflas and [fflas],
        "FFLAS, floats": ffpack and [ffpack, "float"],
        "FFLAS, doubles": ffpack and [ffpack, "double"],
        "FFLAS, words": ffpack and [ffpack, "word"],
        "M4RI": m4ri and [m4ri],
        "M4RI, four Russians": m4ri and [m4ri, "russians"],
        "LinBox": linbox and [linbox],
        "NTL": ntl and [ntl],
        "tfhe-ntt": [_build_bench("tfhe-worker"), "--serve"],
        "PARI": shutil.which("gp") and [sys.executable, str(HERE / "pari_peer.py")],
    }
    variants = {"exactmat": "", "with BigInt": "bigint", "yagle": "yagle", "shift": "shift", "best route": "routes"}
    contestants = [Contestant(name, ours, env, False, variant) for name, variant in variants.items()]
    contestants += [Contestant(name, command, env, True) for name, command in peers.items() if command]
    return contestants, [name for name, command in peers.items() if not command]
