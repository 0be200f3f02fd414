//! Watching and cancelling.

use exactmat::{ErrorKind, IntMatrix, IntPoly, Options, Progress, RatMatrix, Result, conv, matmul};
use std::time::Duration;

/// Wherever the cancellation falls, a job gives its whole answer or the error, and later work is unharmed.
#[test]
fn cancelled_at_any_moment() {
    let (a, small) = (IntMatrix::random(70, 70, 200, 1).unwrap(), IntMatrix::random(8, 8, 4, 2).unwrap());
    let (p, positive) = (IntPoly::from_fn(30_000, |i| i * i), RatMatrix::from(&small * &small.transpose()));
    let jobs: [&(dyn Fn() -> Result<String> + Sync); 9] = [
        &|| Ok(matmul(&a, &a)?.get(3, 4).to_string()),
        &|| Ok(a.det()?.to_string()),
        &|| Ok(a.view(..20, ..20)?.to_matrix().inverse()?.to_string()),
        &|| Ok(format!("{:?}", a.view(..30, ..30)?.to_matrix().charpoly()?)),
        &|| Ok(a.modulo(1_000_003u64 * 1_000_003)?.transpose().pow(1000)?.to_string()),
        &|| Ok(conv::linear(&p, &p)?.get(777).to_string()),
        &|| Ok(format!("{:?}", positive.eig_with(30, &Options::new())?)),
        &|| Ok(positive.exp_with(1, 300, &Options::new())?.get(0, 0).to_string()),
        &|| Ok(positive.log_with(50, &Options::new())?.get(0, 0).to_string()),
    ];
    for job in jobs {
        let expected = job().unwrap();
        for micros in (0..12).map(|step| 10 << step) {
            let progress = Progress::new();
            let outcome = std::thread::scope(|scope| {
                scope.spawn(|| {
                    std::thread::sleep(Duration::from_micros(micros));
                    progress.cancel();
                });
                progress.run(job)
            });
            assert!(outcome.map_or_else(|error| error.kind() == ErrorKind::Cancelled, |answer| answer == expected));
        }
        assert_eq!(job().unwrap(), expected);
    }
}

#[test]
fn functions_stop_but_operators_finish() {
    let (a, progress) = (IntMatrix::random(200, 200, 64, 1).unwrap(), Progress::new());
    let (expected, mut seen) = (&a * &a, None);
    progress.cancel();
    let outcome: Result<()> = progress.run(|| {
        seen = Some((matmul(&a, &a).map_err(|error| error.kind()), &a * &a));
        Ok(())
    });
    assert_eq!(
        (outcome.unwrap_err().kind(), seen),
        (ErrorKind::Cancelled, Some((Err(ErrorKind::Cancelled), expected)))
    );
}
