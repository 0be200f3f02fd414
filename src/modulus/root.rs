//! A modulus together with a root of unity that is a power of two.
//!
//! To multiply by a power of such a root is to shift, so a transform modulo it needs no multiplication (Rader,
//! *Discrete convolutions via Mersenne transforms*, 1972).

use super::argument::require_order;
use super::cyclotomic::{evaluate, primes_of};
use super::primality::Primality;
use super::sign::Sign;
use crate::runtime::error::{Result, fail};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};
use std::fmt;

/// The search for the order of 2 modulo a user's number may go through this many limbs in all.
const SEARCH_LIMBS: usize = 1 << 25;

/// However long the user's number is, the search takes at least this many steps for each of its bits.
const SEARCH_STEPS_PER_BIT: usize = 8;

/// How a modulus was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// It is a product of `count` primes from the tables. `weakest` is the weakest claim made for any of them.
    Primes { count: usize, weakest: Primality },
    /// It is the value of a cyclotomic polynomial, with the primes of the order divided out.
    Cyclotomic,
    /// It is 2^k + 1 for a transform of order 1, which needs no root.
    WithoutTransform,
    /// The user chose it.
    Given,
}

/// A number p modulo which 2^e is a principal N-th root of unity: its N-th power is 1, and N and 2^(e·j) − 1 for
/// 0 < j < N are units. A transform of length N then needs only shifts. Every value of this type has been verified.
///
/// It prints as a sentence that says where p came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Modulus {
    value: BigUint,
    order: usize,
    root_exponent: usize,
    origin: Origin,
}

impl Modulus {
    /// Finds the least root exponent for a modulus of the caller's choice. At order 1 the root is 2^0, so every
    /// modulus of 2 or more will do.
    ///
    /// # Errors
    /// [`Argument`](crate::ErrorKind::Argument) if `order` is 0, if no power of two is such a root, or if the powers of
    /// two do not repeat within the search: 2^25 steps for a modulus of one word, fewer for a longer one, and never
    /// under 8 for each of its bits.
    ///
    /// ```
    /// let modulus = exactmat::modulus::Modulus::new(5419u32, 6)?;
    /// assert_eq!(modulus.root_exponent(), 7);
    /// # Ok::<(), exactmat::Error>(())
    /// ```
    pub fn new(value: impl Into<BigUint>, order: usize) -> Result<Self> {
        let value = value.into();
        require_order(order)?;
        if value.bits() < 2 {
            fail!(Argument, "the transform modulus is {value}, but must be at least 2");
        }
        if order == 1 {
            return Ok(Self { value, order, root_exponent: 0, origin: Origin::Given });
        }
        if value.is_even() {
            fail!(Argument, "the transform modulus {value} is even, so no power of two is a root of unity modulo it");
        }
        let steps = (SEARCH_LIMBS / value.iter_u64_digits().len()).max(SEARCH_STEPS_PER_BIT * value.bits() as usize);
        let Some(period) = order_of_two(&value, steps) else {
            fail!(Argument, "no power of two up to 2^{steps} is a root of unity modulo {value}");
        };
        if !period.is_multiple_of(order) {
            fail!(Argument, "2 has order {period} modulo {value}, so no power of two is a root of order {order}");
        }
        Self::verified(value, order, period / order, Origin::Given)
    }

    /// A modulus of more than `bits` bits for order 1.
    pub(crate) fn without_transform(bits: usize) -> Self {
        Self { value: (BigUint::one() << bits) + 1u8, order: 1, root_exponent: 0, origin: Origin::WithoutTransform }
    }

    /// The modulus, if 2^`root_exponent` is indeed a principal root of this order modulo `value`.
    pub(super) fn verified(value: BigUint, order: usize, root_exponent: usize, origin: Origin) -> Result<Self> {
        if !is_principal_root(&value, order, root_exponent) {
            fail!(
                Argument,
                "no power of two is a principal root of order {order} modulo {value}: a prime of it has none"
            );
        }
        Ok(Self { value, order, root_exponent, origin })
    }

    /// The modulus p itself.
    pub fn value(&self) -> &BigUint {
        &self.value
    }

    /// The order N of the root, which is the length of a transform.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The exponent e of the root 2^e.
    pub fn root_exponent(&self) -> usize {
        self.root_exponent
    }

    /// The sign of the multiple 2^k ± 1 of p in which a transform computes. At an even order, root^(N/2) = −1.
    pub(crate) fn ring_sign(&self) -> Sign {
        if self.order.is_multiple_of(2) { Sign::Plus } else { Sign::Minus }
    }

    /// The k of the multiple 2^k ± 1 of p in which a transform computes.
    pub(crate) fn ring_bits(&self) -> usize {
        let period = self.order * self.root_exponent;
        match self.ring_sign() {
            Sign::Plus => period / 2,
            Sign::Minus => period,
        }
    }

    pub(super) fn is_cyclotomic(&self) -> bool {
        self.origin == Origin::Cyclotomic
    }
}

/// The least n from 1 to `steps` with 2^n = 1 modulo `modulus`.
fn order_of_two(modulus: &BigUint, steps: usize) -> Option<usize> {
    let mut power = BigUint::one();
    for exponent in 1..=steps {
        power <<= 1u8;
        if power >= *modulus {
            power -= modulus;
        }
        if power.is_one() {
            return Some(exponent);
        }
    }
    None
}

/// Whether 2^`root_exponent` is a principal root of the order N.
///
/// With N a unit, the root is principal just if 1 + x + … + x^(q−1) vanishes at x = root^(N/q) for each prime q of N.
/// For modulo x − 1 that sum is the unit q, so x − 1 is a unit. This needs no gcd of long numbers.
fn is_principal_root(modulus: &BigUint, order: usize, root_exponent: usize) -> bool {
    let period = order * root_exponent;
    if order == 1 {
        let root_less_one = (BigUint::one() << period) - 1u8;
        return (root_less_one % modulus).is_zero();
    }
    primes_of(order).into_iter().all(|prime| {
        let is_unit = !(modulus % prime).is_zero();
        is_unit && (evaluate(&vec![1; prime], period / prime).magnitude() % modulus).is_zero()
    })
}

impl fmt::Display for Modulus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bits, {}", self.value.bits(), self.origin)?;
        if self.ring_bits() > 0 {
            write!(f, ", dividing 2^{} {} 1", self.ring_bits(), self.ring_sign().symbol())?;
        }
        Ok(())
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Primes { count: 1, weakest: Primality::Proved } => write!(f, "a proved prime"),
            Self::Primes { count: 1, .. } => write!(f, "a probable prime (Baillie-PSW)"),
            Self::Primes { count, weakest: Primality::Proved } => write!(f, "a product of {count} proved primes"),
            Self::Primes { count, .. } => write!(f, "a product of {count} primes, some only probable (Baillie-PSW)"),
            Self::Cyclotomic => write!(f, "a cyclotomic value"),
            Self::WithoutTransform => write!(f, "a power of two plus 1, as order 1 needs no root"),
            Self::Given => write!(f, "as given"),
        }
    }
}
