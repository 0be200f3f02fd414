//! The list of routes. No other file names them, and the planner reaches them only through [`Choice`].

use super::problem::Convolution;
use super::route::{Offer, Route, Tier};
use super::routes::carryless::Carryless;
use super::routes::dot_products::DotProducts;
use super::routes::fermat::FermatDirect;
use super::routes::kronecker::Kronecker;
use super::routes::ntt::{Goldilocks, Ntt};
use super::routes::schoolbook::Schoolbook;
use super::routes::sliding::Sliding;
use super::routes::toom::{Karatsuba, Toom3};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::method::Method;
use crate::storage::Storage;
use std::fmt;

/// Defines [`Choice`], with one variant for each type, and passes each call on to that type's [`Route`].
macro_rules! routes {
    ($($route:ident,)+) => {
        /// A route with its parameters.
        #[derive(Clone, Copy)]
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

            /// Passes to `take` the offers of the routes that are in `tier` and serve the method that was asked for.
            #[inline]
            pub(super) fn offers(
                context: Context,
                problem: &Convolution,
                tier: Tier,
                take: &mut dyn FnMut(Offer<Self>),
            ) {
                $(if $route::TIER == tier
                    && (context.method == Method::Auto || context.method == $route::METHOD)
                    && let Some(Offer { route, nanos, bytes }) = $route::offer(context, problem)
                {
                    take(Offer { route: Self::$route(route), nanos, bytes });
                })+
            }

            #[inline]
            pub(super) fn settled(&self, problem: &Convolution) -> Option<Self> {
                match self {
                    $(Self::$route(route) => route.settled(problem).map(Self::$route),)+
                }
            }

            pub(super) fn wraps(&self) -> bool {
                match self {
                    $(Self::$route(route) => route.wraps(),)+
                }
            }

            pub(super) fn run(&self, context: Context, problem: &Convolution) -> Result<Storage> {
                match self {
                    $(Self::$route(route) => route.run(context, problem),)+
                }
            }

            pub(super) fn run_modulo(
                &self,
                context: Context,
                problem: &Convolution,
                modulus: u64,
            ) -> Result<Vec<u64>> {
                match self {
                    $(Self::$route(route) => route.run_modulo(context, problem, modulus),)+
                }
            }
        }

        /// The `method` line of an explanation, and then the route's own lines.
        impl fmt::Display for Choice {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self {
                    $(Self::$route(route) => {
                        writeln!(f, "method: {}", $route::METHOD)?;
                        route.describe(f)
                    })+
                }
            }
        }
    };
}

// Of two equal estimates in one tier, the earlier wins.
routes! {
    Carryless,
    Sliding,
    DotProducts,
    Schoolbook,
    Karatsuba,
    Toom3,
    FermatDirect,
    Kronecker,
    Goldilocks,
    Ntt,
}
