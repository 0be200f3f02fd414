//! The lazy ranges of every arithmetic, on their edges. `ntt/tests/` has whole transforms and products.

use super::arithmetic::mul_modulo;
use super::goldilocks::GOLDILOCKS;
use super::interface::{Butterflies, Cross, Direction, Field, Vector};
use super::kind::FieldKind;
use crate::kernel::isa::{Isa, Level};
use crate::modulus::word::pow;
use bytemuck::{cast_slice, cast_slice_mut};
use std::sync::Arc;

/// The roots of the butterflies have the order 2^this.
const ROOT_BITS: u32 = 9;

/// The number of values in each test. It is a leaf in every field, and holds two of the longest blocks.
const LEN: usize = 512;

/// One field with its butterflies, and what is needed to put any value of a lazy range into it.
struct Subject {
    isa: Isa,
    kind: FieldKind,
    prime: u64,
    field: Arc<dyn Field>,
    butterflies: Box<dyn Butterflies>,
    /// Entry b has the order 2^b.
    roots: Vec<u64>,
}

/// The largest prime below 2^`bits` that has the roots.
fn largest_prime(bits: u32) -> u64 {
    let top = (u64::MAX >> (64 - bits) >> ROOT_BITS << ROOT_BITS) + 1;
    (0..).map(|steps| top - (steps << ROOT_BITS)).find(|&n| primal::is_prime(n)).unwrap()
}

/// The largest prime of each kind, which has the least room, on every instruction set.
fn subjects() -> impl Iterator<Item = Subject> {
    let mut kinds =
        [14, 15, 30, 31, 32, 50, 62, 64].map(largest_prime).map(|prime| (FieldKind::of(prime), prime)).to_vec();
    kinds.extend([(FieldKind::FullHalf, largest_prime(32)), (FieldKind::Goldilocks, GOLDILOCKS)]);
    Isa::all().into_iter().flat_map(move |isa| {
        kinds.clone().into_iter().map(move |(kind, prime)| {
            let non_residue = (2..).find(|&x| pow(x, prime / 2, prime) != 1).unwrap();
            let roots: Vec<u64> = (0..=ROOT_BITS).map(|bits| pow(non_residue, (prime - 1) >> bits, prime)).collect();
            let inverses: Vec<u64> = roots.iter().map(|&root| pow(root, prime - 2, prime)).collect();
            let field = kind.field(isa, prime);
            Subject { isa, kind, prime, butterflies: field.butterflies(&roots, &inverses), field, roots }
        })
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Range {
    Narrow,
    Wide,
}

impl Subject {
    fn is_on_floats(&self) -> bool {
        self.kind == FieldKind::Double && !self.isa.has_ifma() && self.isa.level() != Level::Portable
    }

    /// The least and the greatest value of a range, as `arithmetic/mod.rs` states them.
    fn ends(&self, range: Range) -> (i128, i128) {
        let prime = i128::from(self.prime);
        let factor = if range == Range::Wide { 2 } else { 1 };
        match self.kind {
            FieldKind::Double if self.is_on_floats() => (-factor * prime, factor * prime),
            FieldKind::Word if self.isa.level() == Level::Portable => (0, prime - 1),
            FieldKind::Short | FieldKind::Half | FieldKind::Double | FieldKind::Word => (0, 2 * factor * prime - 1),
            FieldKind::TightShort | FieldKind::TightHalf => (0, factor * prime - 1),
            FieldKind::FullHalf | FieldKind::FullWord => (0, prime - 1),
            FieldKind::Goldilocks => (0, u64::MAX.into()),
        }
    }

    /// Values at and near the ends of a range, at its multiples of p/2, and on the edges of half words.
    fn extremes(&self, range: Range, seed: u64) -> Vec<i128> {
        let (least, greatest) = self.ends(range);
        let prime = i128::from(self.prime);
        let mut state = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut draw = |count: u64| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            i128::from((state >> 33) % count)
        };
        let mut value = || match if seed < 3 { seed.into() } else { draw(5) } {
            0 => greatest,
            1 => least,
            2 => prime / 2,
            3 => least + draw(9) * prime / 2 + draw(3) - 1,
            _ => [0xffff_ffff, 0xffff_ffff_0000_0000, greatest - draw(1 << 12)][draw(3) as usize],
        };
        (0..LEN).map(|_| value().clamp(least, greatest)).collect()
    }

    fn encode(&self, values: &[i128]) -> Vec<u64> {
        let bits = |&x: &i128| if self.is_on_floats() { (x as f64).to_bits() } else { x as u64 };
        let bytes: Vec<u8> =
            values.iter().flat_map(|x| bits(x).to_le_bytes().into_iter().take(self.kind.value_bytes())).collect();
        bytemuck::pod_collect_to_vec(&bytes)
    }

    /// The residues of the values, each of which must lie in `range`.
    #[track_caller]
    fn decode(&self, words: &[u64], range: Range) -> Vec<u64> {
        let (least, greatest) = self.ends(range);
        let mut residues = Vec::new();
        for lane in cast_slice::<u64, u8>(words).chunks(self.kind.value_bytes()) {
            let bits = lane.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
            let value = if self.is_on_floats() { f64::from_bits(bits) as i128 } else { bits.into() };
            assert!((least..=greatest).contains(&value), "{value} in {}", self.name());
            residues.push(self.residue(value));
        }
        residues
    }

    fn residue(&self, x: i128) -> u64 {
        x.rem_euclid(self.prime.into()) as u64
    }

    fn residues(&self, values: &[i128]) -> Vec<u64> {
        values.iter().map(|&x| self.residue(x)).collect()
    }

    fn mul(&self, x: u64, y: u64) -> u64 {
        mul_modulo(x, y, self.prime)
    }

    fn sum(&self, terms: impl Iterator<Item = u64>) -> u64 {
        self.residue(terms.map(i128::from).sum())
    }

    fn divide(&self, x: u64, divisor: u64) -> u64 {
        self.mul(x, pow(divisor, self.prime - 2, self.prime))
    }

    fn root_of_node(&self, node: usize) -> u64 {
        (0..usize::BITS as usize)
            .filter(|bit| node >> bit & 1 == 1)
            .fold(1, |root, bit| self.mul(root, self.roots[bit + 2]))
    }

    /// The remainders of a node, `levels` levels down, by the definition.
    fn descend(&self, node: usize, values: &[u64], levels: u32) -> Vec<u64> {
        if levels == 0 {
            return values.to_vec();
        }
        let (lo, hi) = values.split_at(values.len() / 2);
        let child = |index: usize, root: u64| {
            let remainder: Vec<u64> =
                lo.iter().zip(hi).map(|(&x, &y)| self.sum([x, self.mul(y, root)].into_iter())).collect();
            self.descend(index, &remainder, levels - 1)
        };
        let root = self.root_of_node(node);
        [child(2 * node, root), child(2 * node + 1, self.prime - root)].concat()
    }

    fn name(&self) -> String {
        format!("{:?} modulo {} on {:?}", self.kind, self.prime, self.isa)
    }
}

const SEEDS: u64 = 8;

#[test]
fn a_pass_keeps_its_range_in_both_directions() {
    for subject in subjects() {
        let radix = subject.butterflies.radix();
        let pass = |direction, node, words: &mut [u64]| {
            let bytes: &mut [u8] = cast_slice_mut(words);
            subject.butterflies.pass(direction, node, &mut bytes.chunks_mut(bytes.len() / radix).collect::<Vec<_>>());
        };
        for seed in 0..4 * SEEDS {
            let node = (seed as usize * 11) % 64;
            let wide = subject.extremes(Range::Wide, seed);
            let mut words = subject.encode(&wide);
            pass(Direction::Forward, node, &mut words);
            let expected = subject.descend(node, &subject.residues(&wide), radix.ilog2());
            assert!(subject.decode(&words, Range::Wide) == expected, "{}", subject.name());

            let narrow = subject.extremes(Range::Narrow, seed);
            let mut words = subject.encode(&narrow);
            pass(Direction::Inverse, node, &mut words);
            let found = subject.descend(node, &subject.decode(&words, Range::Narrow), radix.ilog2());
            let expected: Vec<u64> = narrow.iter().map(|&x| subject.residue(x * radix as i128)).collect();
            assert!(found == expected, "{}", subject.name());
        }
    }
}

#[test]
fn a_leaf_keeps_its_range_in_both_directions() {
    for subject in subjects() {
        let butterflies = &subject.butterflies;
        for seed in 0..SEEDS {
            let wide = subject.extremes(Range::Wide, seed);
            let mut words = subject.encode(&wide);
            butterflies.leaf(Direction::Forward, 0, cast_slice_mut(&mut words), 1);
            subject.decode(&words, Range::Wide);
            butterflies.sort(cast_slice_mut(&mut words));
            butterflies.lift(cast_slice_mut(&mut words));
            let expected = subject.descend(0, &subject.residues(&wide), LEN.ilog2());
            assert!(subject.decode(&words, Range::Narrow) == expected, "{}", subject.name());

            let narrow = subject.extremes(Range::Narrow, seed);
            let mut words = subject.encode(&narrow);
            butterflies.leaf(Direction::Inverse, 0, cast_slice_mut(&mut words), 1);
            subject.decode(&words, Range::Narrow);
            butterflies.leaf(Direction::Forward, 0, cast_slice_mut(&mut words), 1);
            let expected: Vec<u64> = narrow.iter().map(|&x| subject.residue(x * LEN as i128)).collect();
            assert!(subject.decode(&words, Range::Wide) == expected, "{}", subject.name());
        }
    }
}

#[test]
fn the_steps_of_the_truncated_inverse_keep_their_range() {
    for subject in subjects() {
        for seed in 0..SEEDS {
            let node = 7 * seed as usize;
            let narrow = subject.extremes(Range::Narrow, seed);
            let residues = subject.residues(&narrow);
            for kind in [Cross::Spread, Cross::Halve, Cross::Recover] {
                let mut words = subject.encode(&narrow);
                let (lo, hi) = cast_slice_mut::<u64, u8>(&mut words).split_at_mut(LEN / 2 * subject.kind.value_bytes());
                subject.butterflies.cross(kind, node, lo, hi);
                let found = subject.decode(&words, Range::Narrow);
                for at in 0..LEN / 2 {
                    let x = i128::from(residues[at]);
                    let y = residues[LEN / 2 + at];
                    let product = i128::from(subject.mul(y, subject.root_of_node(node)));
                    let expected = match kind {
                        Cross::Spread => (subject.residue(2 * x - product), subject.residue(x - product)),
                        Cross::Halve => (subject.divide(subject.residue(x + product), 2), y),
                        _ => (subject.residue(2 * x - product), y),
                    };
                    assert_eq!((found[at], found[LEN / 2 + at]), expected, "{kind:?} in {}", subject.name());
                }
            }
        }
    }
}

#[test]
fn products_of_blocks_of_every_length_fill_their_sums() {
    for subject in subjects().filter(|subject| subject.kind != FieldKind::Goldilocks) {
        let radix_inverse = subject.divide(1, subject.field.montgomery_radix());
        let blocks = (0..9).map(|bits| 1 << bits).filter(|&block| block <= subject.kind.longest_block());
        for block in blocks.filter(|&block| block >= subject.kind.lanes(subject.isa).max(2)) {
            for (left_seed, right_seed) in [(0, 0), (1, 1), (0, 1), (2, 2), (3, 4)] {
                let left = subject.extremes(Range::Wide, left_seed);
                let right = subject.extremes(Range::Wide, right_seed);
                let mut words = subject.encode(&left);
                subject.butterflies.multiply(
                    0,
                    cast_slice_mut(&mut words),
                    Some(cast_slice(&subject.encode(&right))),
                    block,
                );
                let found = subject.decode(&words, Range::Narrow);
                let left = subject.residues(&left);
                let right = subject.residues(&right);
                for at in (0..LEN).step_by(7) {
                    let start = at / block * block;
                    let root = subject.root_of_node(at / block / 2);
                    let wrap = if at / block % 2 == 0 { root } else { subject.prime - root };
                    let term = |i: usize| match (at % block).checked_sub(i) {
                        Some(j) => subject.mul(left[start + i], right[start + j]),
                        None => subject.mul(left[start + i], subject.mul(right[at + block - i], wrap)),
                    };
                    let expected = subject.mul(subject.sum((0..block).map(term)), radix_inverse);
                    assert_eq!(found[at], expected, "blocks of {block} in {}", subject.name());
                }
            }
        }
    }
}

#[test]
fn single_products_and_conversions_take_the_ends_of_their_ranges() {
    for subject in subjects() {
        let Subject { field, prime, .. } = &subject;
        let radix_inverse = subject.divide(1, field.montgomery_radix());
        for seed in 0..SEEDS {
            let left = subject.extremes(Range::Wide, seed);
            let right = subject.extremes(Range::Wide, seed + seed / 2);
            let pairs = subject.residues(&left).into_iter().zip(subject.residues(&right));
            let mut words = subject.encode(&left);
            subject.butterflies.multiply(0, cast_slice_mut(&mut words), Some(cast_slice(&subject.encode(&right))), 1);
            let expected: Vec<u64> = pairs.map(|(x, y)| subject.mul(subject.mul(x, y), radix_inverse)).collect();
            assert!(subject.decode(&words, Range::Narrow) == expected, "{}", subject.name());

            for factor in [1, prime / 2, prime / 2 + 1, prime - 1] {
                let mut integers = vec![0; LEN];
                field.lower_to_words(cast_slice(&subject.encode(&left)), field.root(factor), &mut integers);
                assert!(integers.into_iter().eq(left.iter().map(|&x| subject.mul(subject.residue(x), factor))));
            }
        }

        let greatest = (prime - 1).min(u64::MAX >> (65 - 8 * subject.kind.value_bytes())) as i64;
        let signed: Vec<i64> = [greatest, -greatest, 0, -1].into_iter().cycle().take(LEN).collect();
        let mut words = vec![0u64; LEN * subject.kind.value_bytes() / 8];
        field.lift_words(cast_slice(&signed), cast_slice_mut(&mut words));
        assert!(subject.decode(&words, Range::Wide).into_iter().eq(signed.iter().map(|&x| subject.residue(x.into()))));
    }
}

#[test]
fn sums_at_points_take_as_many_terms_as_they_claim() {
    let is_shared = |subject: &Subject| matches!(subject.kind, FieldKind::Half | FieldKind::Double);
    for subject in subjects().filter(is_shared) {
        let lanes = subject.kind.grain();
        for depth in [8, 9, 12, 13, 4096, 4097] {
            for seed in 0..4 {
                let values = subject.extremes(Range::Wide, seed);
                let vector: Vector = subject.encode(&values[..lanes]).try_into().unwrap();
                let mut product = [Vector::default()];
                subject.field.multiply_points(&mut vec![vector; 2 * depth], 1, depth, &mut product);
                let factor = subject.divide(depth as u64, subject.field.montgomery_radix());
                let expected =
                    subject.residues(&values[..lanes]).into_iter().map(|x| subject.mul(subject.mul(x, x), factor));
                assert!(subject.decode(&product[0], Range::Narrow).into_iter().eq(expected), "{}", subject.name());
            }
        }
    }
}
