//! Number-theoretic transforms.

mod planar;
pub(crate) mod pseudo;
mod ring;
mod sum;
#[cfg(test)]
mod tests;

pub(crate) use planar::Planar;
pub(crate) use ring::PseudoRing;
