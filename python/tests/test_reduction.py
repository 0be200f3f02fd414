"""Row reduction and what rests on it, against SymPy."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

import exactmat
from exactmat import Matrix

EXAMPLES = [
    [[1, 2, 3], [2, 4, 7], [3, 6, 10]],
    [[0, Fraction(1, 2), 3, 1], [0, 1, 6, 2]],
    [[0, 0], [0, 0], [0, 0]],
    [[2**70, 1], [3, 5], [-1, 2**65]],
]


def as_sympy(matrix):
    return sympy.Matrix(*matrix.shape, [x for row in matrix.tolist() for x in row])


@pytest.mark.parametrize("rows", EXAMPLES)
def test_forms_agree_with_sympy(rows):
    theirs = sympy.Matrix(rows)
    form, pivots = exactmat.rref(rows)
    assert (as_sympy(form), pivots) == theirs.rref()
    assert as_sympy(exactmat.column_space(rows)) == theirs[:, list(pivots)]
    assert as_sympy(exactmat.row_space(rows)) == theirs.rref()[0][: len(pivots), :]
    assert as_sympy(exactmat.pinv(rows)) == theirs.pinv()
    permutation, lower, upper = map(as_sympy, exactmat.lu(rows))
    assert permutation * lower * upper == theirs and lower.is_lower and upper.is_echelon


def test_residues_keep_their_modulus_and_arrays_stay_arrays():
    form, pivots = exactmat.rref(Matrix([[1, 1, 0], [0, 1, 1], [1, 0, 1]], mod=2))
    assert (form, pivots) == (Matrix([[1, 0, 1], [0, 1, 1], [0, 0, 0]], mod=2), (0, 1))
    assert exactmat.rref([[2, 1]], mod=4)[0].tolist() == [[2, 1], [0, 2]]
    assert all(isinstance(factor, np.ndarray) for factor in exactmat.lu(np.array([[0, 1], [2, 3]])))
    assert exactmat.lstsq(np.array([[1], [1]]), np.array([1, 2])).tolist() == [Fraction(3, 2)]


def test_a_factorization_solves_many_sides():
    factors = exactmat.Factorization([[2, 4], [3, 5]], mod=7)
    assert factors.solve([6, 1]) == [1, 1]
    assert factors.solve(Matrix([[2, 4], [3, 5]], mod=7)) == Matrix([[1, 0], [0, 1]], mod=7)
    with pytest.raises(ValueError, match="modulo 5, but the matrix is modulo 7"):
        factors.solve(Matrix([[1], [1]], mod=5))

    singular = exactmat.Factorization([[1, 2], [2, 4]])
    assert singular.rank == 1
    with pytest.warns(UserWarning, match="more solutions"):
        assert singular.solve([3, 6]) == [3, 0]
    with pytest.raises(exactmat.LinAlgError, match="no solution"):
        singular.solve([3, 7])


def test_refusals_name_their_cause():
    with pytest.raises(ValueError, match="zero divisor 4"):
        exactmat.lu([[2, 1], [4, 1]], mod=8)
    with pytest.raises(ValueError, match="only real matrices"):
        exactmat.lu([[1j]])
    with pytest.raises(ValueError, match="no meaning for residues"):
        exactmat.pinv(Matrix([[1]], mod=5))
