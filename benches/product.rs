//! The product, by size and width, and the conversions around it.

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use exactmat::{BigInt, IntMatrix, Options, Plan};

fn operands(m: usize, k: usize, n: usize, bits: usize) -> (IntMatrix, IntMatrix) {
    (IntMatrix::random(m, k, bits, 1).unwrap(), IntMatrix::random(k, n, bits, 2).unwrap())
}

fn products(c: &mut Criterion) {
    let square = [(4, 32), (16, 32), (64, 8), (64, 64), (256, 256), (256, 1024), (1024, 8), (1024, 64)];
    let thin = [(1000, 1000, 1, 64), (1, 1000, 1000, 16), (3, 100_000, 3, 64), (1000, 1, 1000, 64)];
    let mut group = c.benchmark_group("product");
    group.sample_size(20);
    for (m, k, n, bits) in square.map(|(n, bits)| (n, n, n, bits)).into_iter().chain(thin) {
        let (a, b) = operands(m, k, n, bits);
        group.bench_function(BenchmarkId::new(format!("{m}x{k}x{n}"), bits), |bench| bench.iter(|| &a * &b));
    }
}

fn overheads(c: &mut Criterion) {
    let (a, b) = operands(32, 32, 32, 100);
    let entries: Vec<BigInt> = a.iter().collect();
    c.bench_function("plan", |bench| bench.iter(|| Plan::new(&a, &b, &Options::new()).unwrap()));
    c.bench_function("1024 entries from BigInt", |bench| {
        bench.iter(|| IntMatrix::from_slice(32, 32, &entries).unwrap())
    });
    c.bench_function("1024 entries to BigInt", |bench| bench.iter(|| a.to_vec::<BigInt>().unwrap()));
}

criterion_group!(benches, products, overheads);
criterion_main!(benches);
