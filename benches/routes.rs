//! Times every route of a product beside the cost model's estimate. The constants in `src/matmul/cost.rs` come from it.
//!
//! `cargo bench --bench routes [-- MxKxN:BITS[:BITS]…]`

use exactmat::{IntMatrix, Options, Plan};
use std::time::{Duration, Instant};

const CASES: &str = "4x4x4:32 16x16x16:32 16x16x16:64 24x24x24:8 32x32x32:64 64x64x64:8 64x64x64:64 8x8x8:1024 \
    16x16x16:200 64x64x64:1024 256x256x256:8 256x256x256:16 256x256x256:32 256x256x256:150 256x256x256:1024 \
    256x256x256:8:500 1024x1024x1024:8 1024x1024x1024:64 1000x1000x1:8 1000x1000x1:64 1x1000x1000:30 300x300x1:1000 \
    1000x1x1000:64 500x4x500:200 3x100000x3:64 20x20000x20:16";

/// Routes expected to take this many times the best are not run.
const HOPELESS: u32 = 4;

fn best_time(plan: &Plan) -> Duration {
    let (start, mut best, mut runs) = (Instant::now(), Duration::MAX, 0);
    while runs < 3 || start.elapsed() < Duration::from_millis(60) {
        let before = Instant::now();
        let product = plan.run().unwrap();
        best = best.min(before.elapsed());
        drop(product);
        runs += 1;
    }
    best
}

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    let asked: Vec<String> = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    let cases = if asked.is_empty() { CASES.to_owned() } else { asked.join(" ") };
    for case in cases.split_whitespace() {
        let numbers: Vec<usize> = case.split(['x', ':']).map(|number| number.parse().expect("MxKxN:BITS")).collect();
        let a = IntMatrix::random(numbers[0], numbers[1], numbers[3], 1).unwrap();
        let b = IntMatrix::random(numbers[1], numbers[2], numbers[numbers.len() - 1], 2).unwrap();
        let plans = Plan::all(&a, &b, &Options::new()).unwrap();
        println!("{case}");
        for plan in plans.iter().filter(|plan| plan.estimated_time() <= HOPELESS * plans[0].estimated_time()).take(7) {
            let (measured, estimated, text) = (best_time(plan), plan.estimated_time(), plan.to_string());
            let general = ["product", "method", "bound", "threads", "memory", "blocks", "moduli: none"];
            let own = text.lines().filter(|line| !general.iter().any(|name| line.starts_with(name)));
            let route: Vec<&str> = own.filter_map(|line| Some(line.split_once(": ")?.1)).collect();
            println!(
                "  {measured:>9.2?} {:5.2} of the estimate  {}",
                measured.div_duration_f64(estimated),
                route.join("; ")
            );
        }
    }
}
