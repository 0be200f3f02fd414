//! What a second thread and a prepared operand gain, and the peak memory of a large product. `cargo bench --bench scaling`
//!
//! With the argument `conv` or `residues`, it times only the threads of those jobs.

use exactmat::{IntMatrix, IntPoly, Prepared, conv};
use std::process::Command;
use std::time::Instant;

fn operands(n: usize, bits: usize) -> (IntMatrix, IntMatrix) {
    (IntMatrix::random(n, n, bits, 1).unwrap(), IntMatrix::random(n, n, bits, 2).unwrap())
}

/// The best times on one thread and on two, taking turns.
fn threads(label: &str, work: impl Fn() + Sync) {
    let pools = [1, 2].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    let mut best = [f64::INFINITY; 2];
    for _ in 0..12 {
        for (pool, best) in pools.iter().zip(&mut best) {
            let start = Instant::now();
            pool.install(&work);
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    println!(
        "{label}: {:.1} ms on one thread, {:.1} ms on two, {:.2} times",
        1e3 * best[0],
        1e3 * best[1],
        best[0] / best[1]
    );
}

/// In a process of its own, on Linux.
fn peak_memory(n: usize) {
    let (a, b) = operands(n, 64);
    let data = (n * n * (16 + 8 * (a * b).bits().div_ceil(64))) as f64 / 1e6;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let Some(line) = status.lines().find(|line| line.starts_with("VmHWM:")) else { return };
    let peak = line.split_whitespace().nth(1).unwrap().parse::<f64>().unwrap() * 1024.0 / 1e6;
    println!("n = {n}, 64 bits: peak {peak:.0} MB, {:.2} times the {data:.0} MB of operands and result", peak / data);
}

/// A prepared operand against an unprepared one, on one thread.
fn prepared() {
    let (a, b) = (operands(1024, 64).0, IntMatrix::random(1024, 16, 64, 2).unwrap());
    let (prepared, pool) = (Prepared::new(a.clone()), rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap());
    let mut best = [f64::INFINITY; 2];
    for turn in 0..60 {
        let start = Instant::now();
        pool.install(|| if turn % 2 == 0 { &a * &b } else { prepared.matmul(&b).unwrap() });
        best[turn % 2] = best[turn % 2].min(1e3 * start.elapsed().as_secs_f64());
    }
    println!(
        "n = 1024, 64 bits, 16 columns: {:.2} ms, prepared {:.2} ms, {:.2} times",
        best[0],
        best[1],
        best[0] / best[1]
    );
}

fn convolutions() {
    for power in [18, 22] {
        let [x, y] = [1, 2].map(|seed| IntPoly::try_from(IntMatrix::random(1, 1 << power, 64, seed).unwrap()).unwrap());
        for modulus in [998244353, 1_000_000_007, 0xffff_ffff_0000_0001] {
            let [x, y] = [&x, &y].map(|poly| poly.as_row().modulo(modulus).unwrap().lift().unwrap().to_vec().unwrap());
            threads(&format!("2^{power} terms modulo {modulus}"), || drop(conv::linear_mod(&x, &y, modulus)));
        }
        threads(&format!("2^{power} terms of 64 bits"), || drop(conv::linear(&x, &y)));
    }
}

fn residues() {
    for modulus in [251, 998244353, (1_u64 << 62) - 57] {
        let (a, b) = operands(1000, 64);
        let [a, b] = [a, b].map(|matrix| matrix.modulo(modulus).unwrap());
        threads(&format!("product, n = 1000 modulo {modulus}"), || drop(a.matmul(&b)));
        threads(&format!("det, n = 1000 modulo {modulus}"), || drop(a.det()));
        threads(&format!("inverse, n = 1000 modulo {modulus}"), || drop(a.inverse()));
        threads(&format!("charpoly, n = 1000 modulo {modulus}"), || drop(a.charpoly()));
    }
    for n in [1000, 8192] {
        let (a, b) = operands(n, 1);
        let [a, b] = [a, b].map(|matrix| matrix.modulo(2).unwrap());
        threads(&format!("product, n = {n} modulo 2"), || drop(a.matmul(&b)));
        threads(&format!("rank, n = {n} modulo 2"), || drop(a.rank()));
    }
}

fn main() {
    if let Some(n) = std::env::args().find_map(|arg| arg.strip_prefix("--peak=")?.parse().ok()) {
        return peak_memory(n);
    }
    let is_asked = |name: &str| std::env::args().any(|arg| arg == name);
    if is_asked("conv") {
        return convolutions();
    }
    if is_asked("residues") {
        return residues();
    }
    convolutions();
    residues();
    for (n, bits) in [(1024, 8), (1024, 64), (256, 1024)] {
        let (a, b) = operands(n, bits);
        threads(&format!("n = {n}, {bits} bits"), || drop(&a * &b));
    }
    let square = |n, bits| operands(n, bits).0;
    let (tall, wide, dense, small) = (square(500, 8), square(200, 256), square(400, 8), square(250, 8));
    threads("det, n = 500, 8 bits", || drop(tall.det()));
    threads("det, n = 200, 256 bits", || drop(wide.det()));
    threads("charpoly, n = 400, 8 bits", || drop(dense.charpoly()));
    threads("inverse, n = 250, 8 bits", || drop(small.inverse()));
    prepared();
    for n in [1024, 4096] {
        assert!(Command::new(std::env::current_exe().unwrap()).arg(format!("--peak={n}")).status().unwrap().success());
    }
}
