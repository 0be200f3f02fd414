//! One suite of properties, over every route on every instruction set, against a plain `BigInt` loop.
//!
//! `suite` runs all the routes on one pair of operands. The other files choose the operands, each for one subject.

mod edges;
mod every_route;
mod memory;
mod multimodular;
mod multiword;
mod prepared;
mod residues;
mod suite;
