"""Products beyond one machine. They are cut into tiles, and Dask schedules, spills and retries them.

It needs the extra `exactmat[dask]`.
"""

try:
    from ._product import Product, matmul
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(f"{error}; exactmat.dask needs `pip install exactmat[dask]`", name=error.name) from error
from ._tiles import TileError, Tiles

__all__ = ["Product", "TileError", "Tiles", "matmul"]
