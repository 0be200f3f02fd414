//! Makes a [`Level`] from a caller's parameters.
//!
//! This asks the planner what the pointwise products cost. It stands apart from `level`, which the planner reaches
//! through the method's route.

use super::choose::choose_levels;
use super::level::Level;
use crate::matmul::planner::fastest;
use crate::matmul::problem::Problem;
use crate::matmul::route::Request;
use crate::matrix::IntView;
use crate::runtime::context::Context;
use crate::runtime::error::{Result, fail};
use crate::runtime::options::{Options, YagleParameters as Parameters};

impl<'a> Level<'a> {
    /// Completes `parameters` for the product `a·b`. What they leave open is chosen from proved bounds and by cost.
    ///
    /// # Errors
    /// [`Shape`](crate::ErrorKind::Shape); [`Limit`](crate::ErrorKind::Limit); [`Argument`](crate::ErrorKind::Argument)
    /// if the parameters are not valid or name more than one level. A scale or modulus that is valid but too small for
    /// this product is reported by [`read_off`](super::read_off).
    pub fn new(a: impl Into<IntView<'a>>, b: impl Into<IntView<'a>>, parameters: &Parameters) -> Result<Self> {
        new_level(a.into(), b.into(), parameters)
    }
}

fn new_level<'a>(a: IntView<'a>, b: IntView<'a>, parameters: &Parameters) -> Result<Level<'a>> {
    if parameters.blocks.len() > 1 {
        fail!(Argument, "a level has one choice of blocks, not {}", parameters.blocks.len());
    }
    let options = Options::new().yagle(parameters.clone());
    let context = Context::new(&options)?;
    let problem = Problem::new(a, b, context.isa)?;
    let request = Request { context, problem: &problem, room: context.room(), operands: None, modulus: None, fastest };
    let (mut designs, _) = choose_levels(&request)?;
    Level::with_design(context, a, b, designs.remove(0))
}
