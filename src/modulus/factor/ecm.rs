//! Lenstra's elliptic curve method, on Montgomery's curves with Suyama's parameters and the standard continuation
//! (Zimmermann and Dodson, *20 years of ECM*, 2006).

use super::montgomery::{Montgomery, Residue};
use super::pollard::prime_powers;
use num_bigint::BigUint;
use num_integer::Integer;
use rayon::prelude::*;

/// Digits of the factor sought, the first stage's bound, and the curves that find most such factors.
const SCHEDULE: [(u32, usize, u64); 5] =
    [(15, 2000, 30), (20, 11_000, 120), (25, 50_000, 400), (30, 250_000, 900), (35, 1_000_000, 2400)];

/// The second stage reaches this many times as far as the first.
const SECOND_STAGE: usize = 100;

/// The giant step of the second stage: 2·3·5·7·11.
const WHEEL: usize = 2310;

/// The curves are fixed and the first success in their order counts, so the answer never depends on the threads.
pub(super) fn search<const L: usize>(ring: &Montgomery<L>, digits: u32) -> Option<BigUint> {
    SCHEDULE.iter().take_while(|level| level.0 < digits + 5).find_map(|&(_, bound, curves)| {
        let (stages, batch) = (Stages::new(bound), 2 * rayon::current_num_threads());
        let seeds: Vec<u64> = (bound as u64..).take(curves as usize).collect();
        seeds.chunks(batch).find_map(|seeds| seeds.par_iter().find_map_first(|&seed| stages.run(ring, seed)))
    })
}

/// What all curves of one bound share.
struct Stages {
    prime_powers: Vec<usize>,
    first_giant: usize,
    /// For each giant step g, the j for which g·WHEEL ± j holds a prime.
    babies: Vec<Vec<u16>>,
}

impl Stages {
    fn new(bound: usize) -> Self {
        let (last, giant) = (SECOND_STAGE * bound, |n: usize| (n + WHEEL / 2) / WHEEL);
        let mut babies = vec![Vec::new(); giant(last) + 1 - giant(bound)];
        for prime in primal::Sieve::new(last).primes_from(bound).take_while(|&prime| prime <= last) {
            babies[giant(prime) - giant(bound)].push(prime.abs_diff(giant(prime) * WHEEL) as u16);
        }
        for steps in &mut babies {
            steps.sort_unstable();
            steps.dedup();
        }
        Self { prime_powers: prime_powers(bound), first_giant: giant(bound), babies }
    }

    fn run<const L: usize>(&self, ring: &Montgomery<L>, seed: u64) -> Option<BigUint> {
        let (u, v) = (BigUint::from(seed * seed - 5), BigUint::from(4 * seed));
        // (A + 2)/4 = (v − u)³(3u + v) / (16u³v), and u > v.
        let denominator = 16u8 * u.pow(3) * &v;
        let Some(inverse) = denominator.modinv(ring.modulus) else {
            return Some(denominator.gcd(ring.modulus)).filter(|divisor| divisor != ring.modulus);
        };
        let a24 = ring.sub([0; L], ring.residue((&u - &v).pow(3) * (3u8 * &u + &v) * inverse));
        let (curve, start) = (Curve { ring, a24 }, (ring.residue(u.pow(3)), ring.residue(v.pow(3))));
        let point = self.prime_powers.iter().fold(start, |point, &power| curve.times(point, power));
        ring.proper_divisor(point.1).or_else(|| ring.proper_divisor(self.second_stage(&curve, point)))
    }

    /// The product of x(g·WHEEL·P) − x(j·P), which vanishes modulo p if P has the order g·WHEEL ± j there.
    fn second_stage<const L: usize>(&self, curve: &Curve<L>, point: Point<L>) -> Residue<L> {
        let (ring, twice) = (curve.ring, curve.double(point));
        let mut odd = vec![point, curve.add(twice, point, point)];
        for at in 2..=WHEEL / 4 {
            odd.push(curve.add(odd[at - 1], twice, odd[at - 2]));
        }
        let odd: Vec<_> = odd.into_iter().map(|(x, z)| (x, z, ring.mul(x, z))).collect();
        let step = curve.times(point, WHEEL);
        let (mut giant, mut next) = (curve.times(step, self.first_giant), curve.times(step, self.first_giant + 1));
        let mut product = ring.residue(1u8);
        for babies in &self.babies {
            let cross = ring.mul(giant.0, giant.1);
            for &j in babies {
                let (x, z, baby_cross) = odd[usize::from(j) / 2];
                let term = ring.mul(ring.sub(giant.0, x), ring.add(giant.1, z));
                product = ring.mul(product, ring.add(ring.sub(term, cross), baby_cross));
            }
            (giant, next) = (next, curve.add(next, step, giant));
        }
        product
    }
}

/// X and Z.
type Point<const L: usize> = (Residue<L>, Residue<L>);

struct Curve<'a, const L: usize> {
    ring: &'a Montgomery<'a, L>,
    a24: Residue<L>,
}

impl<const L: usize> Curve<'_, L> {
    fn double(&self, (x, z): Point<L>) -> Point<L> {
        let ring = self.ring;
        let (sum, difference) = (ring.add(x, z), ring.sub(x, z));
        let (sum, difference) = (ring.mul(sum, sum), ring.mul(difference, difference));
        let cross = ring.sub(sum, difference);
        (ring.mul(sum, difference), ring.mul(cross, ring.add(difference, ring.mul(self.a24, cross))))
    }

    /// p + q, given p − q.
    fn add(&self, p: Point<L>, q: Point<L>, difference: Point<L>) -> Point<L> {
        let ring = self.ring;
        let u = ring.mul(ring.sub(p.0, p.1), ring.add(q.0, q.1));
        let v = ring.mul(ring.add(p.0, p.1), ring.sub(q.0, q.1));
        let (plus, minus) = (ring.add(u, v), ring.sub(u, v));
        (ring.mul(difference.1, ring.mul(plus, plus)), ring.mul(difference.0, ring.mul(minus, minus)))
    }

    /// By Montgomery's ladder. `factor` is at least 1.
    fn times(&self, point: Point<L>, factor: usize) -> Point<L> {
        let ladder = |(low, high), bit: u32| {
            let sum = self.add(low, high, point);
            if (factor >> bit) & 1 == 1 { (sum, self.double(high)) } else { (self.double(low), sum) }
        };
        (0..factor.ilog2()).rev().fold((point, self.double(point)), ladder).0
    }
}
