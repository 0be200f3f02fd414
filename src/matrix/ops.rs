//! The operators that work entry by entry, on every mix of values, references and views.
//!
//! There are some two hundred such mixes. Each is an inlined call of one function of views, so it costs nothing to
//! compile until it is used.

use super::int::IntMatrix;
use super::linear;
use super::view::IntView;
use crate::runtime::progress::or_panic;
use crate::storage::Integer;
use num_bigint::{BigInt, BigUint};
use std::hash::{Hash, Hasher};
use std::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};

/// Implements a binary operator from a function of two views, and its assigning form from one that changes a matrix.
/// `IntMatrix`, `IntView` and the two traits must be in scope.
macro_rules! matrix_operator {
    ($trait:ident $method:ident $function:ident, $assign:ident $assign_method:ident $change:ident) => {
        matrix_operator!(@each_right $trait $method $function, $assign $assign_method $change;
            IntMatrix, &IntMatrix, IntView<'_>, &IntView<'_>);
    };
    (@each_right $trait:ident $method:ident $function:ident, $assign:ident $assign_method:ident $change:ident;
        $($right:ty),+) => {$(
        matrix_operator!(@each_left $trait $method $function, $right; IntMatrix, &IntMatrix, IntView<'_>, &IntView<'_>);

        impl $assign<$right> for IntMatrix {
            #[inline]
            #[track_caller]
            fn $assign_method(&mut self, right: $right) {
                $change(self, right.as_view());
            }
        }
    )+};
    (@each_left $trait:ident $method:ident $function:ident, $right:ty; $($left:ty),+) => {$(
        impl $trait<$right> for $left {
            type Output = IntMatrix;

            #[inline]
            #[track_caller]
            fn $method(self, right: $right) -> IntMatrix {
                $function(self.as_view(), right.as_view())
            }
        }
    )+};
}
pub(crate) use matrix_operator;

#[track_caller]
fn sum(left: IntView, right: IntView) -> IntMatrix {
    or_panic(|| linear::sum(left, right))
}

#[track_caller]
fn add_to(left: &mut IntMatrix, right: IntView) {
    or_panic(|| linear::accumulate(left, 1, right));
}

#[track_caller]
fn difference(left: IntView, right: IntView) -> IntMatrix {
    or_panic(|| linear::difference(left, right))
}

#[track_caller]
fn subtract_from(left: &mut IntMatrix, right: IntView) {
    or_panic(|| linear::accumulate(left, -1, right));
}

matrix_operator!(Add add sum, AddAssign add_assign add_to);
matrix_operator!(Sub sub difference, SubAssign sub_assign subtract_from);

/// Every entry times `factor`. It panics if memory runs out.
#[track_caller]
fn multiple(matrix: IntView, factor: impl Integer) -> IntMatrix {
    or_panic(|| factor.with_entry(|factor| linear::scale(matrix, factor)))
}

/// Implements `matrix * scalar`, `scalar * matrix` and `matrix *= scalar` for each of these types of scalar.
macro_rules! scalar_multiples {
    ($($scalar:ty),+) => {$(
        scalar_multiples!(@each_matrix $scalar; IntMatrix, &IntMatrix, IntView<'_>);

        impl MulAssign<$scalar> for IntMatrix {
            #[inline]
            #[track_caller]
            fn mul_assign(&mut self, factor: $scalar) {
                *self = multiple(self.as_view(), factor);
            }
        }
    )+};
    (@each_matrix $scalar:ty; $($matrix:ty),+) => {$(
        impl Mul<$scalar> for $matrix {
            type Output = IntMatrix;

            #[inline]
            #[track_caller]
            fn mul(self, factor: $scalar) -> IntMatrix {
                multiple(self.as_view(), factor)
            }
        }

        impl Mul<$matrix> for $scalar {
            type Output = IntMatrix;

            #[inline]
            #[track_caller]
            fn mul(self, matrix: $matrix) -> IntMatrix {
                multiple(matrix.as_view(), self)
            }
        }
    )+};
}
scalar_multiples!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, BigInt, &BigInt, BigUint, &BigUint);

/// Implements `-matrix` for each of these types.
macro_rules! negation {
    ($($matrix:ty),+) => {$(
        impl Neg for $matrix {
            type Output = IntMatrix;

            #[inline]
            #[track_caller]
            fn neg(self) -> IntMatrix {
                multiple(self.as_view(), -1i64)
            }
        }
    )+};
}
negation!(IntMatrix, &IntMatrix, IntView<'_>);

/// Whether the two have one shape and equal entries, in whatever forms they are stored.
fn are_equal(left: IntView, right: IntView) -> bool {
    left.shape() == right.shape() && left.entries().eq(right.entries())
}

/// Implements `left == right` for these two types.
macro_rules! equality {
    ($left:ty, $right:ty) => {
        impl PartialEq<$right> for $left {
            #[inline]
            fn eq(&self, other: &$right) -> bool {
                are_equal(self.as_view(), other.as_view())
            }
        }
    };
}
equality!(IntMatrix, IntMatrix);
equality!(IntMatrix, IntView<'_>);
equality!(IntView<'_>, IntMatrix);
equality!(IntView<'_>, IntView<'_>);

impl Eq for IntMatrix {}
impl Eq for IntView<'_> {}

impl Hash for IntMatrix {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.shape().hash(state);
        for row in self.as_view().runs() {
            for entry in row.iter() {
                entry.hash(state);
            }
        }
    }
}
