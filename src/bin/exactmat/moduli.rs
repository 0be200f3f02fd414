//! Printing what the moduli finder found.

use exactmat::modulus::Modulus;
use std::io::Write;

/// How to print moduli.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Style {
    /// A line each: the modulus, the root's exponent e, and where the modulus came from
    Plain,
    /// An object with "modulus" and "root_exponent", or with --list an array of them
    Json,
}

pub fn write(sink: &mut dyn Write, moduli: &[Modulus], style: Style, list: bool) -> std::io::Result<()> {
    if style == Style::Plain {
        return moduli
            .iter()
            .try_for_each(|found| writeln!(sink, "{} {}  # {found}", found.value(), found.root_exponent()));
    }
    let object = |found: &Modulus| {
        serde_json::json!({
            "modulus": found.value().to_string(),
            "root_exponent": found.root_exponent(),
            "order": found.order(),
            "bits": found.value().bits(),
            "origin": found.to_string(),
        })
    };
    let value = if list { moduli.iter().map(object).collect() } else { object(&moduli[0]) };
    writeln!(sink, "{value:#}")
}
