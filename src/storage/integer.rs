//! The integer types that users put in and take out.

use super::entry::Entry;
use super::limbs::join_limbs;
use num_bigint::{BigInt, BigUint, Sign};
use sealed::{Primitives, Sealed};

/// Any primitive integer, [`BigInt`] or [`BigUint`], or a reference to one.
///
/// The trait is sealed: it cannot be implemented outside this crate.
pub trait Integer: sealed::Sealed {}

impl<T: sealed::Sealed> Integer for T {}

pub(crate) mod sealed {
    use super::Entry;

    /// The bytes of a slice of machine integers.
    pub struct Primitives<B> {
        pub(crate) bytes: B,
        pub(crate) is_signed: bool,
    }

    /// The working part of [`Integer`](super::Integer), which other crates cannot name.
    pub trait Sealed {
        /// Calls `read` on the value in two's complement.
        fn with_entry<R>(&self, read: impl FnOnce(Entry) -> R) -> R;

        /// The value of `entry`, or `None` if it does not fit. References hold no value, so nothing fits them.
        fn from_entry(entry: Entry) -> Option<Self>
        where
            Self: Sized;

        /// The bytes of the values, if they lie in memory as stored entries do, but perhaps with no sign.
        fn primitives(_values: &[Self]) -> Option<Primitives<&[u8]>>
        where
            Self: Sized,
        {
            None
        }

        /// As [`primitives`](Self::primitives), for writing.
        fn primitives_mut(_values: &mut [Self]) -> Option<Primitives<&mut [u8]>>
        where
            Self: Sized,
        {
            None
        }
    }
}

/// Whether a machine integer has the layout of a stored entry. One of two limbs has it only with its low limb first.
const fn lies_as_stored<T>() -> bool {
    size_of::<T>() <= size_of::<u64>() || cfg!(target_endian = "little")
}

/// Implements the conversions for integer types of up to 128 bits.
macro_rules! machine_integers {
    ($($type:ty)+) => {$(
        impl Sealed for $type {
            #[inline]
            fn with_entry<R>(&self, read: impl FnOnce(Entry) -> R) -> R {
                match i64::try_from(*self) {
                    Ok(word) => read(Entry::Word(word)),
                    Err(_) => {
                        // A third limb holds the sign, which a `u128` has no room for.
                        let bits = *self as u128;
                        let sign = if *self > 0 { 0 } else { u64::MAX };
                        read(Entry::from_limbs(&[bits as u64, (bits >> 64) as u64, sign]))
                    }
                }
            }

            #[inline]
            fn from_entry(entry: Entry) -> Option<Self> {
                match entry {
                    Entry::Word(word) => word.try_into().ok(),
                    Entry::Long(&[low, high]) => (join_limbs(low, high) as i128).try_into().ok(),
                    Entry::Long(&[low, high, 0]) => join_limbs(low, high).try_into().ok(),
                    Entry::Long(_) => None,
                }
            }

            #[inline]
            fn primitives(values: &[Self]) -> Option<Primitives<&[u8]>> {
                lies_as_stored::<Self>().then(|| Primitives { bytes: bytemuck::cast_slice(values), is_signed: Self::MIN != 0 })
            }

            #[inline]
            fn primitives_mut(values: &mut [Self]) -> Option<Primitives<&mut [u8]>> {
                let bytes = bytemuck::cast_slice_mut(values);
                lies_as_stored::<Self>().then_some(Primitives { bytes, is_signed: Self::MIN != 0 })
            }
        }
    )+};
}
machine_integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl Sealed for BigInt {
    #[inline]
    fn with_entry<R>(&self, read: impl FnOnce(Entry) -> R) -> R {
        Entry::with_magnitude(self.sign() == Sign::Minus, self.magnitude(), read)
    }

    #[inline]
    fn from_entry(entry: Entry) -> Option<Self> {
        Some(entry.to_bigint())
    }
}

impl Sealed for BigUint {
    fn with_entry<R>(&self, read: impl FnOnce(Entry) -> R) -> R {
        Entry::with_magnitude(false, self, read)
    }

    fn from_entry(entry: Entry) -> Option<Self> {
        entry.to_bigint().try_into().ok()
    }
}

impl<T: Sealed> Sealed for &T {
    #[inline]
    fn with_entry<R>(&self, read: impl FnOnce(Entry) -> R) -> R {
        (**self).with_entry(read)
    }

    fn from_entry(_: Entry) -> Option<Self> {
        None
    }
}
