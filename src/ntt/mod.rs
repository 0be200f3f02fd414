//! Number-theoretic transforms.

mod planar;
pub(crate) mod pseudo;
mod ring;
#[cfg(test)]
mod tests;

pub(crate) use planar::Planar;
pub(crate) use ring::PseudoRing;
