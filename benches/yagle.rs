//! The finder, the pseudo-transform and Yagle's method. With the argument `table`, the table of docs/yagle.md.

use criterion::{BenchmarkId, Criterion};
use exactmat::yagle::Parameters;
use exactmat::{BigInt, IntMatrix, Method, Options, conv, matmul_with, modulus};
use std::sync::{Arc, Mutex};
use std::time::Instant;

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
    let best = |options: &Options| {
        let time = |_| {
            let start = Instant::now();
            matmul_with(&a, &b, options).unwrap();
            start.elapsed()
        };
        (0..5).map(time).min().unwrap()
    };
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
    if std::env::args().any(|arg| arg == "table") {
        return table();
    }
    let mut criterion = Criterion::default().configure_from_args();
    benches(&mut criterion);
    criterion.final_summary();
}
