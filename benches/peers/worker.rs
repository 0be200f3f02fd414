//! exactmat as a contestant. `contest.py` describes the protocol.

mod residues;
mod serve;
mod stacks;

use exactmat::conv::{self, Wrap};
use exactmat::{BigInt, BigRational, IntMatrix, IntPoly, Method, Options, Plan, RatMatrix, bigint, io, matmul_with};
use serve::{Job, Residues, digest_of_integers, digest_of_words, repeat, seconds};
use std::hint::black_box;

/// A product by one of the planner's routes. It pays for planning, as a forced method does.
struct Forced {
    a: IntMatrix,
    b: IntMatrix,
    route: usize,
}

impl Forced {
    /// Routes expected to take this many times the planner's choice are not tried.
    const HOPELESS: u32 = 5;

    fn fastest(a: IntMatrix, b: IntMatrix) -> Self {
        let plans = Plan::all(&a, &b, &Options::new()).unwrap();
        let tried = plans.iter().take_while(|plan| plan.estimated_time() <= Self::HOPELESS * plans[0].estimated_time());
        let time = |plan: &Plan| {
            let once = || seconds(1, || drop(plan.run()));
            let first = once();
            (0..(1e-2 / first).min(50.0) as usize).map(|_| once()).fold(first, f64::min)
        };
        let route = tried.map(time).enumerate().min_by(|x, y| x.1.total_cmp(&y.1)).unwrap().0;
        Self { a, b, route }
    }

    fn plan(&self) -> Plan<'_> {
        Plan::all(&self.a, &self.b, &Options::new()).unwrap().swap_remove(self.route)
    }
}

impl Job for Forced {
    fn time(&mut self, repeats: u64) -> f64 {
        let plan = self.plan();
        seconds(repeats, || drop(black_box((Plan::new(&self.a, &self.b, &Options::new()), plan.run()))))
    }

    fn digest(&self) -> u64 {
        digest_of_integers(self.plan().run().unwrap().iter().collect())
    }
}

fn job<T: 'static>(work: impl Fn() -> T + 'static, read: impl Fn(&T) -> Vec<BigInt> + 'static) -> Box<dyn Job> {
    repeat(work, move |result| digest_of_integers(read(result)))
}

/// Lists each number as `contest.py` says.
fn terms<T: Into<BigRational>>(numbers: impl IntoIterator<Item = T>) -> Vec<BigInt> {
    numbers.into_iter().map(Into::into).map(|x| x.numer() + 3 * x.denom()).collect()
}

/// A job of `jobs.py`. A modulus of 0 stands for none.
fn load_rows(name: &str, exponent: usize, modulus: &BigInt, path: &str) -> Option<Box<dyn Job>> {
    macro_rules! entries {
        ($matrix:expr) => {
            terms((0..$matrix.nrows()).flat_map(|i| (0..$matrix.ncols()).map(move |j| $matrix.get(i, j))))
        };
    }
    macro_rules! on_matrices {
        ($a:expr, $b:expr) => {{
            let a = $a;
            let b = $b;
            Some(match name {
                "mul" => job(move || &a * &b, |c| entries!(c)),
                "pow" => job(move || a.pow(exponent).unwrap(), |c| entries!(c)),
                "det" => job(move || a.det().unwrap(), |det| terms([det.clone()])),
                "adj" => job(move || a.adjugate().unwrap(), |c| entries!(c)),
                "inv" => job(move || a.inverse().unwrap(), |c| entries!(c)),
                "solve" => job(move || a.solve(&b).unwrap().x, |x| entries!(x)),
                "rref" => job(move || a.rref().unwrap().matrix, |c| entries!(c)),
                "rank" => job(move || a.rank().unwrap(), |&rank| vec![rank.into()]),
                "kernel" => job(move || a.kernel().unwrap(), |kernel| vec![kernel.ncols().into()]),
                "charpoly" => job(move || a.charpoly().unwrap(), |p| terms(p.iter().map(|k| k.clone()))),
                _ => return None,
            })
        }};
    }
    let reader = io::Reader::new(&Options::new()).header(false).labels(false);
    let a: RatMatrix = reader.load(format!("{path}.a")).unwrap();
    let b: RatMatrix =
        if matches!(name, "mul" | "solve") { reader.load(format!("{path}.b")).unwrap() } else { a.clone() };
    match (a.as_integers(), b.as_integers()) {
        _ if *modulus != BigInt::ZERO => on_matrices!(a.modulo(modulus).unwrap(), b.modulo(modulus).unwrap()),
        (Some(a), Some(b)) => on_matrices!(a.clone(), b.clone()),
        _ => on_matrices!(a, b),
    }
}

/// For a product, it leaves the text of the plan in `plan`.
fn load(words: &[&str], plan: &mut String) -> Option<Box<dyn Job>> {
    let [m, k, n, size] = [1, 2, 3, 4].map(|at| words[at].parse::<usize>().unwrap());
    if words[0].starts_with("listed") {
        let read = |suffix| io::load::<RatMatrix>(format!("{}.{suffix}", words[6]), &Options::new()).unwrap();
        let (a, b) = (read("a"), (size == 0).then(|| read("b")));
        let work = move || b.as_ref().map_or_else(|| a.pow(size).unwrap(), |b| &a * b);
        return (words[0] == "listed").then(|| job(work, |c| c.iter().map(|x| x.numer() + 3 * x.denom()).collect()));
    }
    if let Some(name) = words[0].strip_prefix("rows:") {
        return load_rows(name, size, &words[5].parse().unwrap(), words[6]);
    }
    if let Some(name) = words[0].strip_prefix("residues:") {
        return residues::load_words(name, [m, k, n], words[5].parse().unwrap(), words[6]);
    }
    if let Some(name) = words[0].strip_prefix("stack:") {
        return Some(stacks::load(name, m, k, words[5].parse().unwrap(), words[6]));
    }
    if let Some(name) = words[0].strip_prefix("bits:") {
        return residues::load_bits(name, [m, k, n], words[6]);
    }
    if let Some(kind) = words[0].strip_prefix("words:") {
        let Residues { left, right, modulus } = Residues::read(words);
        let digest = |product: &Vec<u64>| digest_of_words(product);
        return Some(match kind {
            "linear" => repeat(move || conv::linear_mod(&left, &right, modulus).unwrap(), digest),
            _ => repeat(move || conv::negacyclic_mod(&left, &right, m, modulus).unwrap(), digest),
        });
    }
    let bytes = std::fs::read(words[6]).unwrap();
    let mut x: Vec<BigInt> = bytes.chunks(size).map(BigInt::from_signed_bytes_le).collect();
    let y = x.split_off(m * k);
    let matrices = move |x: &[BigInt], y: &[BigInt]| {
        (IntMatrix::from_slice(m, k, x).unwrap(), IntMatrix::from_slice(k, n, y).unwrap())
    };
    Some(match words[0] {
        "mul" => {
            let (a, b) = matrices(&x, &y);
            *plan = format!("{:?}", Plan::new(&a, &b, &Options::new()).unwrap());
            job(move || black_box(&a) * &b, |c| c.iter().collect())
        }
        "mul-routes" => {
            let (a, b) = matrices(&x, &y);
            Box::new(Forced::fastest(a, b))
        }
        "mul-yagle" => {
            let ((a, b), options) = (matrices(&x, &y), Options::new().method(Method::Yagle));
            job(move || matmul_with(&a, &b, &options).unwrap(), |c| c.iter().collect())
        }
        "mul-bigint" => {
            let work = move || {
                let (a, b) = matrices(&x, &y);
                (a * b).to_vec::<BigInt>().unwrap()
            };
            job(work, Vec::clone)
        }
        "conv" | "conv-shift" => {
            let (x, y) = (IntPoly::from_slice(&x).unwrap(), IntPoly::from_slice(&y).unwrap());
            let options = Options::new().method(if words[0] == "conv" { Method::Auto } else { Method::Shift });
            job(move || conv::convolve(&x, &y, Wrap::Linear, &options).unwrap(), |z| z.iter().collect())
        }
        "conv-bigint" => job(move || conv::linear(&x, &y).unwrap().to_vec::<BigInt>().unwrap(), Vec::clone),
        "det" => {
            let a = matrices(&x, &y).0;
            job(move || a.det().unwrap(), |z| vec![z.clone()])
        }
        "charpoly" => {
            let a = matrices(&x, &y).0;
            job(move || a.charpoly().unwrap(), |p| p.iter().collect())
        }
        "inverse" => {
            let a = matrices(&x, &y).0;
            let det = a.det().unwrap();
            job(move || a.inverse().unwrap(), move |c| c.iter().map(|x| x.numer() * (&det / x.denom())).collect())
        }
        name if name.starts_with("exp:") => {
            let [digits, shift] = [1, 2].map(|at| name.split(':').nth(at).unwrap().parse::<usize>().unwrap());
            let a = RatMatrix::from(matrices(&x, &y).0).scale(0.5f64.powi(shift as i32)).unwrap();
            let leading = |text: String| {
                text.split('e').next().unwrap().replace('.', "").trim_end_matches('0').parse().unwrap_or_default()
            };
            job(move || a.exp(digits).unwrap(), move |e| e.iter().map(|x| leading(x.to_decimal(15).unwrap())).collect())
        }
        "integer" => job(move || bigint::mul(&x[0], &y[0]).unwrap(), |z| vec![z.clone()]),
        "print" => job(move || bigint::to_decimal(&x[0]).unwrap(), |text| text.bytes().map(BigInt::from).collect()),
        "parse" => {
            let text = x[0].to_string();
            job(move || bigint::parse(&text).unwrap(), |z| vec![z.clone()])
        }
        _ => return None,
    })
}

fn main() {
    serve::serve(concat!("exactmat ", env!("CARGO_PKG_VERSION")), load);
}
