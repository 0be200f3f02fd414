//! What stands around a matrix in brackets: `A = np.array(…, dtype=object)`, `matrix(ZZ, 2, 2, …)`, `%1 = …~`.

use super::number::is_number;
use super::text::{quote, size, skip_comments};
use crate::Result;
use crate::error::fail;

/// Rings that leave the entries as they are written.
const RINGS: [&str; 10] =
    ["ZZ", "QQ", "RR", "CC", "RDF", "CDF", "Integers()", "Rationals()", "IntegerRing()", "RationalField()"];

/// Keyword arguments that do so too.
const KEYWORDS: [&str; 4] = ["dtype=", "shape=", "sparse=", "device="];

/// The text before the first bracket of the matrix.
pub(super) struct Opening<'a> {
    /// From that bracket on.
    pub(super) rest: &'a [u8],
    calls: usize,
    arguments: Vec<&'a [u8]>,
}

fn name_len(text: &[u8]) -> usize {
    text.iter().take_while(|c| c.is_ascii_alphanumeric() || b"_.%".contains(c)).count()
}

impl<'a> Opening<'a> {
    pub(super) fn new(text: &'a [u8]) -> Self {
        let mut rest = skip_comments(text);
        let name = match rest.strip_prefix(b"Out[") {
            Some(number) => number.iter().take_while(|c| c.is_ascii_digit()).count() + "Out[]".len(),
            None => name_len(rest),
        };
        let after = rest.get(name..).unwrap_or_default().trim_ascii_start();
        if let Some(value) = [&b":="[..], b"=", b"<-", b":"].iter().find_map(|sign| after.strip_prefix(*sign)) {
            rest = if name > 0 { value.trim_ascii_start() } else { rest };
        }
        let (mut calls, mut arguments) = (0, Vec::new());
        while calls < 4 && rest.first().is_some_and(u8::is_ascii_alphabetic) && rest.get(name_len(rest)) == Some(&b'(')
        {
            (calls, rest) = (calls + 1, rest[name_len(rest) + 1..].trim_ascii_start());
            while arguments.len() < 4
                && let Some(end) =
                    rest.iter().position(|c| b",[{".contains(c)).filter(|&end| rest[end] == b',' && rest[0] != b'(')
            {
                arguments.push(rest[..end].trim_ascii());
                rest = rest[end + 1..].trim_ascii_start();
            }
        }
        Self { rest, calls, arguments }
    }

    /// The rows and perhaps the columns that the call gives.
    pub(super) fn sizes(&self) -> Result<Vec<usize>> {
        let is_ring = |argument: &[u8]| RINGS.iter().any(|ring| ring.as_bytes() == argument);
        let sizes = self.arguments.iter().filter(|argument| !is_ring(argument)).map(|argument| match argument {
            [b'0'..=b'9', ..] => size(argument),
            _ => fail!(Parse, "the ring {} is not known; leave it out, and give a modulus with --mod", quote(argument)),
        });
        sizes.collect()
    }

    /// Checks the text after the last bracket, and says whether it transposes.
    pub(super) fn close(&self, rest: &mut &[u8]) -> Result<bool> {
        for _ in 0..self.calls {
            while let Some(after) = rest.trim_ascii_start().strip_prefix(b",").map(<[u8]>::trim_ascii_start)
                && KEYWORDS.iter().any(|keyword| after.starts_with(keyword.as_bytes()))
            {
                let mut depth = 0;
                let ends = |c: &u8| {
                    depth += i64::from(*c == b'(') - i64::from(*c == b')');
                    depth < 0 || depth == 0 && *c == b','
                };
                *rest = &after[after.iter().position(ends).unwrap_or(after.len())..];
            }
            *rest = rest.trim_ascii_start();
            let Some(after) = rest.strip_prefix(b")") else {
                fail!(Parse, "expected \")\" after the matrix, but found {}", quote(rest))
            };
            *rest = after;
        }
        let transposed = rest.strip_prefix(b"~").map(|after| *rest = after).is_some();
        *rest = skip_comments(rest.trim_ascii_start().strip_prefix(b";").unwrap_or(rest));
        if !rest.is_empty() {
            fail!(Parse, "expected nothing after the matrix, but found {}", quote(rest));
        }
        Ok(transposed)
    }
}

/// Whether the text is a matrix in brackets, and not a table whose first cell happens to have one.
pub(super) fn opens(text: &[u8]) -> bool {
    let Opening { rest, calls, .. } = Opening::new(text);
    let depth = rest.iter().take_while(|c| b"[{(".contains(c) || c.is_ascii_whitespace()).count();
    let (openers, inside) = rest.split_at(depth);
    let (word, after) = inside.split_at(inside.iter().take_while(|c| !b",;]}) \t\r\n".contains(c)).count());
    match openers.trim_ascii() {
        [] => false,
        // NumPy saves a complex number in parentheses.
        b"(" => calls > 0 || is_number(word) && !after.starts_with(b")"),
        // R numbers its rows and columns in brackets, and a header may give units in them.
        b"[" if calls == 0 => {
            let is_unit = word.first().is_some_and(u8::is_ascii_alphabetic)
                && after.starts_with(b"]")
                && after.trim_ascii().len() > 1
                && !is_number(word);
            !inside.starts_with(b",") && !after.starts_with(b",] ") && !is_unit
        }
        _ => true,
    }
}
