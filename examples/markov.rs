//! The exact odds of sun and rain ten days after a sunny day.

use exactmat::RatMatrix;

fn main() -> exactmat::Result<()> {
    let weather: RatMatrix = "[[0.9, 0.1], [1/3, 2/3]]".parse()?;
    let sunny: RatMatrix = "[1, 0]".parse()?;
    println!("{}", sunny * weather.pow(10)?);
    Ok(())
}
