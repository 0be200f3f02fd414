"""The finder of moduli in which a power of two is a root of unity."""

from typing import NamedTuple

from . import _native
from ._settings import count, current


class Modulus(NamedTuple):
    """2**root_exponent is a principal root of unity modulo `value`. `origin` says which factors gave it."""

    value: int
    root_exponent: int
    origin: str


def find_modulus(order: int, bits: int) -> Modulus:
    """A modulus of more than `bits` bits, with a root of this order.

    >>> found = exactmat.find_modulus(5, 20)
    >>> found.value.bit_length() > 20, pow(2, 5 * found.root_exponent, found.value)
    (True, 1)
    """
    return Modulus(*_native.moduli(count("order", order), count("bits", bits), False, current())[0])


def list_moduli(order: int, bits: int) -> list[Modulus]:
    """Every candidate that `find_modulus` considers, narrowest first.

    >>> exactmat.find_modulus(5, 20) in exactmat.list_moduli(5, 20)
    True
    """
    return [Modulus(*found) for found in _native.moduli(count("order", order), count("bits", bits), True, current())]
