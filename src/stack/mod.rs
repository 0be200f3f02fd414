//! Stacks: many small matrices of one shape, on which each job runs across the members.
//!
//! `layout` and `shuffle` interleave the members in blocks, so that one entry of sixteen members is a few vectors. `lanes` makes a ring
//! of those, in which `blocks` runs the algorithms of `small/` unchanged. Where no such ring is exact, `each` takes the
//! members one at a time. `jobs` chooses between the two, and `methods` has the public methods.

mod blocks;
mod each;
mod jobs;
mod lanes;
mod layout;
mod member;
mod methods;
mod shuffle;
#[cfg(test)]
mod tests;

pub use member::Member;
pub use methods::Stack;
