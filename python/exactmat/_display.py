"""A matrix for the eye: its corners if it is large, and the ends of a long number."""

import math
from collections.abc import Callable
from fractions import Fraction
from html import escape

from ._scalars import Complex

#: Past so many rows or columns, only `EDGE` at each end are shown.
WHOLE, EDGE = 12, 4

#: Past so many bits, a number is shown by its last digits and its length. Python refuses to print very long integers.
LONGEST = 400


def code(value: object) -> str:
    """Python that gives the number, if it is not long."""
    if isinstance(value, Fraction):
        return f"Fraction({code(value.numerator)}, {code(value.denominator)})"
    if isinstance(value, Complex):
        return f"Complex({code(value.real)}, {code(value.imag)})"
    if isinstance(value, int) and value.bit_length() > LONGEST:
        return f"{'-' * (value < 0)}<about {math.log10(abs(value)):.0f} digits>...{abs(value) % 10**12:012}"
    return repr(value)


def text(value: object) -> str:
    if isinstance(value, Fraction):
        return f"{code(value.numerator)}/{code(value.denominator)}"
    if isinstance(value, Complex):
        return f"{text(value.real)}{'+' * (value.imag > 0)}{text(value.imag)}i"
    return code(value) if isinstance(value, int) else str(value)


def cells(shape: tuple[int, int], entry: Callable[[int, int], str]) -> list[list[str]]:
    def shown(count: int) -> list[int | None]:
        return [*range(count)] if count <= WHOLE else [*range(EDGE), None, *range(count - EDGE, count)]

    return [["..." if i is None or j is None else entry(i, j) for j in shown(shape[1])] for i in shown(shape[0])]


def call(name: str, shape: tuple[int, int], rows: list[list[str]], keywords: list[str]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["[" + ", ".join(map(str.rjust, row, widths)) + "]" for row in rows]
    if max(shape) > WHOLE or not shape[0]:
        keywords = [f"shape={shape}", *keywords]
    return ", ".join([f"{name}([" + (",\n" + " " * (len(name) + 2)).join(lines) + "]", *keywords]) + ")"


def html(caption: str, rows: list[list[str]]) -> str:
    lines = ("<tr>" + "".join(f'<td style="text-align:right">{escape(c)}</td>' for c in row) + "</tr>" for row in rows)
    return f"<table><caption>{escape(caption)}</caption>{''.join(lines)}</table>"
