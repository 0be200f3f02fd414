//! The syntax of one number: an integer, a decimal, a fraction of those, or a complex number.

/// The endings of an imaginary part, longest first.
const UNITS: [&[u8]; 7] = [b"*im", b"im", b"*I", b"*i", b"I", b"i", b"j"];

pub(super) fn split_sign(word: &[u8]) -> (bool, &[u8]) {
    match word {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, word),
    }
}

/// An optional sign and digits, if the value is an `i64`.
#[inline]
pub(super) fn short_integer(word: &[u8]) -> Option<i64> {
    // Signs come in no order that a branch could predict.
    let first = *word.first()?;
    let (negative, digits) = (first == b'-', &word[usize::from((first == b'-') | (first == b'+'))..]);
    if !(1..=19).contains(&digits.len()) {
        return None;
    }
    let (eights, rest) = digits.as_chunks();
    let size = eights.iter().try_fold(0, |size, &eight| Some(100_000_000 * size + eight_digits(eight)?))?;
    let size = rest.iter().try_fold(size, |size, &c| c.is_ascii_digit().then(|| 10 * size + u64::from(c - b'0')))?;
    let sign = u64::from(negative);
    (size < (1 << 63) + sign).then(|| (size ^ sign.wrapping_neg()).wrapping_add(sign) as i64)
}

/// Joins neighbouring digits, then pairs, then fours, inside one word.
#[inline]
fn eight_digits(digits: [u8; 8]) -> Option<u64> {
    const ONES: u64 = u64::MAX / 255;
    let x = u64::from_le_bytes(digits) ^ (0x30 * ONES);
    if (x | x.wrapping_add(6 * ONES)) & (0xf0 * ONES) != 0 {
        return None;
    }
    let x = (10 * x + (x >> 8)) & 0x00ff_00ff_00ff_00ff;
    let x = (100 * x + (x >> 16)) & 0x0000_ffff_0000_ffff;
    Some((x.wrapping_mul(10_000) + (x >> 32)) & 0xffff_ffff)
}

pub(super) fn is_imaginary(word: &[u8]) -> bool {
    UNITS.iter().any(|unit| word.ends_with(unit))
}

/// The real and the imaginary part, which may come in either order. Neither is checked.
pub(super) fn parts(word: &[u8]) -> (&[u8], &[u8]) {
    let word = match word {
        b"True" | b"true" | b"TRUE" => b"1",
        b"False" | b"false" | b"FALSE" => b"0",
        [b'(', inner @ .., b')'] if is_imaginary(inner) => inner,
        _ => word,
    };
    let starts_part = |&at: &usize| matches!(word[at], b'+' | b'-') && !b"eEdD^/+".contains(&word[at - 1]);
    let (real, imaginary) = match (1..word.len()).rfind(starts_part).map(|at| word.split_at(at)) {
        Some((first, second)) if is_imaginary(first) => (second, first),
        Some(pair) => pair,
        None => (&b"0"[..], word),
    };
    match UNITS.iter().find_map(|unit| imaginary.strip_suffix(*unit)) {
        None => (word, b"0"),
        Some(b"" | b"+") => (real, b"1"),
        Some(b"-") => (real, b"-1"),
        Some([b'+', negative @ ..]) if negative.starts_with(b"-") => (real, negative),
        Some(factor) => (real, factor),
    }
}

/// The numerator, and the denominator if there is one. Julia writes two slashes.
pub(super) fn terms(text: &[u8]) -> (&[u8], Option<&[u8]>) {
    let Some(slash) = memchr::memchr(b'/', text) else { return (text, None) };
    (&text[..slash], Some(text[slash + 1..].strip_prefix(b"/").unwrap_or(&text[slash + 1..])))
}

pub(super) fn is_number(word: &[u8]) -> bool {
    let is_real = |text: &[u8]| {
        let (over, under) = terms(text);
        [over].into_iter().chain(under).all(|term| Decimal::scan(term).is_some())
    };
    let (real, imaginary) = parts(word);
    is_real(real) && is_real(imaginary)
}

/// ±digits·10^exponent.
pub(super) struct Decimal {
    pub(super) negative: bool,
    /// In ASCII, with no zero at the end.
    pub(super) digits: Vec<u8>,
    pub(super) exponent: i64,
}

impl Decimal {
    /// The exponent follows `e`, Fortran's `D` or Mathematica's `*^`.
    pub(super) fn scan(word: &[u8]) -> Option<Self> {
        let (negative, rest) = split_sign(word);
        let (mantissa, mut exponent) = match rest.iter().position(|c| b"eEdD*".contains(c)).map(|at| rest.split_at(at))
        {
            Some((mantissa, [b'*', exponent @ ..])) => (mantissa, scan_exponent(exponent.strip_prefix(b"^")?)?),
            Some((mantissa, exponent)) => (mantissa, scan_exponent(&exponent[1..])?),
            None => (rest, 0),
        };
        let (whole, fraction) = match mantissa.iter().position(|&c| c == b'.') {
            Some(at) => (&mantissa[..at], &mantissa[at + 1..]),
            None => (mantissa, &[][..]),
        };
        let mut digits = [whole, fraction].concat();
        if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
            return None;
        }
        let significant = digits.iter().rposition(|&digit| digit != b'0').map_or(0, |at| at + 1);
        exponent += (digits.len() - significant) as i64 - fraction.len() as i64;
        digits.truncate(significant);
        Some(Self { negative, exponent: if digits.is_empty() { 0 } else { exponent }, digits })
    }

    /// In lowest terms, if both fit 128 bits with room to spare.
    pub(super) fn short(&self) -> Option<(i128, i128)> {
        if self.digits.len() as i64 + self.exponent.max(0) > 38 || self.exponent < -38 {
            return None;
        }
        let size = self.digits.iter().fold(0, |size, digit| 10 * size + i128::from(digit - b'0'));
        let (mut over, tens) = (if self.negative { -size } else { size }, self.exponent.unsigned_abs() as u32);
        if self.exponent >= 0 {
            return Some((over * 10i128.pow(tens), 1));
        }
        let (twos, mut fives) = (over.trailing_zeros().min(tens), tens);
        while fives > 0 && over % 5 == 0 {
            (over, fives) = (over / 5, fives - 1);
        }
        Some((over >> twos, 5i128.pow(fives) << (tens - twos)))
    }
}

/// Saturates far beyond any limit.
fn scan_exponent(word: &[u8]) -> Option<i64> {
    let (negative, digits) = split_sign(word);
    let push = |size: i64, &c: &u8| c.is_ascii_digit().then(|| (10 * size + i64::from(c - b'0')).min(1 << 56));
    let size = digits.iter().try_fold(0, push).filter(|_| !digits.is_empty())?;
    Some(if negative { -size } else { size })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_integers_agree_with_the_standard_library_on_every_byte_in_every_place() {
        for sample in ["-9223372036854775808", "9223372036854775807", "+99999999", "12345678901234567"] {
            for (at, byte) in (0..sample.len()).flat_map(|at| (0..=255).map(move |byte| (at, byte))) {
                let mut word = sample.as_bytes().to_vec();
                word[at] = byte;
                let expected = str::from_utf8(&word).ok().filter(|_| split_sign(&word).1.len() <= 19);
                assert_eq!(short_integer(&word), expected.and_then(|word| word.parse().ok()), "{word:?}");
            }
        }
    }
}
