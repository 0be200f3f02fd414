//! The contestant's side of the protocol in `contest.py`, for the contestants written in Rust.

use num_bigint::BigInt;
use num_integer::Integer;
use std::hint::black_box;
use std::io::BufRead;
use std::time::Instant;

const DIGEST_MODULUS: u64 = (1 << 61) - 1;
const DIGEST_POINT: u32 = 1_000_003;

/// A job that is ready to run again and again.
pub trait Job {
    /// The seconds that so many runs take.
    fn time(&mut self, repeats: u64) -> f64;
    /// The digest of the last result.
    fn digest(&self) -> u64;
}

struct Repeat<T, F, D> {
    work: F,
    last: Option<T>,
    digest: D,
}

impl<T, F: FnMut() -> T, D: Fn(&T) -> u64> Job for Repeat<T, F, D> {
    fn time(&mut self, repeats: u64) -> f64 {
        self.last = None;
        // Only the last result is kept, since moving each of the others would show in the time of a small job.
        let earlier = seconds(repeats - 1, || {
            black_box(&(self.work)());
        });
        earlier + seconds(1, || self.last = Some((self.work)()))
    }

    fn digest(&self) -> u64 {
        (self.digest)(self.last.as_ref().expect("`time` comes before `digest`"))
    }
}

/// The job that repeats `work`.
pub fn repeat<T: 'static>(work: impl FnMut() -> T + 'static, digest: impl Fn(&T) -> u64 + 'static) -> Box<dyn Job> {
    Box::new(Repeat { work, last: None, digest })
}

pub fn seconds(repeats: u64, mut work: impl FnMut()) -> f64 {
    let start = Instant::now();
    (0..repeats).for_each(|_| work());
    start.elapsed().as_secs_f64()
}

pub fn digest_of_integers(integers: Vec<BigInt>) -> u64 {
    let modulus = BigInt::from(DIGEST_MODULUS);
    let step = |sum: BigInt, x: BigInt| (sum * DIGEST_POINT + x).mod_floor(&modulus);
    integers.into_iter().fold(BigInt::ZERO, step).try_into().unwrap()
}

pub fn digest_of_words<W: Copy + Into<u128>>(words: &[W]) -> u64 {
    let step = |sum: u128, &x: &W| (sum * u128::from(DIGEST_POINT) + x.into()) % u128::from(DIGEST_MODULUS);
    words.iter().fold(0, step) as u64
}

pub fn read_words(path: &str) -> Vec<u64> {
    std::fs::read(path).unwrap().as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)).collect()
}

/// The operands of a job on words.
pub struct Residues {
    pub left: Vec<u64>,
    pub right: Vec<u64>,
    pub modulus: u64,
}

impl Residues {
    /// Reads the operands that the fields of a `load` request name.
    pub fn read(fields: &[&str]) -> Self {
        let modulus: u64 = fields[5].parse().unwrap();
        let mut left: Vec<u64> = read_words(fields[6]).into_iter().map(|word| word % modulus).collect();
        let right = left.split_off(fields[1].parse().unwrap());
        Self { left, right, modulus }
    }
}

/// Answers requests until the input ends. `load` takes the fields of a request, and may leave the text of a plan.
pub fn serve(about: &str, load: impl Fn(&[&str], &mut String) -> Option<Box<dyn Job>>) {
    // `cargo bench` and `cargo test` run every target, and pass no such argument.
    if !std::env::args().any(|arg| arg == "--serve") {
        return;
    }
    let mut current = None::<Box<dyn Job>>;
    let mut plan = String::new();
    for line in std::io::stdin().lock().lines() {
        match line.unwrap().split(' ').collect::<Vec<_>>()[..] {
            ["about"] => println!("{about}"),
            ["time", repeats] => println!("{}", current.as_mut().unwrap().time(repeats.parse().unwrap())),
            ["plan"] => println!("{plan}"),
            ["digest"] => println!("{}", current.as_ref().unwrap().digest()),
            ["load", ref fields @ ..] => {
                current = load(fields, &mut plan);
                println!("{}", if current.is_some() { "ready" } else { "pass" });
            }
            _ => panic!("unknown request"),
        }
    }
}
