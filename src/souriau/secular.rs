//! Better guesses at the roots of a polynomial, in `f64`s, however ill-conditioned its coefficients are.
//!
//! With nodes z_j and their Weierstrass corrections w_j, the roots solve 1 + Σ w_j/(z − z_j) = 0, which is the better
//! conditioned the nearer the nodes are. Aberth's iteration runs on that (Bini and Robol, 2014). Nothing here is proved.

use crate::ball::{Magnitude, Rough};
use num_bigint::BigInt;
use num_complex::Complex;

const SWEEPS: usize = 40;

/// A value this many bits below its terms is lost in their rounding.
const NOISE_BITS: i64 = 44;

/// Points on the circles that the Newton polygon of the coefficients gives (Bini, 1996). The last coefficient is not 0.
pub(super) fn start(f: &[BigInt]) -> Vec<Rough> {
    let (sizes, mut points) = (f.iter().map(|k| Magnitude::of(k, 0).log2()).collect::<Vec<_>>(), Vec::new());
    while points.len() + 1 < f.len() {
        let from = points.len();
        let slope = |to: usize| (sizes[to] - sizes[from]) / (to - from) as f64;
        let to = (from + 1..f.len()).max_by(|&x, &y| slope(x).total_cmp(&slope(y))).expect("not empty");
        points.extend((from..to).map(|at| {
            // No symmetry of the polynomial survives these turns.
            let (sin, cos) =
                (std::f64::consts::TAU * at as f64 / (to - from) as f64 + 0.7 + 2.4 * from as f64).sin_cos();
            Rough::new(Complex::new(cos, sin) * (slope(to) - slope(to).floor()).exp2(), slope(to).floor() as i64)
        }));
    }
    points
}

/// How far to move each node. `gaps[i][j]` is z_i − z_j.
pub(super) fn moves(corrections: &[Rough], gaps: &[&[Rough]]) -> Vec<Rough> {
    let (n, one) = (corrections.len(), Rough::new(Complex::new(1.0, 0.0), 0));
    let (mut moves, mut moving) = (vec![Rough::ZERO; n], (0..n).collect::<Vec<_>>());
    for _ in 0..SWEEPS {
        moving.retain(|&i| {
            // The equation times z − z_i, and its derivative.
            let (own, mut sum, mut slope, mut repulsion, mut largest) = (moves[i], one, Rough::ZERO, Rough::ZERO, 1);
            for j in (0..n).filter(|&j| j != i) {
                let gap = gaps[i][j] + own;
                let (near, term) = (gap.recip(), corrections[j] * gap.recip());
                (sum, slope, largest) = (sum + term, slope - term * near, largest.max(term.exponent));
                repulsion = repulsion - moves[j] * near * (gap - moves[j]).recip();
            }
            let value = own * sum + corrections[i];
            let lost = value.exponent + NOISE_BITS < (own.exponent + largest).max(corrections[i].exponent);
            if !lost {
                moves[i] = own - value * (sum + own * slope + value * repulsion).recip();
            }
            !lost
        });
    }
    // A slight turn frees real nodes that stand for a complex pair, and the reverse.
    moves.into_iter().map(|step| step * Rough::new(Complex::new(1.0, 1e-12), 0)).collect()
}
