//! A product that machine words would wrap, and the plan behind it.

use exactmat::{IntMatrix, Options, Plan};

fn main() -> exactmat::Result<()> {
    let a = IntMatrix::from_fn(200, 200, |i, j| i64::MAX - (i * j) as i64);
    let plan = Plan::new(&a, &a, &Options::new())?;
    println!("{plan}");
    let square = plan.run()?;
    println!("top left corner:\n{}", square.view(..2, ..2)?);
    println!("as an i64: {}", square.get_as::<i64>(0, 0).unwrap_err());
    Ok(())
}
