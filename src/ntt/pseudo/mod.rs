//! The pseudo-number-theoretic transform: a discrete Fourier transform of any length whose root is a power of two.
//!
//! It splits by the smallest prime of the length (Cooley and Tukey, 1965). Twiddle factors merge into the shifts of the
//! next stage, so every value it makes is a sum of shifted values.

mod planar;
mod ring;
mod sum;
#[cfg(test)]
mod tests;

pub(crate) use planar::Planar;
pub(crate) use ring::PseudoRing;

use num_integer::Integer;

/// What the transform needs of its values, which may be scalars or whole blocks. There is no multiplication.
pub(crate) trait ShiftRing {
    type Value: Clone;

    /// Whether `x` is known to be zero without a look at its digits.
    fn is_absent(&self, x: &Self::Value) -> bool;

    /// Σ x·2^shift. An empty sum is absent.
    fn shifted_sum(&self, terms: &[(&Self::Value, usize)]) -> Self::Value;
}

/// X_k = Σ x_j·2^(exponent·j·k), where 2^exponent is a principal root of order `x.len()`.
///
/// If only every g-th value is present, the transform repeats g times. One period is computed and returned.
pub(crate) fn forward<R: ShiftRing>(ring: &R, x: &[R::Value], exponent: usize) -> Vec<R::Value> {
    let repeats = (0..x.len()).filter(|&j| !ring.is_absent(&x[j])).fold(x.len(), |repeats, j| repeats.gcd(&j));
    transform(ring, x, repeats, exponent * repeats)
}

/// The inverse of [`forward`] on a whole transform, times its length.
pub(crate) fn backward<R: ShiftRing>(ring: &R, spectrum: &[R::Value], exponent: usize) -> Vec<R::Value> {
    let mut values = transform(ring, spectrum, 1, exponent);
    values[1..].reverse();
    values
}

/// The transform of every `stride`-th value.
fn transform<R: ShiftRing>(ring: &R, x: &[R::Value], stride: usize, exponent: usize) -> Vec<R::Value> {
    let len = x.len().div_ceil(stride);
    let radix = (2..).take_while(|radix| radix * radix <= len).find(|radix| len % radix == 0).unwrap_or(len);
    let inner = len / radix;
    let part = |first: usize| transform(ring, &x[first * stride..], stride * radix, exponent * radix);
    let parts: Vec<Vec<R::Value>> = if inner == 1 { Vec::new() } else { (0..radix).map(part).collect() };
    let output = |k: usize| {
        let term =
            |j: usize| (if inner == 1 { &x[j * stride] } else { &parts[j][k % inner] }, exponent * (j * k % len));
        ring.shifted_sum(&(0..radix).map(term).filter(|(value, _)| !ring.is_absent(value)).collect::<Vec<_>>())
    };
    (0..len).map(output).collect()
}
