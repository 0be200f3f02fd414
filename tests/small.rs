//! Small matrices as a user meets them: allocations, reuse of memory, slices of primitives, and exponentials.

use allocation_counter::measure;
use exactmat::{BigInt, BigRational, ComplexMatrix, ErrorKind, IntMatrix, Method, Options, RatMatrix};
use num_traits::Signed;
use std::hint::black_box;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The allocations of some work, once whatever the library sets up at its first use is there.
fn allocations<T>(work: impl Fn() -> T) -> u64 {
    work();
    measure(|| drop(black_box(work()))).count_total
}

#[test]
fn small_results_allocate_nothing() {
    for n in 2..=4 {
        let a = IntMatrix::random(n, n, 12, 1).unwrap();
        let residues = a.modulo(998_244_353).unwrap();
        let fractions = a.inverse().unwrap();
        let counts = [
            allocations(|| a.clone()),
            allocations(|| &a * &a),
            allocations(|| a.pow(3).unwrap()),
            allocations(|| a.det().unwrap()),
            allocations(|| a.adjugate().unwrap()),
            allocations(|| a.inverse().unwrap()),
            allocations(|| a.solve(&a).unwrap()),
            allocations(|| a.rank().unwrap()),
            allocations(|| a.charpoly().unwrap()),
            allocations(|| &residues * &residues),
            allocations(|| residues.pow(u64::MAX).unwrap()),
            allocations(|| residues.det().unwrap()),
            allocations(|| residues.inverse().unwrap()),
            allocations(|| residues.charpoly().unwrap()),
            allocations(|| fractions.clone()),
        ];
        assert_eq!(counts, [0; 15], "order {n}");
    }
    assert!(allocations(|| IntMatrix::random(9, 9, 64, 1)) > 0);
}

#[test]
fn a_product_takes_over_the_memory_of_its_target() {
    let a = IntMatrix::random(8, 8, 20, 1).unwrap();
    let square = &a * &a;
    let mut target = square.clone();
    assert_eq!(measure(|| target.assign_product(&a, &a).unwrap()).count_total, 0);
    assert_eq!(target, square);
    assert_eq!(measure(|| target += &square).count_total, 0);
    assert_eq!(target, 2 * square);
}

#[test]
fn targets_of_any_shape_and_width_get_the_right_product() {
    let shapes = [(1, 1), (2, 8), (5, 30), (9, 64), (40, 15), (40, 200), (3, 700)];
    for ((n, bits), (old_n, old_bits)) in shapes.into_iter().flat_map(|new| shapes.map(|old| (new, old))) {
        let a = IntMatrix::random(n, n, bits, 1).unwrap();
        let mut target = IntMatrix::random(old_n, old_n, old_bits, 2).unwrap();
        target.assign_product(&a, &a).unwrap();
        assert_eq!(target, &a * &a);

        let start = IntMatrix::random(n, n, old_bits, 3).unwrap();
        let mut sum = start.clone();
        sum.add_product(&a, &a).unwrap();
        assert_eq!(sum, &start + &target);
        sum -= &target;
        assert_eq!(sum, start);
    }
}

#[test]
fn sums_in_place_outgrow_each_width() {
    for bits in [8, 16, 32, 64, 128] {
        let half = BigInt::from(1) << (bits - 1);
        let one_entry = |value: &BigInt| IntMatrix::from_fn(9, 9, |i, j| value * u8::from((i, j) == (8, 7)));
        let mut greatest = one_entry(&(&half - 1));
        greatest += &one_entry(&1.into());
        assert_eq!(greatest, one_entry(&half));
        let mut least = one_entry(&-&half);
        least -= &one_entry(&1.into());
        assert_eq!(least, one_entry(&(-&half - 1)));
    }
}

#[test]
fn every_ring_has_the_assignments() {
    macro_rules! check {
        ($a:expr) => {{
            let a = $a;
            let square = &a * &a;
            let mut target = a.clone();
            target.assign_product(&a, &a).unwrap();
            target.add_product(&a, &a).unwrap();
            assert_eq!(target, &square + &square);
            target -= &square;
            target *= &a;
            target += &a;
            assert_eq!(target, &(&square * &a) + &a);
        }};
    }
    check!("[[1/2, 3], [4, -5/7]]".parse::<RatMatrix>().unwrap());
    check!(IntMatrix::random(6, 6, 70, 1).unwrap().modulo(1_000_000).unwrap());
    check!("[[1/2+i, 3], [4i, -5]]".parse::<ComplexMatrix>().unwrap());
}

#[test]
fn a_refused_assignment_loses_nothing() {
    let before = IntMatrix::random(9, 9, 40, 1).unwrap();
    let wide = IntMatrix::random(2, 3, 8, 1).unwrap();
    let mut target = before.clone();
    assert_eq!(target.assign_product(&wide, &wide).unwrap_err().kind(), ErrorKind::Shape);
    assert_eq!(target.add_product(&wide, &wide.transpose()).unwrap_err().kind(), ErrorKind::Shape);
    assert_eq!(target, before);

    let residues = before.modulo(7).unwrap();
    let mut target = residues.clone();
    assert_eq!(target.assign_product(&residues, &before.modulo(5).unwrap()).unwrap_err().kind(), ErrorKind::Argument);
    assert_eq!(target, residues);
}

#[test]
fn the_extremes_of_each_primitive_cross_both_ways() {
    macro_rules! check {
        ($($type:ty),+) => {$(
            for len in [2, 3, 100] {
                let mut entries = vec![1; len];
                entries[0] = <$type>::MIN;
                entries[len - 1] = <$type>::MAX;
                let a = IntMatrix::from_slice(1, len, &entries).unwrap();
                assert_eq!(a, IntMatrix::from_fn(1, len, |_, at| BigInt::from(entries[at])));
                let mut copy = vec![0; len];
                a.copy_to_slice(&mut copy).unwrap();
                assert_eq!(copy, entries);
                assert_eq!(a.to_vec::<$type>().unwrap(), entries);
                assert_eq!(a.copy_to_slice(&mut copy[1..]).unwrap_err().kind(), ErrorKind::Shape);

                let ones = IntMatrix::from_fn(1, len, |_, _| 1);
                for outside in [&a + &ones, &a - &ones] {
                    assert_eq!(outside.copy_to_slice(&mut copy).unwrap_err().kind(), ErrorKind::Overflow);
                    assert_eq!(outside.to_vec::<$type>().unwrap_err().kind(), ErrorKind::Overflow);
                }
            }
        )+};
    }
    check!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
}

/// The balls of the fixed point must hold those of the general series at twice the digits.
#[test]
fn exponentials_in_fixed_point_enclose_the_true_ones() {
    let taken = Arc::new(AtomicUsize::new(0));
    let counter = taken.clone();
    let counting =
        Options::new().explain(move |line| _ = counter.fetch_add(line.contains("fixed point").into(), Relaxed));
    let mut cases = 0;
    for (n, digits) in [2, 3, 7, 10].into_iter().flat_map(|n| [1, 10, 15, 29, 48, 100].map(|digits| (n, digits))) {
        // Equal entries put the norm of every power on its bound.
        let equal = IntMatrix::from_fn(n, n, |_, _| 1 << 20);
        for integers in [IntMatrix::random(n, n, 22, digits as u64).unwrap(), -&equal, equal] {
            for shift in [15, 20, 23, 30] {
                let time = BigRational::new(1.into(), (n << shift).into());
                let a = RatMatrix::from(integers.clone());
                let found = a.exp_with(time.clone(), digits, &counting).unwrap();
                let finer = a.exp_with(time.clone(), 2 * digits + 60, &Options::new().method(Method::Taylor)).unwrap();
                for (ball, fine) in found.iter().zip(finer.iter()) {
                    let distance = (ball.midpoint().unwrap() - fine.midpoint().unwrap()).abs();
                    assert!(distance <= ball.radius().unwrap() + fine.radius().unwrap(), "{integers} over 2^{shift}");
                }
                cases += 1;
            }
        }
    }
    assert!(taken.load(Relaxed) > cases / 2);
}
