"""Examples, threads, signals and forks."""

import doctest
import importlib
import os
import pkgutil
import re
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy
import pytest

import exactmat

ROOT = Path(__file__).parents[2]
MODULES = ["exactmat", *(module.name for module in pkgutil.walk_packages(exactmat.__path__, "exactmat."))]


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120, check=True).stdout


def test_every_public_name_has_examples_that_hold(tmp_path):
    runner, names = doctest.DocTestRunner(), {"exactmat": exactmat, "numpy": numpy, "folder": tmp_path}
    modules = [importlib.import_module(name) for name in MODULES]
    for source in [*modules, exactmat.Matrix, exactmat.Enclosure]:
        for test in doctest.DocTestFinder().find(source, globs=names):
            runner.run(test)
    assert runner.tries > len(exactmat.__all__) and not runner.failures
    assert all(getattr(exactmat, name).__doc__ for name in exactmat.__all__)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/scaling.md"])
def test_the_docs_run(page, tmp_path):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    (tmp_path / "page.py").write_text("\n".join(blocks))
    assert blocks and subprocess.run([sys.executable, "page.py"], cwd=tmp_path, timeout=120).returncode == 0


def test_no_other_package_is_imported():
    code = "import exactmat, sys; exactmat.inv([[2]]); print({'numpy', 'dask', 'sympy', 'scipy'} & set(sys.modules))"
    assert python(code) == "set()\n"


def test_other_threads_run_meanwhile():
    """With this interval, the interpreter takes its lock from no thread that has not let go of it."""
    a, go, seen, interval = exactmat.random(600, 600, 200), threading.Event(), [], sys.getswitchinterval()
    thread = threading.Thread(target=lambda: go.wait() and seen.append(True))
    thread.start()
    sys.setswitchinterval(1000)
    try:
        go.set()
        a @ a
        assert seen
    finally:
        sys.setswitchinterval(interval)
        thread.join()


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_ctrl_c_stops_hours_of_work_and_frees_the_thread():
    code = f"""
import exactmat, os, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
a = exactmat.random(700, 700, 1000)
threading.Timer(0.5, os.kill, [os.getpid(), {signal.SIGINT:d}]).start()
with exactmat.settings(threads=1):
    try:
        exactmat.charpoly(a)
    except KeyboardInterrupt:
        print(exactmat.det([[2, 4], [3, 5]]))
"""
    assert python(code) == "-2\n"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks")
def test_a_forked_child_has_threads_of_its_own():
    code = """
import exactmat, os
a = exactmat.random(300, 300, 64)
square = a @ a
if (child := os.fork()) == 0:
    os._exit(7 if a @ a == square else 1)
print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
"""
    assert python(code) == "7\n"


def test_settings_nest():
    a = exactmat.random(300, 300, 64)
    with exactmat.settings(max_memory=1000), exactmat.settings(threads=1), pytest.raises(MemoryError):
        exactmat.matmul(a, a)
    assert (a @ a).shape == (300, 300)
