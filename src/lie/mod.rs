//! Rotations and rigid motions: the exponentials of so(3) and se(3) in closed form (Barbaresco, eqs. 37 and 40), and their
//! logarithms.
//!
//! A rotation vector ω points along the axis, and its length is the angle. A twist is (u, ω), as in the paper, and a motion
//! is a 4×4 matrix. The functions here work on `f64`s, and those of [`exact`] to any number of digits.
//!
//! ```
//! use exactmat::lie;
//! let motion = lie::se3_exp([1.0, 0.0, 0.5, 0.0, 0.0, 1e-9]);
//! assert_eq!(motion[1][3], 5e-10);
//! assert_eq!(lie::se3_log(motion)?[5], 1e-9);
//! # Ok::<(), exactmat::Error>(())
//! ```

pub mod exact;
mod floats;

pub use floats::{se3_exp, se3_log, so3_exp, so3_log};

use std::ops::{Mul, Sub};

fn cross<T>(x: &[T; 3], y: &[T; 3]) -> [T; 3]
where
    T: Sub<Output = T>,
    for<'a> &'a T: Mul<Output = T>,
{
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| &x[i] * &y[j] - &x[j] * &y[i])
}
