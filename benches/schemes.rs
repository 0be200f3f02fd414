//! The forced schemes beside the default, and where Strassen–Winograd overtakes the classical product of residues.
//!
//! `cargo bench --bench schemes` prints both. With a path after `--`, it draws the second there.

use exactmat::{IntMatrix, Method, Options, Plan};
use std::fmt::Write;
use std::time::Instant;

const SIZES: [usize; 5] = [128, 256, 512, 1024, 2048];
const WIDTHS: [(usize, &str); 3] = [(32, "#2b6cb0"), (64, "#c05621"), (192, "#2f855a")];

/// The best time of each, taking turns.
fn race(plans: &[&Plan], turns: usize) -> Vec<f64> {
    let mut best = vec![f64::INFINITY; plans.len()];
    for at in (0..turns * plans.len()).map(|turn| turn % plans.len()) {
        let start = Instant::now();
        plans[at].run().unwrap();
        best[at] = best[at].min(start.elapsed().as_secs_f64());
    }
    best
}

/// The time with no level over that with the planner's best choice of one or more.
fn gain(n: usize, bits: usize) -> f64 {
    let (a, b) = (IntMatrix::random(n, n, bits, 1).unwrap(), IntMatrix::random(n, n, bits, 2).unwrap());
    let plans = Plan::all(&a, &b, &Options::new().method(Method::Multimodular)).unwrap();
    let first = |classical| plans.iter().find(|plan| plan.to_string().contains("levels: 0") == classical).unwrap();
    let times = race(&[first(true), first(false)], (2048 / n * 2).min(12));
    times[0] / times[1]
}

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    let (a, b) = (IntMatrix::random(1024, 1024, 64, 1).unwrap(), IntMatrix::random(1024, 1024, 64, 2).unwrap());
    let methods = [Method::Auto, Method::Strassen, Method::Winograd];
    let plans = methods.map(|method| Plan::new(&a, &b, &Options::new().method(method)).unwrap());
    let times = race(&plans.each_ref(), 8);
    for (method, time) in methods.iter().zip(&times) {
        println!("n = 1024, 64 bits, {method}: {:.1} ms, {:.2} of the default", 1e3 * time, time / times[0]);
    }

    let (x, y) = (|at: usize| 70 + 110 * at, |gain: f64| 160.0 - 400.0 * (gain - 1.0).clamp(-0.3, 0.3));
    let mut svg = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 620 330" font-family="sans-serif" font-size="12">
<rect width="100%" height="100%" fill="white"/>
<text x="290" y="20" text-anchor="middle">Classical time over Strassen–Winograd time, by n: above 1, the scheme wins</text>
"#
    .to_owned();
    for tick in [0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3] {
        let (y, colour) = (y(tick), if tick == 1.0 { "#333" } else { "#ddd" });
        writeln!(
            svg,
            r#"<path d="M60 {y:.0}H520" stroke="{colour}"/><text x="30" y="{:.0}">{tick:.1}</text>"#,
            y + 4.0
        )
        .unwrap();
    }
    for (at, n) in SIZES.iter().enumerate() {
        writeln!(svg, r#"<text x="{}" y="305" text-anchor="middle">{n}</text>"#, x(at)).unwrap();
    }
    for (line, (bits, colour)) in WIDTHS.into_iter().enumerate() {
        let gains = SIZES.map(|n| gain(n, bits));
        println!("{bits} bits: {gains:.2?} at n = {SIZES:?}");
        let points: Vec<String> =
            gains.iter().enumerate().map(|(at, &gain)| format!("{},{:.1}", x(at), y(gain))).collect();
        writeln!(svg, r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="2"/>"#, points.join(" "))
            .unwrap();
        writeln!(svg, r#"<text x="535" y="{}" fill="{colour}">{bits} bits</text>"#, 60 + 18 * line).unwrap();
    }
    if let Some(path) = std::env::args().skip(1).find(|arg| arg.ends_with(".svg")) {
        std::fs::write(path, svg + "</svg>\n").unwrap();
    }
}
