//! The finder and the tables, checked by the definitions.

use exactmat::modulus::{self, Modulus, Primality, Sign, Tables};
use exactmat::{BigUint, ErrorKind};
use num_integer::Integer;

fn is_principal(found: &Modulus) -> bool {
    let (p, one) = (found.value(), BigUint::from(1u8));
    let power = |j: usize| BigUint::from(2u8).modpow(&(found.root_exponent() * j).into(), p);
    power(found.order()) == one
        && p.gcd(&found.order().into()) == one
        && (1..found.order()).all(|j| (power(j) - 1u8).gcd(p) == one)
}

#[test]
fn every_candidate_is_wide_enough_and_has_its_root() {
    for order in (1..=30).chain([64, 105, 192, 513]) {
        for bits in [0, 1, 12, 64, 300] {
            let found = modulus::candidates(order, bits).unwrap();
            assert!(
                found.iter().all(|found| found.value().bits() > bits as u64 && is_principal(found)),
                "{order} {bits}"
            );
            assert_eq!(modulus::find(order, bits).unwrap(), found[0]);
        }
    }
}

#[test]
fn tables_serve_where_they_fit_and_cyclotomic_values_elsewhere() {
    let origin = |order, bits| modulus::find(order, bits).unwrap().to_string();
    assert_eq!(origin(6, 12), "13 bits, a proved prime, dividing 2^21 + 1");
    assert!(origin(5, 100).contains("a product of"));
    assert_eq!(origin(5, 200_004), "200005 bits, a cyclotomic value, dividing 2^250005 - 1");
    assert_eq!(modulus::find(0, 8).unwrap_err().kind(), ErrorKind::Argument);
    assert_eq!(modulus::find(6, usize::MAX).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_given_modulus_is_accepted_just_if_it_has_a_root() {
    for (p, order) in (3..200u32).flat_map(|p| (2..9usize).map(move |order| (p, order))) {
        let power = |exponent: usize| (0..exponent).fold(1, |power, _| 2 * power % p);
        let principal = |e: usize| power(e * order) == 1 && (1..order).all(|j| (power(e * j) + p - 1).gcd(&p) == 1);
        let least = (1..p as usize).find(|&e| p.gcd(&(order as u32)) == 1 && principal(e));
        assert_eq!(Modulus::new(p, order).ok().map(|found| found.root_exponent()), least, "{p} {order}");
    }
}

#[test]
fn the_embedded_factors_are_complete_and_multiply_back() {
    for n in 1..=256 {
        let power = BigUint::from(1u8) << n;
        for (sign, number) in [(Sign::Plus, &power + 1u8), (Sign::Minus, &power - 1u8)] {
            let factors = modulus::factor(n, sign, 0).unwrap();
            assert_eq!(factors.iter().map(|factor| &factor.value).product::<BigUint>(), number);
            let fermat = |p: &BigUint| BigUint::from(3u8).modpow(p, p) == BigUint::from(3u8) % p;
            assert!(
                factors.is_sorted()
                    && factors.iter().all(|factor| factor.primality != Primality::Composite && fermat(&factor.value))
            );
        }
    }
}

#[test]
fn what_the_budget_leaves_is_marked_composite() {
    let factors = modulus::factor(257, Sign::Minus, 0).unwrap();
    assert_eq!(factors.last().unwrap().primality, Primality::Composite);
    let tables = Tables::generate(128, 0, |_, _| ()).unwrap();
    assert!(
        tables.composites > 0 && tables.factors.contains("128\t+\tcomposite:340282366920938463463374607431768211457\n")
    );
    assert!(!tables.moduli.contains("340282366920938463463374607431768211457"));
}

#[test]
fn fresh_tables_are_the_start_of_the_stored_ones() {
    let tables = Tables::generate(100, 25, |_, _| ()).unwrap();
    assert!(include_str!("../tables/factors.tsv").starts_with(&tables.factors));
    let stored: std::collections::HashSet<&str> = include_str!("../tables/moduli.tsv").lines().collect();
    assert!(tables.moduli.lines().all(|line| stored.contains(line)) && tables.moduli.contains("\n6\t7\t5419\n"));
}
