//! The product of large matrices with huge entries, by transforms modulo 2^K + 1, which only shift.
//!
//! Each entry is cut into pieces, which are the coefficients of a polynomial, and is transformed once. At each point the
//! values form matrices whose entries have K bits, and the planner's own route multiplies those. So the cubic part of the
//! work runs on the packed kernels, which cannot take the huge entries themselves.
//!
//! - `parameters` holds the route's choices, and the bound that makes them valid.
//! - `product` takes the entries to their values and back.
//! - `route` prices the route, and offers it to the planner.

mod parameters;
mod product;
mod route;

pub(super) use parameters::Shifts;
