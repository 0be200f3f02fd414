//! The options that say how to multiply.

use crate::failure::{Failure, tell};
use crate::number;
use exactmat::yagle::Parameters;
use exactmat::{BigUint, Job, Method, Options, Scheme};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

/// The options that every computation takes.
#[derive(clap::Args)]
pub struct Shared {
    /// Print the method, kernel, moduli, bound, memory and time to standard error
    #[arg(long)]
    explain: bool,

    /// Test the result by an independent route, which a wrong one passes with probability at most 2^-64
    #[arg(long)]
    check: bool,
}

impl Shared {
    pub fn apply(&self, options: Options) -> Options {
        let explain = self.explain;
        let options = options.check(self.check);
        if !explain && !self.check {
            return options;
        }
        options.explain(move |line| {
            if explain || line.starts_with("check:") {
                tell(line);
            }
        })
    }
}

#[derive(clap::Args)]
pub struct Cutoff {
    /// A forced scheme recurses until a dimension is at most N
    #[arg(long, value_name = "N", value_parser = number::integer::<NonZeroUsize>)]
    cutoff: Option<NonZeroUsize>,
}

impl Cutoff {
    pub fn apply(&self, options: Options) -> Options {
        match self.cutoff {
            Some(cutoff) => options.cutoff(cutoff.get()),
            None => options,
        }
    }
}

#[derive(clap::Args)]
pub struct How {
    #[arg(long, value_name = "NAME", help = method_help(Job::Product))]
    method: Option<Method>,

    /// Prove and run your own bilinear scheme: JSON with "shape" and the tables "u", "v" and "w"
    #[arg(long, value_name = "FILE", conflicts_with_all = ["method", "order", "blocks", "scale", "transform_modulus", "trace"])]
    scheme: Option<PathBuf>,

    #[command(flatten)]
    cutoff: Cutoff,

    #[command(flatten)]
    shared: Shared,

    #[command(flatten)]
    yagle: Option<Yagle>,
}

#[derive(clap::Args)]
struct Yagle {
    /// The order of the transform, or one for each level. Alone, it means one level on the entries themselves, or on blocks if those do not fit
    #[arg(long, value_name = "N", value_delimiter = ',', help_heading = YAGLE)]
    order: Vec<usize>,

    /// The blocks of each level, outermost first, such as 2,2,3 or 2x3x2
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = parse_blocks, conflicts_with = "cutoff", help_heading = YAGLE)]
    blocks: Vec<[usize; 3]>,

    /// The scale: a power of two, or at order 1 any number from 2 on
    #[arg(long, value_name = "S", value_parser = number::integer::<BigUint>, help_heading = YAGLE)]
    scale: Option<BigUint>,

    /// The modulus of the transform
    #[arg(long, value_name = "P", value_parser = number::integer::<BigUint>, help_heading = YAGLE)]
    transform_modulus: Option<BigUint>,

    /// Print every stage to standard error
    #[arg(long, help_heading = YAGLE)]
    trace: bool,
}

const YAGLE: &str = "Yagle's method";

impl How {
    pub fn apply(self, options: Options) -> Result<Options, Failure> {
        let method = self.method.unwrap_or(if self.yagle.is_some() { Method::Yagle } else { Method::Auto });
        let options = self.cutoff.apply(self.shared.apply(options)).method(method);
        if let Some(path) = self.scheme {
            return Ok(options.scheme(read_scheme(&path)?));
        }
        let Some(yagle) = self.yagle else { return Ok(options) };
        if method != Method::Yagle {
            let flags = "--order, --blocks, --scale, --transform-modulus and --trace";
            return Err(Failure::Refused(format!("{flags} belong to --method yagle, not {method}")));
        }
        let mut parameters = Parameters::new().orders(yagle.order).blocks(yagle.blocks);
        if let Some(scale) = yagle.scale {
            parameters = parameters.scale(scale);
        }
        if let Some(modulus) = yagle.transform_modulus {
            parameters = parameters.modulus(modulus);
        }
        Ok(if yagle.trace { options.trace(tell) } else { options }.yagle(parameters))
    }
}

/// The help of `--method`, from the library's list.
pub fn method_help(job: Job) -> String {
    format!("Force an algorithm: {}", method_names(job))
}

/// The names as in "auto, souriau or taylor". A scheme of the user's has a flag of its own.
pub fn method_names(job: Job) -> String {
    let names: Vec<String> =
        job.methods().filter(|&method| method != Method::Scheme).map(|method| method.to_string()).collect();
    let (last, others) = names.split_last().expect("every job has a method");
    format!("{} or {last}", others.join(", "))
}

pub fn read_scheme(path: &Path) -> Result<Scheme, Failure> {
    let refuse = |error: &dyn std::fmt::Display| Failure::Refused(format!("{}: {error}", path.display()));
    Scheme::from_json(&std::fs::read_to_string(path).map_err(|error| refuse(&error))?).map_err(|error| refuse(&error))
}

fn parse_blocks(text: &str) -> Result<[usize; 3], &'static str> {
    let counts: Option<Vec<usize>> = text.split('x').map(|count| count.parse().ok()).collect();
    match counts.as_deref() {
        Some(&[order]) => Ok([order; 3]),
        Some(&[rows, cols]) if rows == cols => Ok([rows; 3]),
        Some(&[rows, inner, cols]) => Ok([rows, inner, cols]),
        _ => Err("expected a number such as 2, or three such as 2x3x2"),
    }
}
