//! Counts the walks of 100 steps between two corners of a cube.

use exactmat::IntMatrix;

fn main() -> exactmat::Result<()> {
    let edges = IntMatrix::from_fn(8, 8, |from, to| u8::from((from ^ to).count_ones() == 1));
    println!("{}", edges.pow(100)?.get(0, 3));
    Ok(())
}
