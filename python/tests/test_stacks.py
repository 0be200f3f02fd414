"""Arrays of three or more dimensions, against NumPy on Python's integers and against the calls on single matrices."""

from fractions import Fraction

import numpy as np
import pytest

import exactmat
from exactmat import LinAlgError, Matrix


def integers(shape, bits=10, seed=0):
    return np.random.default_rng(seed).integers(-(2 ** (bits - 1)), 2 ** (bits - 1), shape)


def each(job, stack):
    return [each(job, part) for part in stack] if stack.ndim > 2 else np.asarray(job(stack)).tolist()


@pytest.mark.parametrize("bits", [10, 64])
@pytest.mark.parametrize(
    ("left", "right"),
    [
        ((50, 3, 3), (50, 3, 3)),
        ((50, 2, 3), (3, 4)),
        ((2, 3), (50, 3, 4)),
        ((5, 1, 2, 3), (7, 3, 2)),
        ((1, 1, 2, 2), (20, 2, 2)),
        ((20, 2, 3), (3,)),
        ((3,), (4, 5, 3, 2)),
        ((3, 11, 12), (3, 12, 2)),
        ((0, 2, 2), (2, 2)),
        ((4, 0, 2), (4, 2, 3)),
        ((4, 2, 0), (4, 0, 3)),
        ((4, 2, 2), (4, 2, 0)),
    ],
)
def test_products_broadcast_as_in_numpy(left, right, bits):
    a = integers(left, bits)
    b = integers(right, bits, 1)
    expected = a.astype(object) @ b.astype(object)
    found = exactmat.matmul(a, b)
    assert found.shape == expected.shape and found.tolist() == expected.tolist()
    assert exactmat.matmul(a, b, mod=998244353).tolist() == (expected % 998244353).tolist()


@pytest.mark.parametrize("dtype", ["?", "i1", "u1", "i2", "u2", ">i4", "u4", "i8", "u8", "f4", "O"])
def test_the_extremes_of_each_type_in_any_layout(dtype):
    limits = np.iinfo(dtype) if np.dtype(dtype).kind in "iu" else None
    values = np.array([limits.min, limits.max] if limits else [0, 1], dtype)
    a = values[integers((3, 3, 80), 1) + 1].T[::2]
    exact = np.frompyfunc(int, 1, 1)(a)
    assert exactmat.matmul(a, a).tolist() == (exact @ exact).tolist()
    assert exactmat.det(a).tolist() == each(exactmat.det, a)


@pytest.mark.parametrize("mod", [None, 2**31 - 1, 2**63 - 25, 2**127 - 1])
@pytest.mark.parametrize("n", [1, 2, 4, 5, 9])
def test_each_job_agrees_with_that_on_single_matrices(n, mod):
    a = integers((2, 10, n, n), 30)
    b = integers((n, 2), seed=1)
    for job in [
        lambda a: exactmat.det(a, mod=mod),
        lambda a: exactmat.inv(a, mod=mod),
        lambda a: exactmat.solve(a, b, mod=mod),
        lambda a: exactmat.solve(a, b[:, 0], mod=mod),
        lambda a: exactmat.matrix_power(a, 3, mod=mod),
        lambda a: exactmat.matrix_power(a, 0, mod=mod),
        lambda a: exactmat.rank(a, mod=mod),
        lambda a: exactmat.adjugate(a, mod=mod),
    ]:
        assert job(a).tolist() == each(job, a)


def test_many_pieces_with_one_long_result():
    a = integers((300_000, 2, 2))
    expected = a[:, 0, 0] * a[:, 1, 1] - a[:, 0, 1] * a[:, 1, 0]
    found = exactmat.det(a)
    assert found.dtype == np.int64 and np.array_equal(found, expected)
    assert np.array_equal(exactmat.matmul(a, a[::-1]), a @ a[::-1])
    a[-1] = [[2**32, 0], [0, 2**31]]
    assert exactmat.det(a).tolist() == [*expected[:-1].tolist(), 2**63]


def test_lists_fractions_and_complex_numbers():
    assert exactmat.det([[[2**70, 0], [0, 0.5]], [[Fraction(1, 3), 0], [0, 1]]]) == [2**69, Fraction(1, 3)]
    assert exactmat.matmul([[[1, 2]], [[3, 4]]], Matrix([[5], [6]], mod=7)) == [[[3]], [[4]]]
    a = integers((3, 2, 2)) + 1j * integers((3, 2, 2), seed=1)
    for job in [exactmat.det, exactmat.inv, lambda a: exactmat.solve(a, [1, 2]), lambda a: exactmat.matmul(a, a)]:
        assert job(a).tolist() == each(job, a)
    assert exactmat.pinv(np.array([[[1, 2]]])).tolist() == [[[Fraction(1, 5)], [Fraction(2, 5)]]]
    assert exactmat.det(np.zeros((2, 0, 0), int)).tolist() == [1, 1]


def test_a_list_of_matrices_keeps_their_modulus():
    members = [Matrix([[1, 2], [3, 6 + 7]], mod=7), [[1, 2], [3, 4]]]
    assert exactmat.det(members) == [0, 5]
    assert exactmat.rank(members) == [1, 2]
    assert exactmat.det([np.eye(2), Matrix([[2**70, 0], [0, 1]])]) == [1, 2**70]
    with pytest.raises(ValueError, match="different moduli"):
        exactmat.det([members[0], Matrix(members[1], mod=5)])
    with pytest.raises(ValueError, match=r"index 1 has shape \(1, 1\)"):
        exactmat.det([members[0], [[1]]])


@pytest.mark.parametrize("factor", [1, 1j])
@pytest.mark.parametrize("mod", [None, 7])
def test_a_singular_member_is_named(mod, factor):
    a = np.tile(np.eye(2, dtype=int), (5, 9, 1, 1)) * factor
    a[3, 4] = a[4, 0] = 1
    for job in [lambda a: exactmat.inv(a, mod=mod), lambda a: exactmat.solve(a, [1, 1], mod=mod)]:
        with pytest.raises(LinAlgError, match=r"the member at index \(3, 4\): the matrix") as raised:
            job(a)
        assert raised.value.index == (3, 4)
        with pytest.raises(LinAlgError, match="the member at index 4: "):
            job(a[3])


def test_bad_stacks_are_refused_with_their_cause():
    ones = np.ones((4, 2, 2))
    with pytest.raises(ValueError, match="cannot be broadcast"):
        exactmat.matmul(ones, ones[:3])
    with pytest.raises(ValueError, match="2x2 and of 3x1 do not go together"):
        exactmat.matmul(ones, [1, 2, 3])
    with pytest.raises(ValueError, match="must be square, but they are 1x2"):
        exactmat.det(ones[:, :1])
    with pytest.raises(ValueError, match="depth 2 do not all have length 1"):
        exactmat.det([[[1]], [[1], [2]]])
    with pytest.raises(ValueError, match="modulus"):
        exactmat.det(ones.astype(int), mod=0)
    with pytest.raises(ValueError, match=r"index \(0, 0, 0\): it is masked"):
        exactmat.det(np.ma.masked_equal(ones.astype(int), 1))
    with pytest.raises(MemoryError), exactmat.settings(max_memory=10_000):
        exactmat.det(integers((100_000, 3, 3)))
    ones[2, 1, 0] = np.nan
    with pytest.raises(ValueError, match=r"index \(2, 1, 0\): NaN"):
        exactmat.det(ones)
