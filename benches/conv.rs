//! Convolutions and big integers, with Criterion. One argument chooses a table instead:
//!
//! - `methods`: every method beside the planner's choice, which is how `src/ntt/cost.rs` is judged;
//! - `forward`: one forward transform beside the `tfhe-ntt` crate's;
//! - `growth`: the time of a convolution ten times as long;
//! - `memory`: the working memory of convolutions, on Linux.

use criterion::Criterion;
use exactmat::conv::{self, Wrap};
use exactmat::ntt::{NttPlan, Word};
use exactmat::{BigRational, IntMatrix, IntPoly, Method, Options, RatMatrix, bigint};
use std::process::Command;
use std::time::{Duration, Instant};
use tfhe_ntt::prime::largest_prime_in_arithmetic_progression64;

fn poly(len: usize, bits: usize, seed: u64) -> IntPoly {
    IntMatrix::random(1, len, bits, seed).unwrap().try_into().unwrap()
}

/// The best time of each job, taking turns.
fn race<const N: usize>(mut jobs: [&mut dyn FnMut(); N]) -> [Duration; N] {
    let (mut best, start) = ([Duration::MAX; N], Instant::now());
    for turn in (0..).take_while(|&turn| turn < 4 || start.elapsed() < Duration::from_millis(100 * N as u64)) {
        for (job, best) in jobs.iter_mut().zip(&mut best) {
            let repeats = if turn == 0 { 1 } else { (200_000 / best.as_nanos().max(1)).max(1) as u32 };
            let before = Instant::now();
            (0..repeats).for_each(|_| job());
            *best = (before.elapsed() / repeats).min(*best);
        }
    }
    best
}

fn methods() {
    use Method::*;
    let cases = [
        (8, 8, 16),
        (64, 64, 16),
        (256, 256, 16),
        (32, 32, 64),
        (128, 128, 64),
        (100_000, 8, 64),
        (100_000, 300, 64),
        (4, 4, 1000),
        (64, 64, 300),
        (3, 3, 6000),
        (1, 1, 6000),
        (4096, 4096, 16),
        (256, 256, 16384),
    ];
    for (long, short, bits) in cases {
        let (x, y) = (poly(long, bits, 1), poly(short, bits, 2));
        print!("{long} by {short}, {bits} bits:");
        for method in [Auto, Schoolbook, Karatsuba, Toom3, Ntt, Shift] {
            if long * short * bits < 1 << 27 || matches!(method, Auto | Ntt | Shift) {
                let options = Options::new().method(method);
                print!(
                    "  {method} {:.1?}",
                    race([&mut || drop(conv::convolve(&x, &y, Wrap::Linear, &options).unwrap())])[0]
                );
            }
        }
        println!();
    }
}

fn gcd() {
    println!("| bits | lowest terms | product |\n|--:|--:|--:|");
    for bits in (7..=21).map(|power| 1 << power) {
        let terms = IntMatrix::random(1, 2, bits, 1).unwrap().to_vec::<exactmat::BigInt>().unwrap();
        let fraction = BigRational::new_raw(terms[0].clone(), terms[1].clone());
        let [lowest, product] = race([&mut || drop(RatMatrix::from_rows([[fraction.clone()]]).unwrap()), &mut || {
            drop(bigint::mul(&terms[0], &terms[1]).unwrap())
        }]);
        println!("| {bits} | {lowest:.1?} | {product:.1?} |");
    }
}

fn forward() {
    println!("| prime | length | exactmat | `tfhe-ntt` | ratio |\n|--:|--:|--:|--:|--:|");
    for (prime, len) in [(12289, 1 << 10), (998244353, 1 << 10), (998244353, 1 << 16), (2013265921, 1 << 16)] {
        let peer = tfhe_ntt::prime32::Plan::try_new(len, prime).unwrap();
        forward_line(prime.into(), (0..len as u32).collect(), |data| peer.fwd(data));
    }
    let prime_of = |bits: u32| largest_prime_in_arithmetic_progression64(1 << 17, 1, 1 << (bits - 1), 1 << bits);
    for prime in [prime_of(50).unwrap(), prime_of(62).unwrap(), 0xffff_ffff_0000_0001] {
        let peer = tfhe_ntt::prime64::Plan::try_new(1 << 16, prime).unwrap();
        forward_line(prime, (0..1u64 << 16).collect(), |data| peer.fwd(data));
    }
}

/// Prints the times of our negacyclic transform and of the peer's.
fn forward_line<W: Word>(prime: u64, mut ours: Vec<W>, peer_forward: impl Fn(&mut [W])) {
    let len = ours.len();
    let plan = NttPlan::negacyclic(len, prime).unwrap();
    let mut theirs = ours.clone();
    let [ours, theirs] = race([&mut || plan.forward(&mut ours).unwrap(), &mut || peer_forward(&mut theirs)]);
    println!("| {prime} | {len} | {ours:.1?} | {theirs:.1?} | {:.2} |", theirs.div_duration_f64(ours));
}

fn growth() {
    let lens = [10_000, 100_000, 1_000_000, 10_000_000];
    let operands = lens.map(|len| (poly(len, 64, 1), poly(len, 64, 2)));
    let mut jobs = operands.map(|(x, y)| move || drop(conv::linear(&x, &y)));
    let times = race(jobs.each_mut().map(|job| job as &mut dyn FnMut()));
    for (len, time) in lens.into_iter().zip(times) {
        println!("| {len} | {time:.2?} |");
    }
}

/// Runs each case in a process of its own, since a process keeps the scratch of earlier work.
fn memory() {
    let moduli =
        [2, 3329, 998244353, 1_000_000_007, 0xffff_ffff_0000_0001, u64::MAX].map(|modulus| ("modulo", modulus));
    let widths = [8, 16, 32, 64, 256].map(|bits| ("bits", bits));
    for (kind, number) in moduli.into_iter().chain(widths) {
        // The second length is just past a power of two, where padding costs the most.
        for len in [1 << 21, (1 << 21) + 1] {
            let args = ["memory-case", kind, &number.to_string(), &len.to_string()];
            assert!(Command::new(std::env::current_exe().unwrap()).args(args).status().unwrap().success());
        }
    }
}

/// The most bytes that this process has held.
fn peak_bytes() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    1024 * line.split_whitespace().next().unwrap().parse::<usize>().unwrap()
}

/// The bytes in which coefficients of this width are stored.
fn stored_bytes(bits: usize) -> usize {
    if bits <= 64 { bits.div_ceil(8).next_power_of_two() } else { 8 * bits.div_ceil(64) }
}

/// Prints what a convolution holds beside its operands and its result, as a multiple of those.
fn memory_case(kind: &str, number: u64, len: usize) {
    let idle = peak_bytes();
    let data = if kind == "modulo" {
        let residues = |factor: u64| (0..len as u64).map(|at| at.wrapping_mul(factor) % number).collect::<Vec<_>>();
        let product = conv::linear_mod(&residues(0x9e37_79b9_7f4a_7c15), &residues(0xc2b2_ae3d_27d4_eb4f), number);
        8 * (2 * len + product.unwrap().len())
    } else {
        let bits = number as usize;
        let product = conv::linear(&poly(len, bits, 1), &poly(len, bits, 2)).unwrap();
        2 * len * stored_bytes(bits) + product.len() * stored_bytes(product.as_row().bits())
    };
    let working = (peak_bytes() - idle) as f64 - data as f64;
    println!("{len} terms, {kind} {number}: {:.2} times {} MB", working / data as f64, data / 1_000_000);
}

fn criterion() {
    let mut c = Criterion::default().sample_size(20).configure_from_args();
    for (len, bits) in [(16, 16), (1024, 16), (65536, 64), (4096, 1024), (256, 16384)] {
        let (x, y) = (poly(len, bits, 1), poly(len, bits, 2));
        c.bench_function(&format!("linear/{len}/{bits}"), |bench| bench.iter(|| conv::linear(&x, &y)));
    }
    let (x, y) = (poly(1, 1 << 21, 1).get(0), poly(1, 1 << 20, 2).get(0));
    let text = bigint::to_decimal(&x).unwrap();
    c.bench_function("bigint/mul", |bench| bench.iter(|| bigint::mul(&x, &y)));
    c.bench_function("bigint/div_rem", |bench| bench.iter(|| bigint::div_rem(&x, &y)));
    c.bench_function("bigint/to_decimal", |bench| bench.iter(|| bigint::to_decimal(&x)));
    c.bench_function("bigint/parse", |bench| bench.iter(|| bigint::parse(&text)));
    c.final_summary();
}

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    let args: Vec<String> = std::env::args().collect();
    match args.get(1).map(String::as_str) {
        Some("methods") => methods(),
        Some("gcd") => gcd(),
        Some("forward") => forward(),
        Some("growth") => growth(),
        Some("memory") => memory(),
        Some("memory-case") => memory_case(&args[2], args[3].parse().unwrap(), args[4].parse().unwrap()),
        _ => criterion(),
    }
}
