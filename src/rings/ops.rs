//! The methods and operators that the matrices of residues, of fractions and of complex numbers all have.
//!
//! Each operator calls the method that returns a `Result`, and panics on its error.

use super::complex::ComplexMatrix;
use super::modular::ModMatrix;
use super::rational::matrix::RatMatrix;
use super::ring_matrix::{RealMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Options;
use crate::runtime::progress::or_panic;
use std::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};

/// Implements the methods and all the operators for one type.
macro_rules! arithmetic {
    ([$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> $type {
            /// The numbers of rows and of columns.
            pub fn shape(&self) -> (usize, usize) {
                self.dimensions()
            }

            /// The number of rows.
            pub fn nrows(&self) -> usize {
                let (rows, _) = self.dimensions();
                rows
            }

            /// The number of columns.
            pub fn ncols(&self) -> usize {
                let (_, cols) = self.dimensions();
                cols
            }

            /// The product. `*` does the same, and panics where this returns an error.
            ///
            /// # Errors
            /// As [`matmul`](crate::matmul()), and [`Argument`](crate::ErrorKind::Argument) if there are moduli that
            /// differ.
            pub fn matmul(&self, other: &Self) -> Result<Self> {
                self.times(other, Context::plain()?)
            }

            /// As [`matmul`](Self::matmul), with [`Options`] for the products of integers behind it.
            pub fn matmul_with(&self, other: &Self, options: &Options) -> Result<Self> {
                self.times(other, Context::new(options)?)
            }

            /// The sum. `+` does the same, and panics where this returns an error.
            ///
            /// # Errors
            /// As [`IntMatrix::try_add`](crate::IntMatrix::try_add), and [`Argument`](crate::ErrorKind::Argument) if
            /// there are moduli that differ.
            pub fn try_add(&self, other: &Self) -> Result<Self> {
                self.sum(other, Context::plain()?)
            }

            /// The difference, with the errors of [`try_add`](Self::try_add).
            pub fn try_sub(&self, other: &Self) -> Result<Self> {
                self.difference(other, Context::plain()?)
            }

            #[track_caller]
            fn sum_or_panic(&self, other: &Self) -> Self {
                or_panic(|| self.try_add(other))
            }

            #[track_caller]
            fn difference_or_panic(&self, other: &Self) -> Self {
                or_panic(|| self.try_sub(other))
            }
        }

        operator!([$($generics)*] $type, Add add, AddAssign add_assign, sum_or_panic);
        operator!([$($generics)*] $type, Sub sub, SubAssign sub_assign, difference_or_panic);
        operator!([$($generics)*] $type, Mul mul, MulAssign mul_assign, product_or_panic);
        negation!([$($generics)*] $type, $type);
        negation!([$($generics)*] $type, &$type);
    };
}

/// Implements a binary operator and its assigning form on every mix of values and references, through `$function`.
macro_rules! operator {
    ([$($generics:tt)*] $type:ty, $trait:ident $method:ident, $assign:ident $assign_method:ident, $function:ident) => {
        operator_on!([$($generics)*] $type, $trait $method $function, $type, $type);
        operator_on!([$($generics)*] $type, $trait $method $function, $type, &$type);
        operator_on!([$($generics)*] $type, $trait $method $function, &$type, $type);
        operator_on!([$($generics)*] $type, $trait $method $function, &$type, &$type);
        assignment_on!([$($generics)*] $type, $assign $assign_method $function, $type);
        assignment_on!([$($generics)*] $type, $assign $assign_method $function, &$type);
    };
}

/// Implements a binary operator for one type on the left and one on the right.
macro_rules! operator_on {
    ([$($generics:tt)*] $type:ty, $trait:ident $method:ident $function:ident, $left:ty, $right:ty) => {
        impl<$($generics)*> $trait<$right> for $left {
            type Output = $type;

            #[inline]
            #[track_caller]
            fn $method(self, right: $right) -> $type {
                self.$function(&right)
            }
        }
    };
}

/// Implements an assigning operator for one type on the right.
macro_rules! assignment_on {
    ([$($generics:tt)*] $type:ty, $trait:ident $method:ident $function:ident, $right:ty) => {
        impl<$($generics)*> $trait<$right> for $type {
            #[inline]
            #[track_caller]
            fn $method(&mut self, right: $right) {
                *self = self.$function(&right);
            }
        }
    };
}

/// Implements negation, as a difference from zero.
macro_rules! negation {
    ([$($generics:tt)*] $type:ty, $operand:ty) => {
        impl<$($generics)*> Neg for $operand {
            type Output = $type;

            #[track_caller]
            fn neg(self) -> $type {
                or_panic(|| self.zeros_like()?.try_sub(&self))
            }
        }
    };
}

arithmetic!([] ModMatrix);
arithmetic!([] RatMatrix);
arithmetic!([M: RealMatrix] ComplexMatrix<M>);
