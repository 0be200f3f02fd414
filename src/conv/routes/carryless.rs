//! Convolution modulo 2, with 64 coefficients in a word: Karatsuba's recursion on products of words with no carries.

use crate::conv::problem::Convolution;
use crate::conv::route::{Offer, Route, Tier};
use crate::kernel::{CarrylessMultiplier, Isa};
use crate::ntt::Operand;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{self, Scratch};
use crate::runtime::method::Method;
use crate::storage::{Run, Storage};
use std::fmt;

/// Products of at most this many words are made by the definition.
const BASE_WORDS: usize = 24;

/// Products of more words than this ask whether the job was cancelled.
const WATCHED_WORDS: usize = 1 << 10;

/// The time of one product of words by the CPU's instruction, with its share of the additions.
const INSTRUCTION_NANOS: f64 = 1.0;

/// The time of one product of words, bit by bit.
const PLAIN_NANOS: f64 = 60.0;

/// The time to pack or unpack one coefficient.
const COEFFICIENT_NANOS: f64 = 0.15;

/// The working space is at most this many words for each word of the short operand, and for each level of the recursion.
/// Halves are no longer than the short operand, a level takes four of them, and each level is half as long as the last.
const SPARE_PER_WORD: usize = 8;

#[derive(Clone, Copy)]
pub(in crate::conv) struct Carryless {
    wraps: bool,
}

impl Route for Carryless {
    const METHOD: Method = Method::Karatsuba;
    const TIER: Tier = Tier::Direct;

    fn offer(context: Context, problem: &Convolution) -> Option<Offer<Self>> {
        // A cutoff counts coefficients, which this route never takes one at a time.
        if problem.modulus != Some(2) || context.parameters.cutoff.is_some() {
            return None;
        }
        let mut words = problem.short.len().div_ceil(64);
        let mut count = problem.long.len().div_ceil(64) as f64 / words as f64;
        while words > BASE_WORDS {
            words = words.div_ceil(2);
            count *= 3.0;
        }
        let product_nanos =
            if CarrylessMultiplier::new(context.isa).has_instruction() { INSTRUCTION_NANOS } else { PLAIN_NANOS };
        let coefficients = problem.linear_len() as f64;
        let nanos = count * (words * words) as f64 * product_nanos + 2.0 * coefficients * COEFFICIENT_NANOS;
        let wraps = problem.len_if_wrapping().is_some();
        // The result takes a word for each coefficient, and all the bits together less than a byte.
        Some(Offer { route: Self { wraps }, nanos, bytes: 9.0 * coefficients })
    }

    fn wraps(&self) -> bool {
        self.wraps
    }

    fn run(&self, _context: Context, _problem: &Convolution) -> Result<Storage> {
        unreachable!("it is offered only modulo 2")
    }

    fn run_modulo(&self, context: Context, problem: &Convolution, _modulus: u64) -> Result<Vec<u64>> {
        let long_words = problem.long.len().div_ceil(64);
        let short_words = problem.short.len().div_ceil(64);
        let product_words = long_words + short_words;
        let spare_words = SPARE_PER_WORD * (short_words + short_words.ilog2() as usize);
        let mut buffer = Scratch::new(2 * product_words + 1 + spare_words)?;
        let (long, rest) = buffer.split_at_mut(long_words);
        let (short, rest) = rest.split_at_mut(short_words);
        let (product, spare) = rest.split_at_mut(product_words + 1);
        pack(context.isa, problem.long, long);
        pack(context.isa, problem.short, short);

        let recursion = Recursion { context, multiplier: CarrylessMultiplier::new(context.isa) };
        recursion.multiply(long, short, &mut product[..product_words], spare)?;
        product[product_words] = 0;
        let mut len = problem.linear_len();
        if let Some(wrapped_len) = problem.len_if_wrapping() {
            fold(product, wrapped_len, len - wrapped_len);
            len = wrapped_len;
        }
        unpack(context.isa, product, len)
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "kernel: carry-less products of words\nmoduli: 2 itself")
    }
}

/// Puts coefficient i of `operand` into bit i of `bits`.
fn pack(isa: Isa, operand: Operand, bits: &mut [u64]) {
    let Run::I64(residues) = operand.run else { unreachable!("residues are stored as words") };
    let word_of = |residues: &[i64]| residues.iter().enumerate().fold(0, |word, (at, &bit)| word | (bit as u64) << at);
    let (whole, rest) = residues.as_chunks::<64>();
    isa.vectorize(
        #[inline(always)]
        || {
            for (word, residues) in bits.iter_mut().zip(whole) {
                *word = word_of(residues);
            }
            if let Some(last) = bits.get_mut(whole.len()) {
                *last = word_of(rest);
            }
        },
    );
}

/// The first `len` bits, each in a word.
fn unpack(isa: Isa, bits: &[u64], len: usize) -> Result<Vec<u64>> {
    let mut residues = Vec::new();
    memory::reserve(&mut residues, len.next_multiple_of(64))?;
    isa.vectorize(
        #[inline(always)]
        || {
            for word in &bits[..len.div_ceil(64)] {
                residues.extend_from_slice(&std::array::from_fn::<u64, 64, _>(|at| word >> at & 1));
            }
        },
    );
    residues.truncate(len);
    Ok(residues)
}

/// Adds the `excess` bits from bit `len` on to the first ones. There are fewer than `len`, and zeros follow them.
fn fold(bits: &mut [u64], len: usize, excess: usize) {
    for at in 0..excess.div_ceil(64) {
        let pair = u128::from(bits[len / 64 + at]) | u128::from(bits[len / 64 + at + 1]) << 64;
        bits[at] ^= (pair >> (len % 64)) as u64;
    }
}

fn add(sum: &mut [u64], term: &[u64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum ^= term);
}

struct Recursion<'a> {
    context: Context<'a>,
    multiplier: CarrylessMultiplier,
}

impl Recursion<'_> {
    /// Sets `product` to `long·short`.
    fn multiply(&self, long: &[u64], short: &[u64], product: &mut [u64], spare: &mut [u64]) -> Result<()> {
        if short.len() <= BASE_WORDS {
            self.multiplier.multiply(long, short, product);
            return Ok(());
        }
        if short.len() > WATCHED_WORDS {
            self.context.check_cancelled()?;
        }
        if short.len() > long.len().div_ceil(2) {
            return self.by_halves(long, short, product, spare);
        }
        // The long operand is taken in parts of the length of the short one.
        product.fill(0);
        let (part_product, spare) = spare.split_at_mut(2 * short.len());
        for (index, part) in long.chunks(short.len()).enumerate() {
            let part_product = &mut part_product[..short.len() + part.len()];
            self.multiply(short, part, part_product, spare)?;
            add(&mut product[index * short.len()..], part_product);
        }
        Ok(())
    }

    /// (a + b·X)(c + d·X) = a·c + ((a + b)(c + d) + a·c + b·d)·X + b·d·X², modulo 2.
    fn by_halves(&self, long: &[u64], short: &[u64], product: &mut [u64], spare: &mut [u64]) -> Result<()> {
        let half = long.len().div_ceil(2);
        let (a, b) = long.split_at(half);
        let (c, d) = short.split_at(half);
        let (low, high) = product.split_at_mut(2 * half);
        self.multiply(a, c, low, spare)?;
        self.multiply(b, d, high, spare)?;

        let (sums, spare) = spare.split_at_mut(2 * half);
        let (middle, spare) = spare.split_at_mut(2 * half);
        let (left_sum, right_sum) = sums.split_at_mut(half);
        left_sum.copy_from_slice(a);
        add(left_sum, b);
        right_sum.copy_from_slice(c);
        add(right_sum, d);
        self.multiply(left_sum, right_sum, middle, spare)?;
        add(middle, low);
        add(middle, high);
        add(&mut product[half..], middle);
        Ok(())
    }
}
