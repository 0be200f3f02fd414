"""Threads, memory and checking, for the calls inside a `with` block."""

import operator
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ._native import Settings

MAX_THREADS = 4096

_chosen: ContextVar[tuple[int, int | None, bool]] = ContextVar("exactmat", default=(0, None, False))


def count(name: str, value: int, least: int = 0) -> int:
    """An argument that must be a whole number which the engine can take."""
    try:
        value = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if value < least:
        raise ValueError(f"{name} must be at least {least}")
    if value >= 2**63:
        raise MemoryError(f"{name} is over the limit of 2**63")
    return value


@contextmanager
def settings(*, threads: int | None = None, max_memory: int | None = None, check: bool | None = None) -> Iterator[None]:
    """Sets how the calls in a `with` block work. What is left out stays as it was.

    `threads` is by default one for each core. Work that needs more than `max_memory` bytes raises `MemoryError`. With
    `check`, each result is tested by an independent route.

    >>> with exactmat.settings(threads=1, check=True):
    ...     exactmat.det([[2, 4], [3, 5]])
    -2
    """
    old = _chosen.get()
    threads = old[0] if threads is None else count("threads", threads, 1)
    if threads > MAX_THREADS:
        raise ValueError(f"threads must be at most {MAX_THREADS}")
    max_memory = old[1] if max_memory is None else count("max_memory", max_memory)
    token = _chosen.set((threads, max_memory, old[2] if check is None else bool(check)))
    try:
        yield
    finally:
        _chosen.reset(token)


def current(method: str = "auto") -> Settings:
    return Settings(method, *_chosen.get())
