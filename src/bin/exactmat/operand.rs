//! Operands: a path, `-` for standard input, or a literal.

use crate::failure::Failure;
use exactmat::{ComplexMatrix, Options, io};
use std::ffi::OsString;
use std::path::Path;

/// The matrices that some operands name. One that is named twice is read once, so `mul - -` squares standard input.
pub struct Operands<M> {
    distinct: Vec<M>,
    order: Vec<usize>,
}

impl<M> Operands<M> {
    /// Reads each, and brings it into the ring of the work.
    pub fn read(
        names: &[OsString],
        options: &Options,
        convert: impl Fn(ComplexMatrix) -> exactmat::Result<M>,
    ) -> Result<Self, Failure> {
        let (mut distinct, mut order) = (Vec::new(), Vec::new());
        for (at, name) in names.iter().enumerate() {
            let earlier = names[..at].iter().position(|earlier| earlier == name).map(|earlier| order[earlier]);
            order.push(earlier.unwrap_or(distinct.len()));
            if earlier.is_none() {
                let converted = convert(read(name, at + 1, options)?);
                distinct.push(converted.map_err(|error| Failure::Refused(format!("operand {}: {error}", at + 1)))?);
            }
        }
        Ok(Self { distinct, order })
    }

    pub fn all(&self) -> Vec<&M> {
        self.order.iter().map(|&at| &self.distinct[at]).collect()
    }
}

fn read(operand: &OsString, position: usize, options: &Options) -> Result<ComplexMatrix, Failure> {
    let text = operand.as_encoded_bytes();
    if operand == "-" {
        io::read(std::io::stdin().lock(), options).map_err(|error| Failure::Refused(format!("standard input: {error}")))
    } else if text.trim_ascii_start().starts_with(b"[") && !Path::new(operand).exists() {
        io::read(text, options).map_err(|error| Failure::Refused(format!("operand {position}: {error}")))
    } else {
        Ok(io::load(operand, options)?)
    }
}
