//! The `tables` command: regenerates the tables of factors and moduli from nothing.

use clap::Parser;
use exactmat::modulus::Tables;
use indicatif::{ProgressBar, ProgressStyle};
use std::path::PathBuf;
use std::process::ExitCode;

/// Factor 2^n ± 1, and write factors.tsv and moduli.tsv
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 done; 1 --check found a difference; 2 bad usage, or a file that cannot be used."
)]
struct Cli {
    /// The largest n
    #[arg(long, value_name = "N", default_value_t = 256)]
    max: usize,

    /// The folder of the tables
    #[arg(long, value_name = "DIR", default_value = "tables")]
    out: PathBuf,

    /// Compare with the tables in the folder, and write nothing
    #[arg(long)]
    check: bool,

    /// The budget: look for factors of up to about D digits, and mark what is left as composite
    #[arg(long, value_name = "D", default_value_t = 30)]
    digits: u32,
}

fn main() -> ExitCode {
    run(&Cli::parse()).unwrap_or_else(|message| {
        eprintln!("tables: {message}");
        ExitCode::from(2)
    })
}

fn run(cli: &Cli) -> Result<ExitCode, String> {
    let paths = ["factors.tsv", "moduli.tsv"].map(|name| cli.out.join(name));
    // Files are tried first, so that a wrong folder costs no factoring.
    let read = |path: &PathBuf| std::fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()));
    let stored = if cli.check {
        Some([read(&paths[0])?, read(&paths[1])?])
    } else {
        std::fs::create_dir_all(&cli.out).map_err(|error| format!("{}: {error}", cli.out.display()))?;
        None
    };
    let tables = generate(cli).map_err(|error| error.to_string())?;
    if tables.composites > 0 {
        eprintln!("{} factors are marked composite; a larger --digits may split them", tables.composites);
    }
    let mut status = ExitCode::SUCCESS;
    for (at, (path, text)) in paths.iter().zip([tables.factors, tables.moduli]).enumerate() {
        match &stored {
            Some(stored) if stored[at] == text => eprintln!("{} is up to date", path.display()),
            Some(stored) => {
                let same = stored[at].split_inclusive('\n').zip(text.split_inclusive('\n')).take_while(|(x, y)| x == y);
                eprintln!("{} differs from line {} on", path.display(), same.count() + 1);
                status = ExitCode::FAILURE;
            }
            None => {
                exactmat::io::replace_file(path, |file| file.write_all(text.as_bytes()))
                    .map_err(|error| error.to_string())?;
                eprintln!("wrote {}", path.display());
            }
        }
    }
    Ok(status)
}

/// Shows a bar on a terminal, and a line for each tenth elsewhere.
fn generate(cli: &Cli) -> exactmat::Result<Tables> {
    let style = ProgressStyle::with_template("{wide_bar} {pos} of {len} parts factored, {elapsed}");
    let bar = ProgressBar::no_length().with_style(style.expect("the template is valid"));
    bar.enable_steady_tick(std::time::Duration::from_millis(500));
    let tables = Tables::generate(cli.max, cli.digits, |done, all| {
        bar.set_length(all as u64);
        bar.set_position(done as u64);
        if bar.is_hidden() && 10 * done / all > 10 * (done - 1) / all {
            eprintln!("{done} of {all} parts factored");
        }
    });
    bar.finish_and_clear();
    tables
}
