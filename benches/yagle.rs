//! The finder, the pseudo-transform and Yagle's method, with Criterion. One argument chooses a table of docs/yagle.md instead:
//!
//! - `table`: blocks and orders at one size;
//! - `sizes`: order 5 on 2×2 blocks at several sizes;
//! - `huge`: the least time that a transform modulo 2^K + 1 could take on matrices of huge entries.

use criterion::{BenchmarkId, Criterion};
use exactmat::yagle::Parameters;
use exactmat::{BigInt, IntMatrix, Method, Options, conv, matmul_with, modulus};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

fn operands(n: usize) -> (IntMatrix, IntMatrix) {
    (IntMatrix::random(n, n, 64, 1).unwrap(), IntMatrix::random(n, n, 64, 2).unwrap())
}

fn benches(c: &mut Criterion) {
    for (order, bits) in [(6, 12), (5, 280), (21, 100_000)] {
        c.bench_function(&format!("find/{order}/{bits}"), |bench| bench.iter(|| modulus::find(order, bits).unwrap()));
    }
    for (order, bits) in [(6, 12), (21, 300), (192, 63), (256, 4096)] {
        let (found, x) = (modulus::find(order, bits).unwrap(), IntMatrix::random(1, order, bits, 1).unwrap());
        let x: Vec<BigInt> = x.iter().collect();
        c.bench_function(&format!("pseudo_cyclic/{order}/{bits}"), |bench| {
            bench.iter(|| conv::pseudo_cyclic(&x, &x, &found))
        });
    }
    let mut group = c.benchmark_group("yagle");
    group.sample_size(10);
    for n in [64, 512] {
        let ((a, b), options) = (operands(n), Options::new().method(Method::Yagle));
        group.bench_function(BenchmarkId::from_parameter(n), |bench| bench.iter(|| matmul_with(&a, &b, &options)));
    }
}

fn time(a: &IntMatrix, b: &IntMatrix, options: &Options) -> Duration {
    let start = Instant::now();
    matmul_with(a, b, options).unwrap();
    start.elapsed()
}

fn sizes() {
    println!("| n | default route | order 5 on 2×2 blocks | ratio |\n|--:|--:|--:|--:|");
    let yagle = Options::new().yagle(Parameters::new().blocks([[2; 3]]).orders([5]));
    for (n, turns) in [(512, 15), (648, 15), (1024, 5), (2048, 3)] {
        let (a, b) = operands(n);
        let mut default = Duration::MAX;
        let mut forced = Duration::MAX;
        for _ in 0..turns {
            default = default.min(time(&a, &b, &Options::new()));
            forced = forced.min(time(&a, &b, &yagle));
        }
        println!("| {n} | {default:.1?} | {forced:.1?} | {:.2} |", forced.div_duration_f64(default));
    }
}

/// A transform of some length cuts each entry into half as many pieces. Its pointwise products are matrix products whose
/// entries hold a sum of products of pieces. Their time alone is a lower bound, since it leaves out every shift.
fn huge() {
    println!("| n | bits | default route | best length | its pointwise products alone |\n|--:|--:|--:|--:|--:|");
    for (n, bits) in [(8usize, 262144usize), (32, 16384), (64, 8192), (128, 4096), (128, 16384), (256, 16384)] {
        let product_time = |bits: usize| {
            let [a, b] = [1, 2].map(|seed| IntMatrix::random(n, n, bits, seed).unwrap());
            (0..3).map(|_| time(&a, &b, &Options::new())).min().unwrap()
        };
        let pointwise_time = |len: usize| {
            let sum_bits = 2 * bits.div_ceil(len / 2) + (n * len).ilog2() as usize;
            // With √2 as a root, the ring 2^K + 1 serves a length of 4K.
            product_time(sum_bits.next_multiple_of(len / 4)) * len as u32
        };
        let mut least = Duration::MAX;
        let mut best_len = 0;
        for len in (4..=11).map(|power| 1 << power) {
            let time = pointwise_time(len);
            if time < least {
                least = time;
                best_len = len;
            }
        }
        println!("| {n} | {bits} | {:.1?} | {best_len} | {least:.1?} |", product_time(bits));
    }
}

fn table() {
    const N: usize = 288;
    let cases: [(&[usize], usize); 12] = [
        (&[2], 10),
        (&[2], 6),
        (&[2], 5),
        (&[2], 4),
        (&[2], 1),
        (&[3], 21),
        (&[3], 17),
        (&[3], 11),
        (&[2, 2], 6),
        (&[2, 2], 5),
        (&[2, 3], 11),
        (&[2, 2, 2], 5),
    ];
    let (a, b) = operands(N);
    let best = |options: &Options| (0..5).map(|_| time(&a, &b, options)).min().unwrap();
    let default = best(&Options::new());
    println!(
        "| blocks | order | multiplications | of n³ | width, bits | time | of the default's |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    println!("| the default route | | | | | {default:.1?} | 1 |");
    for (blocks, order) in cases {
        let options = Options::new().yagle(Parameters::new().blocks(blocks.iter().map(|&n| [n; 3])).orders([order]));
        let lines = Arc::new(Mutex::new(Vec::new()));
        let heard = Arc::clone(&lines);
        matmul_with(&a, &b, &options.clone().explain(move |line| heard.lock().unwrap().push(line.to_owned()))).unwrap();
        let figure = |name: &str| -> f64 {
            lines
                .lock()
                .unwrap()
                .iter()
                .find_map(|line| line.strip_prefix(name)?.split(' ').next()?.parse().ok())
                .unwrap()
        };
        let (count, width, time) = (figure("multiplications: "), figure("width: "), best(&options));
        let blocks = blocks.iter().map(|n| format!("{n}×{n}")).collect::<Vec<_>>().join(", ");
        let (share, ratio) = (count / N.pow(3) as f64, time.div_duration_f64(default));
        println!("| {blocks} | {order} | {count} | {share:.2} | {width} | {time:.1?} | {ratio:.1} |");
    }
}

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    match std::env::args().nth(1).as_deref() {
        Some("table") => table(),
        Some("sizes") => sizes(),
        Some("huge") => huge(),
        _ => {
            let mut criterion = Criterion::default().configure_from_args();
            benches(&mut criterion);
            criterion.final_summary();
        }
    }
}
