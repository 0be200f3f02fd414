//! The list of routes. No other file names them all, and the planner reaches them only through [`Choice`].

use super::cost::Estimate;
use super::modular::Residues;
use super::multiword::Multiword;
use super::packed::digits::Digits;
use super::packed::multimodular::Multimodular;
use super::problem::Problem;
use super::route::{Request, Route, Task, Tier};
use super::schemes::bilinear::Bilinear;
use super::schemes::jiang_wu::JiangWu;
use super::small::doubles::Doubles;
use super::small::tiny::Tiny;
use super::small::words::Words;
use super::small::zeros::Zeros;
use super::sparse::rows::SparseRows;
use super::sparse::uneven::Uneven;
use super::transform::Transform;
use super::yagle::Yagle;
use crate::kernel::Isa;
use crate::matrix::{IntMatrix, IntView};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::method::Method;
use std::fmt;

/// Defines [`Choice`], with one variant for each type, and passes each call on to that type's [`Route`].
macro_rules! routes {
    ($($route:ident,)+) => {
        /// A route with its parameters.
        #[derive(Clone, Debug)]
        pub(super) enum Choice {
            $($route($route),)+
        }

        impl Choice {
            #[cfg(test)]
            pub(super) const NAMES: &[&str] = &[$(stringify!($route)),+];

            #[cfg(test)]
            pub(super) fn name(&self) -> &'static str {
                match self {
                    $(Self::$route(_) => stringify!($route),)+
                }
            }

            /// The product by the first route that takes it without a plan.
            #[inline(always)]
            pub(super) fn shortcut(isa: Isa, a: IntView, b: IntView) -> Option<Result<IntMatrix>> {
                $(if let Some(product) = $route::shortcut(isa, a, b) {
                    return Some(product);
                })+
                None
            }

            /// Collects the offers of the routes that are in one of `tiers` and serve the method that was asked for.
            #[inline]
            pub(super) fn offers(request: &Request, tiers: &[Tier], offer: &mut dyn FnMut(Self, Estimate)) -> Result<()> {
                $(if tiers.contains(&$route::TIER) && $route::serves(request.context.method) {
                    $route::offer(request, &mut |route, estimate| offer(Self::$route(route), estimate))?;
                })+
                Ok(())
            }

            pub(super) fn method(&self) -> Method {
                match self {
                    $(Self::$route(route) => route.method(),)+
                }
            }

            pub(super) fn reduces(&self) -> bool {
                match self {
                    $(Self::$route(route) => route.reduces(),)+
                }
            }

            pub(super) fn run(&self, context: Context, task: Task) -> Result<IntMatrix> {
                match self {
                    $(Self::$route(route) => route.run(context, task),)+
                }
            }

            pub(super) fn describe(&self, problem: &Problem, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self {
                    $(Self::$route(route) => route.describe(problem, f),)+
                }
            }
        }
    };
}

// Shortcuts are tried in this order, and of two equal estimates the earlier wins.
routes! {
    Zeros,
    Tiny,
    Multiword,
    Words,
    Doubles,
    Residues,
    Digits,
    Transform,
    Multimodular,
    SparseRows,
    Uneven,
    Bilinear,
    JiangWu,
    Yagle,
}
