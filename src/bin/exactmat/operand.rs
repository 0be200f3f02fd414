//! Operands: a path, `-` for standard input, or a literal.

use crate::failure::Failure;
use exactmat::{IntMatrix, Options, io};
use std::ffi::OsString;
use std::path::Path;

/// Reads the operands. One that is named twice is read once, so `mul - -` squares standard input.
pub fn read_all(operands: &[OsString], options: &Options) -> Result<Vec<IntMatrix>, Failure> {
    let mut matrices: Vec<IntMatrix> = Vec::new();
    for (at, operand) in operands.iter().enumerate() {
        let matrix = match operands[..at].iter().position(|earlier| earlier == operand) {
            Some(earlier) => matrices[earlier].clone(),
            None => read(operand, at + 1, options)?,
        };
        matrices.push(matrix);
    }
    Ok(matrices)
}

fn read(operand: &OsString, position: usize, options: &Options) -> Result<IntMatrix, Failure> {
    let text = operand.as_encoded_bytes();
    if operand == "-" {
        io::read(std::io::stdin().lock(), options).map_err(|error| Failure::Refused(format!("standard input: {error}")))
    } else if text.trim_ascii_start().starts_with(b"[") && !Path::new(operand).exists() {
        io::read(text, options).map_err(|error| Failure::Refused(format!("operand {position}: {error}")))
    } else {
        Ok(io::load(operand, options)?)
    }
}
