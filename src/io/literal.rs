//! Bracketed literals: `[[2,4],[3,5]]` is two rows, and `[2,4]` is one. Commas or blanks separate.

use super::number::Numbers;
use super::text::{lines, on_line, quote};
use crate::error::fail;
use crate::{ComplexMatrix, Error, Options, Result};

pub(super) fn read(text: &[u8], options: &Options) -> Result<ComplexMatrix> {
    let mut parser = Parser { rest: text, numbers: Numbers::new(options) };
    match parser.matrix() {
        Ok((rows, cols)) => parser.numbers.finish(rows, cols),
        Err(error) if lines(text).nth(1).is_none() => Err(error),
        Err(error) => Err(on_line(lines(&text[..text.len().min(text.len() - parser.rest.len() + 1)]).count())(error)),
    }
}

struct Parser<'a> {
    rest: &'a [u8],
    numbers: Numbers,
}

impl<'a> Parser<'a> {
    fn matrix(&mut self) -> Result<(usize, usize)> {
        self.eat(b'[');
        let (mut rows, mut cols) = (0, 0);
        if self.rest.trim_ascii_start().starts_with(b"[") {
            while !self.eat(b']') {
                if !self.eat(b'[') {
                    return self.unexpected("a row in brackets");
                }
                rows += 1;
                match self.row().map_err(|error| error.at(format_args!("row {rows}")))? {
                    found if rows == 1 || found == cols => cols = found,
                    found => return Err(Error::ragged(rows, found, cols)),
                }
                self.eat(b',');
            }
        } else {
            cols = self.row()?;
            rows = cols.min(1);
        }
        self.rest = self.rest.trim_ascii_start();
        if self.rest.is_empty() { Ok((rows, cols)) } else { self.unexpected("nothing after the matrix") }
    }

    /// Reads entries up to the closing bracket, and counts them.
    fn row(&mut self) -> Result<usize> {
        let before = self.numbers.len();
        while !self.eat(b']') {
            let word = self.word();
            if word.is_empty() {
                return self.unexpected("a number");
            }
            self.numbers.push(word)?;
            self.rest = &self.rest[word.len()..];
            self.eat(b',');
        }
        Ok(self.numbers.len() - before)
    }

    fn word(&self) -> &'a [u8] {
        self.rest.split(|c| c.is_ascii_whitespace() || b",[]".contains(c)).next().unwrap_or_default()
    }

    /// Skips blanks, then `symbol` if it is next.
    fn eat(&mut self, symbol: u8) -> bool {
        self.rest = self.rest.trim_ascii_start();
        self.rest.strip_prefix(&[symbol]).map(|rest| self.rest = rest).is_some()
    }

    fn unexpected<T>(&self, expected: &str) -> Result<T> {
        if self.rest.is_empty() {
            fail!(Parse, "a closing bracket is missing at the end");
        }
        fail!(Parse, "expected {expected}, but found {}", quote(&self.rest[..self.word().len().max(1)]))
    }
}
