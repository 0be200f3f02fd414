//! The modulus of a matrix, with the constants of the ring in which its small jobs run.

use super::WordResidues;
use super::half::{self, Half};
use super::wide::{self, Barrett};
use super::word::Word;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

pub(in crate::small) use wide::Wide;

/// A positive number. A copy of it allocates nothing.
pub(crate) struct Modulus(pub(in crate::small) Prepared);

pub(in crate::small) enum Prepared {
    Half(BigInt, Half),
    Word(BigInt, Word),
    Wide(Arc<(BigInt, Barrett)>),
    /// The modulus is 1, or is too long for the small jobs.
    Other(Arc<BigInt>),
}

impl Modulus {
    pub(crate) fn new(value: BigInt) -> Self {
        Self(match value.to_u64() {
            Some(word @ 2..=half::MOST_MODULUS) => Prepared::Half(value, Half::new(word)),
            Some(word @ 2..) => Prepared::Word(value, Word::new(word)),
            None if value.iter_u64_digits().len() <= wide::MOST_LIMBS => {
                let barrett = Barrett::new(&value);
                Prepared::Wide(Arc::new((value, barrett)))
            }
            _ => Prepared::Other(Arc::new(value)),
        })
    }

    /// Whether the modulus is from 2 to 2^64 − 1.
    #[inline(always)]
    pub(crate) fn is_word(&self) -> bool {
        matches!(self.0, Prepared::Half(..) | Prepared::Word(..))
    }

    #[inline(always)]
    pub(crate) fn value(&self) -> &BigInt {
        match &self.0 {
            Prepared::Half(value, _) | Prepared::Word(value, _) => value,
            Prepared::Wide(shared) => &shared.0,
            Prepared::Other(value) => value,
        }
    }
}

/// A word is made anew, which unlike the copy of a `BigInt` is inlined.
impl Clone for Modulus {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self(match &self.0 {
            Prepared::Half(_, ring) => Prepared::Half(ring.modulus().into(), *ring),
            Prepared::Word(_, ring) => Prepared::Word(ring.modulus().into(), *ring),
            Prepared::Wide(shared) => Prepared::Wide(shared.clone()),
            Prepared::Other(value) => Prepared::Other(value.clone()),
        })
    }
}

impl PartialEq for Modulus {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Prepared::Half(_, ring), Prepared::Half(_, other)) => ring.modulus() == other.modulus(),
            (Prepared::Word(_, ring), Prepared::Word(_, other)) => ring.modulus() == other.modulus(),
            _ => self.value() == other.value(),
        }
    }
}

impl Eq for Modulus {}

impl Hash for Modulus {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value().hash(state);
    }
}

/// Evaluates `$body`, which gives an `Option`, with `$ring` bound to the ring of `$modulus`. It is `None` if there is none.
macro_rules! with_residues {
    ($modulus:expr, |$ring:ident| $body:expr) => {{
        use $crate::small::rings::modulus::{Prepared, Wide};
        match &$modulus.0 {
            &Prepared::Half(_, $ring) => $body,
            &Prepared::Word(_, $ring) => $body,
            Prepared::Wide(shared) => match shared.0.iter_u64_digits().len() {
                2 => with_residues!(@bind Wide::<2>(&shared.1), $ring, $body),
                3 => with_residues!(@bind Wide::<3>(&shared.1), $ring, $body),
                4 => with_residues!(@bind Wide::<4>(&shared.1), $ring, $body),
                _ => with_residues!(@bind Wide::<5>(&shared.1), $ring, $body),
            },
            Prepared::Other(_) => None,
        }
    }};
    (@bind $value:expr, $ring:ident, $body:expr) => {{
        let $ring = $value;
        $body
    }};
}
pub(in crate::small) use with_residues;

/// Evaluates `$body` with `$ring` bound to a reference to the ring of `$modulus`, which [is a word](Modulus::is_word).
macro_rules! with_word_residues {
    ($modulus:expr, |$ring:ident| $body:expr) => {
        match &$modulus.0 {
            $crate::small::rings::modulus::Prepared::Half(_, $ring) => $body,
            $crate::small::rings::modulus::Prepared::Word(_, $ring) => $body,
            _ => unreachable!("the modulus is a word"),
        }
    };
}
pub(in crate::small) use with_word_residues;
