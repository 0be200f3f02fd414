"""The number-theoretic transform against its definition, on every kind of array."""

import pickle
import random

import numpy
import pytest

import exactmat

GOLDILOCKS = 2**64 - 2**32 + 1
PRIMES = [12289, 8380417, 998244353, 4293918721, 1125899906826241, 4611686018427322369, GOLDILOCKS]


def residues(prime, length, seed):
    chance = random.Random(seed)
    return [chance.choice([prime - 1, chance.randrange(prime)]) for _ in range(length)]


@pytest.mark.parametrize("negacyclic", [False, True])
@pytest.mark.parametrize("prime", PRIMES)
def test_values_lie_in_the_documented_order(prime, negacyclic):
    plan = exactmat.NttPlan(64, prime, negacyclic=negacyclic)
    coefficients = residues(prime, 64, 1)
    reversed_places = [int(f"{place:06b}"[::-1], 2) for place in range(64)]
    points = [pow(plan.root, 2 * place + 1 if negacyclic else place, prime) for place in reversed_places]
    expected = [sum(c * pow(point, j, prime) for j, c in enumerate(coefficients)) % prime for point in points]
    assert plan.forward(coefficients).tolist() == expected
    assert plan.inverse(expected).tolist() == coefficients


@pytest.mark.parametrize("count", [3, 100])
@pytest.mark.parametrize("prime", PRIMES)
def test_a_batch_of_products_is_broadcast(prime, count):
    plan = exactmat.NttPlan(256, prime, negacyclic=True)
    batch = [residues(prime, 256, seed) for seed in range(count)]
    factor = residues(prime, 256, -1)
    values = plan.forward(batch)
    products = plan.multiply(values, plan.forward(factor))
    assert plan.inverse(products).tolist() == [exactmat.convolve(x, factor, negacyclic=256, mod=prime) for x in batch]
    sums = plan.multiply_add(products, values, plan.forward(factor))
    assert sums.tolist() == (2 * products.astype(object) % prime).tolist()


@pytest.mark.parametrize(
    ("given", "prime", "returned"),
    [
        ("uint16", 12289, "uint16"),
        (">i4", 998244353, "int32"),
        ("uint8", 12289, "int64"),
        ("int32", 4293918721, "int64"),
        ("int64", GOLDILOCKS, "uint64"),
        (object, 12289, "int64"),
    ],
)
def test_the_type_of_the_result_holds_every_residue(given, prime, returned):
    plan = exactmat.NttPlan(8, prime)
    strided = numpy.arange(48).astype(given).reshape(8, 2, 3).T
    values = plan.forward(strided)
    assert values.dtype == returned and values.flags.writeable
    assert values.tolist() == [[plan.forward(row).tolist() for row in rows] for rows in strided.tolist()]
    assert strided.T.ravel().tolist() == list(range(48))


def test_an_empty_batch_and_a_pickle():
    plan = exactmat.NttPlan(4, 17, negacyclic=True)
    assert plan.forward(numpy.zeros((0, 4), int)).shape == (0, 4)
    assert repr(pickle.loads(pickle.dumps(plan))) == "NttPlan(4, 17, negacyclic=True)"


@pytest.mark.parametrize(
    ("length", "prime", "cause"),
    [(6, 7, "power of two"), (4, 21, "prime modulus"), (8, 13, "1 modulo 8"), (4, 2**64 + 13, "below 2")],
)
def test_a_plan_that_cannot_be_is_refused(length, prime, cause):
    with pytest.raises(ValueError, match=cause):
        exactmat.NttPlan(length, prime)


@pytest.mark.parametrize(
    ("data", "error", "cause"),
    [
        ([1, 2, 3], ValueError, "length 4"),
        (5, ValueError, "length 4"),
        ([[0, 0, 0, 0], [0, 17, 0, 0]], ValueError, r"\[1, 1\] is 17"),
        (numpy.array([0, 0, -1, 0]), ValueError, r"\[2\] is -1"),
        ([2**64, 0, 0, 0], ValueError, "is 18446744073709551616"),
        ([0.5, 0, 0, 0], TypeError, "float"),
        (numpy.zeros(4), TypeError, "float64"),
        (numpy.ma.array([1, 2, 3, 4], mask=[0, 1, 0, 0]), ValueError, "masked"),
    ],
)
def test_bad_input_is_refused_with_its_place(data, error, cause):
    with pytest.raises(error, match=cause):
        exactmat.NttPlan(4, 17).forward(data)
