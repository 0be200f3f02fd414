//! The `tfhe-ntt` crate as a contestant. `contest.py` describes the protocol.
//!
//! Its plans are made before the clock starts, and its operands are kept in its own type of word. It multiplies only
//! modulo x^n + 1, so a linear product takes an n that is long enough not to wrap.

#[allow(dead_code)]
mod serve;

use serve::{Job, Residues, digest_of_words, repeat};
use tfhe_ntt::{native32, native64, prime32, prime64};

/// The residues as words of another type, padded with zeros to `size`.
fn padded<W: TryFrom<u64> + Clone + Default>(residues: &[u64], size: usize) -> Option<Vec<W>> {
    let mut words = residues.iter().map(|&residue| residue.try_into().ok()).collect::<Option<Vec<W>>>()?;
    words.resize(size, W::default());
    Some(words)
}

/// The job modulo a prime with roots enough. The first `$len` coefficients of the product are the result.
macro_rules! modulo_prime {
    ($module:ident, $word:ty, $operands:expr, $size:expr, $len:expr) => {{
        let plan = $module::Plan::try_new($size, $operands.modulus.try_into().ok()?)?;
        let left = padded::<$word>(&$operands.left, $size)?;
        let right = padded::<$word>(&$operands.right, $size)?;
        let mut spare = right.clone();
        let work = move || {
            let mut product = left.clone();
            spare.copy_from_slice(&right);
            plan.fwd(&mut product);
            plan.fwd(&mut spare);
            plan.mul_assign_normalize(&mut product, &spare);
            plan.inv(&mut product);
            product
        };
        Some(repeat(work, move |product| digest_of_words(&product[..$len])))
    }};
}

/// The job modulo a power of two.
macro_rules! modulo_power_of_two {
    ($module:ident, $word:ty, $operands:expr, $size:expr, $len:expr) => {{
        let plan = $module::Plan32::try_new($size)?;
        let mask = <$word>::try_from($operands.modulus - 1).ok()?;
        let left = padded::<$word>(&$operands.left, $size)?;
        let right = padded::<$word>(&$operands.right, $size)?;
        let work = move || {
            let mut product = vec![0; $size];
            plan.negacyclic_polymul(&mut product, &left, &right);
            product.iter_mut().for_each(|coefficient| *coefficient &= mask);
            product
        };
        Some(repeat(work, move |product| digest_of_words(&product[..$len])))
    }};
}

fn load(fields: &[&str], _plan: &mut String) -> Option<Box<dyn Job>> {
    let kind = fields[0].strip_prefix("words:")?;
    let operands = Residues::read(fields);
    let linear_len = operands.left.len() + operands.right.len() - 1;
    let len = if kind == "linear" { linear_len } else { operands.left.len() };
    let size = len.next_power_of_two();
    if size != len && kind != "linear" {
        return None;
    }
    let has_roots = operands.modulus % (2 * size as u64) == 1;
    match operands.modulus {
        modulus if modulus.is_power_of_two() && modulus <= 1 << 32 => {
            modulo_power_of_two!(native32, u32, operands, size, len)
        }
        modulus if modulus.is_power_of_two() => modulo_power_of_two!(native64, u64, operands, size, len),
        _ if !has_roots => None,
        modulus if modulus < 1 << 32 && size >= 32 => modulo_prime!(prime32, u32, operands, size, len),
        _ => modulo_prime!(prime64, u64, operands, size, len),
    }
}

fn main() {
    serve::serve("tfhe-ntt 0.7", load);
}
