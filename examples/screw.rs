//! A point of a rigid body along a screw motion: two turns about the z axis, rising as it goes.

use exactmat::{Exponential, Options, RatMatrix, lie};

fn main() -> exactmat::Result<()> {
    // The twist u = (0, 0, 1/5), ω = (0, 0, 1) as a matrix of se(3), and the point (1, 0, 0).
    let twist: RatMatrix = "[[0,-1,0,0], [1,0,0,0], [0,0,0,1/5], [0,0,0,0]]".parse()?;
    let point: RatMatrix = "[[1],[0],[0],[1]]".parse()?;
    let path = Exponential::new(twist, &Options::new())?.flow(&point, 12.5, 10, 12)?;
    println!("{:>16} {:>16} {:>16} {:>16} {:>16}\n{path:16}", "t", "x", "y", "z", "1");

    let motion = lie::se3_exp([0.0, 0.0, 2.5, 0.0, 0.0, 12.5]);
    println!("the closed form ends at {:.12?}", [0, 1, 2].map(|i| motion[i][0] + motion[i][3]));
    Ok(())
}
