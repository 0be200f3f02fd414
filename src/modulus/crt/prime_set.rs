//! Which primes a product by transforms runs modulo, as plain data.
//!
//! Two families of primes are shared by all products: *doubles* just below 2^50, and *halves* just below 2^30. A product
//! takes the first few of each. Or it takes a single prime of any kind, such as the user's own modulus.

use crate::kernel::{FieldKind, Isa};
use std::fmt;
use std::sync::OnceLock;

/// The most primes in one product.
pub(crate) const MAX_PRIMES: usize = 64;

/// Each double is 1 modulo 2^this, so it has roots for a transform of more values than any memory holds.
const DOUBLE_ROOT_BITS: u32 = 34;

/// Each double is above 2^this.
const DOUBLE_LOG2: f64 = 49.97;

/// The largest primes below 2^30 that are 1 modulo 2^[`HALF_ROOT_BITS`].
const HALVES: [u64; 6] = [998_244_353, 985_661_441, 943_718_401, 935_329_793, 918_552_577, 897_581_057];
const HALF_ROOT_BITS: u32 = 22;

/// Entry h is just below log2 of the product of the first h halves.
const HALVES_LOG2: [f64; HALVES.len() + 1] = [0.0, 29.894, 59.771, 89.584, 119.385, 149.160, 178.901];

/// The prime on lanes of 16 bits that has the most roots, with a number just below its log2.
const SHORT_PRIME: u64 = 12_289;
const SHORT_LOG2: f64 = 13.585;

/// The product M of the primes must have this many bits more than the size of a result c.
///
/// ```text
/// log2 |c| + 1.001 ≤ log2 M
///              |c| ≤ 0.49966·M < (1/2 − 2^-16)·M
/// ```
///
/// The last is what `Remainders::reconstruct` asks for.
const MARGIN_BITS: f64 = 1.001;

/// One of the largest primes below 2^50 that are 1 modulo 2^[`DOUBLE_ROOT_BITS`], counting down from index 0.
fn double(index: usize) -> u64 {
    static DOUBLES: [OnceLock<u64>; MAX_PRIMES] = [const { OnceLock::new() }; MAX_PRIMES];
    *DOUBLES[index].get_or_init(|| {
        let above = if index == 0 { (1 << 50) + 1 } else { double(index - 1) };
        let mut candidates = (1..).map(|steps| above - (steps << DOUBLE_ROOT_BITS));
        candidates.find(|&n| primal::is_prime(n)).expect("primes are dense")
    })
}

/// The primes of one product.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PrimeSet {
    Shared {
        doubles: usize,
        halves: usize,
    },
    /// One odd prime, which every coefficient of the operands is below in size.
    Single(u64),
}

/// The primes of a set that have one kind of field.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PrimeGroup {
    pub(crate) kind: FieldKind,
    pub(crate) count: usize,
    /// Each has a root of unity of the order 2^this.
    pub(crate) root_bits: u32,
}

impl PrimeSet {
    /// The least sets of shared primes that determine every integer of size at most 2^`bound`.
    ///
    /// Three halves cost about as much as two doubles and hold less. So with any double, there are at most two halves.
    pub(crate) fn shared_for(bound: f64) -> impl Iterator<Item = Self> {
        let bits = bound.max(0.0) + MARGIN_BITS;
        let enough_halves = HALVES_LOG2.iter().position(|&log2| log2 >= bits);
        let mixed = (0..=2).filter_map(move |halves| {
            let missing_bits = bits - HALVES_LOG2[halves];
            let doubles = (missing_bits / DOUBLE_LOG2) as usize + 1;
            (missing_bits > 0.0 && doubles + halves <= MAX_PRIMES).then_some(Self::Shared { doubles, halves })
        });
        mixed.chain(enough_halves.map(|halves| Self::Shared { doubles: 0, halves }))
    }

    /// The prime on lanes of 16 bits, if it determines every integer of size at most 2^`bound`.
    pub(crate) fn short_for(bound: f64) -> Option<Self> {
        (bound + MARGIN_BITS <= SHORT_LOG2).then_some(Self::Single(SHORT_PRIME))
    }

    /// The set determines every integer of size at most 2^this.
    pub(crate) fn capacity(self) -> f64 {
        let log2 = match self {
            Self::Shared { doubles, halves } => doubles as f64 * DOUBLE_LOG2 + HALVES_LOG2[halves],
            Self::Single(SHORT_PRIME) => SHORT_LOG2,
            Self::Single(prime) => f64::from(prime.ilog2()),
        };
        log2 - MARGIN_BITS
    }

    pub(crate) fn count(self) -> usize {
        match self {
            Self::Shared { doubles, halves } => doubles + halves,
            Self::Single(_) => 1,
        }
    }

    /// The groups that are not empty, in the order of [`primes`](Self::primes).
    pub(crate) fn groups(self) -> impl Iterator<Item = PrimeGroup> {
        let groups = match self {
            Self::Shared { doubles, halves } => [
                PrimeGroup { kind: FieldKind::Double, count: doubles, root_bits: DOUBLE_ROOT_BITS },
                PrimeGroup { kind: FieldKind::Half, count: halves, root_bits: HALF_ROOT_BITS },
            ],
            Self::Single(prime) => {
                let group =
                    PrimeGroup { kind: FieldKind::of(prime), count: 1, root_bits: (prime - 1).trailing_zeros() };
                [group, PrimeGroup { count: 0, ..group }]
            }
        };
        groups.into_iter().filter(|group| group.count > 0)
    }

    /// The number of values that fill whole vectors modulo every prime.
    pub(crate) fn grain(self) -> usize {
        self.groups().map(|group| group.kind.grain()).fold(1, usize::max)
    }

    /// The bytes of one residue modulo each prime.
    pub(crate) fn value_bytes(self) -> usize {
        self.groups().map(|group| group.count * group.kind.value_bytes()).sum()
    }

    /// The bytes of one residue modulo the widest prime.
    pub(crate) fn widest_value_bytes(self) -> usize {
        self.groups().map(|group| group.kind.value_bytes()).fold(0, usize::max)
    }

    /// Says, for an explanation, how the transforms compute.
    pub(crate) fn kernels(self, isa: Isa) -> String {
        let kernels: Vec<&str> = self.groups().map(|group| group.kind.description(isa)).collect();
        format!("{}, {}", isa.name(), kernels.join(" and "))
    }

    pub(super) fn primes(self) -> Vec<u64> {
        match self {
            Self::Shared { doubles, halves } => {
                (0..doubles).map(double).chain(HALVES[..halves].iter().copied()).collect()
            }
            Self::Single(prime) => vec![prime],
        }
    }
}

impl fmt::Display for PrimeSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Shared { doubles, halves: 0 } => write!(f, "{doubles} of 50 bits"),
            Self::Shared { doubles: 0, halves } => write!(f, "{halves} of 30 bits"),
            Self::Shared { doubles, halves } => write!(f, "{doubles} of 50 bits and {halves} of 30 bits"),
            Self::Single(prime) => write!(f, "{prime}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_primes_are_as_large_as_the_bounds_assume_and_have_their_roots() {
        assert!((double(MAX_PRIMES - 1) as f64).log2() > DOUBLE_LOG2 + 0.001);
        assert!((SHORT_PRIME as f64).log2() > SHORT_LOG2);
        let mut log2 = 0.0;
        for (&prime, &claimed) in HALVES.iter().zip(&HALVES_LOG2[1..]) {
            log2 += (prime as f64).log2();
            assert!(claimed < log2 && log2 < claimed + 0.002, "{log2}");
            assert!(primal::is_prime(prime) && (prime - 1).trailing_zeros() >= HALF_ROOT_BITS);
        }
    }
}
