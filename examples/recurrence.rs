//! Term 10^30 of t(n) = t(n − 1) + t(n − 2) + t(n − 3), from 0, 0, 1, modulo a prime.

use exactmat::IntMatrix;

fn main() -> exactmat::Result<()> {
    let step = IntMatrix::from_rows([[0, 1, 0], [0, 0, 1], [1, 1, 1]])?.modulo(1_000_000_007)?;
    println!("{}", step.pow(10u128.pow(30))?.get(0, 2));
    Ok(())
}
