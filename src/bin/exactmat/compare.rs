//! The `compare` command: every method on one product, side by side.

use crate::failure::Failure;
use exactmat::{Counts, IntMatrix, Method, Options, Plan};
use std::io::Write;
use std::time::{Duration, Instant};

/// A method that ran.
pub struct Run {
    pub counts: Counts,
    pub time: Duration,
    pub memory: u64,
}

/// A method, with its run or the reason that it was skipped.
pub type Row = (Method, Result<Run, String>);

const METHODS: [Method; 11] = {
    use Method::*;
    [Auto, Classical, Multimodular, Transform, Yagle, Recursive, Strassen, Winograd, Laderman, Bini, JiangWu]
};

/// Runs what fits, and fails unless all agree. `own` are the options of the user's scheme, if there is one.
pub fn run(
    a: &IntMatrix,
    b: &IntMatrix,
    options: &Options,
    own: Option<Options>,
    patience: f64,
) -> Result<Vec<Row>, Failure> {
    let expected = Plan::new(a, b, options)?.run()?;
    let entrants = METHODS
        .map(|method| (method, options.clone().method(method)))
        .into_iter()
        .chain(own.map(|own| (Method::Scheme, own)));
    let row = |(method, options): (Method, Options)| {
        let plan = match Plan::new(a, b, &options) {
            Err(error) => return Ok((method, Err(error.to_string()))),
            Ok(plan) if method != Method::Auto && plan.estimated_time().as_secs_f64() > patience => {
                return Ok((
                    method,
                    Err(format!("would take about {:.1?}, over --max-seconds {patience}", plan.estimated_time())),
                ));
            }
            Ok(plan) => plan,
        };
        let start = Instant::now();
        let (product, counts) = plan.run_counted()?;
        let mut time = start.elapsed();
        if product != expected {
            return Err(Failure::No(format!("{method} and the default disagree")));
        }
        // A short run is mostly the building of tables, so it is repeated.
        while start.elapsed() < Duration::from_millis(20) {
            let again = Instant::now();
            plan.run()?;
            time = time.min(again.elapsed());
        }
        Ok((method, Ok(Run { counts, time, memory: plan.memory() })))
    };
    entrants.map(row).collect()
}

pub fn write_table(sink: &mut dyn Write, rows: &[Row]) -> std::io::Result<()> {
    writeln!(
        sink,
        "{:<12} {:>16} {:>12} {:>10} {:>14}",
        "method", "multiplications", "widest, bits", "time", "memory, bytes"
    )?;
    rows.iter().try_for_each(|(method, run)| match run {
        Ok(Run { counts, time, memory }) => writeln!(
            sink,
            "{method:<12} {:>16} {:>12} {time:>10.1?} {memory:>14}",
            counts.multiplications, counts.width
        ),
        Err(reason) => writeln!(sink, "{method:<12} skipped: {reason}"),
    })
}

pub fn write_json(sink: &mut dyn Write, rows: &[Row]) -> std::io::Result<()> {
    let object = |(method, run): &Row| match run {
        Ok(Run { counts, time, memory }) => serde_json::json!({
            "method": method.to_string(),
            "multiplications": counts.multiplications,
            "widest_bits": counts.width,
            "seconds": time.as_secs_f64(),
            "memory_bytes": memory,
        }),
        Err(reason) => serde_json::json!({ "method": method.to_string(), "skipped": reason }),
    };
    writeln!(sink, "{:#}", rows.iter().map(object).collect::<serde_json::Value>())
}
