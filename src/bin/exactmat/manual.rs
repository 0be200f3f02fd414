//! The examples of `--help`, shell completions, and the man page.

use crate::args::Cli;
use clap::{Command, CommandFactory};
use std::io::Write;

const INTRODUCTION: &str = "\
An operand is a path, - for standard input, or a literal such as '[[2,4],[3,5]]'. A file's format is told from its \
content. Entries are integers, fractions, decimals or complex numbers, such as 7, -2/3, 0.1 or 3+4i.";

const STATUS: &str = "\
Exit status: 0 done; 1 the mathematics says no; 2 bad usage, bad input, or a limit.
EXACTMAT_ISA=portable|avx2|avx512|neon caps the instruction set.";

/// In an order in which they can be run. Those that are marked stand in the main help too.
const EXAMPLES: [(bool, &str); 41] = [
    (true, "random 100 100 --bits 64 -o a.mtx"),
    (true, "mul '[[2,4],[3,5]]' '[[9,8],[7,6]]'"),
    (true, "mul a.mtx a.mtx -o c.csv --explain"),
    (true, "verify a.mtx a.mtx c.csv"),
    (true, "convert c.csv -o c.json.gz"),
    (false, "convert '[1/2, 3; 4, 5]' --to latex"),
    (true, "pow '[[1,1],[1,0]]' 1000000000000 --mod 1000000007"),
    (false, "pow '[[2,1],[1,2]]' 2/3 --digits 30"),
    (false, "pow '[[0.9,0.1],[0.2,0.8]]' 10^12 --digits 10"),
    (false, "transpose '[[1,2,3]]'"),
    (false, "add '[[1,2]]' '[[1/2,i]]'"),
    (false, "sub '[[1,2]]' '[[3,3]]' --mod 7"),
    (false, "compare '[[2,4],[3,5]]' '[[9,8],[7,6]]' --plot methods.svg"),
    (false, "det '[[2,4],[3,5]]'"),
    (false, "det a.mtx --mod 1000000007"),
    (false, "rank '[[1,2],[2,4]]'"),
    (false, "inv '[[2,4],[3,5]]'"),
    (false, "inv '[[2,4],[3,5]]' --mod 9"),
    (false, "adj '[[1,2],[2,4]]'"),
    (false, "kernel '[[1,2],[2,4]]'"),
    (false, "rref '[[1,2,3],[2,4,7]]' --pivots"),
    (false, "rref '[[1,1,0],[0,1,1],[1,0,1]]' --mod 2"),
    (false, "rowspace '[[1,2],[2,4]]'"),
    (false, "columnspace '[[1,2],[2,4]]'"),
    (false, "lu '[[0,2],[3,5]]' --to json"),
    (true, "solve '[[2,4],[3,5]]' '[1,0]'"),
    (true, "charpoly '[[2,4],[3,5]]'"),
    (false, "eig '[[2,4],[3,5]]' --digits 30"),
    (false, "eig '[[0.9,0.1],[0.2,0.8]]' --left"),
    (true, "exp '[[-49,24],[-64,31]]' --digits 50"),
    (false, "log '[[2,1],[1,2]]'"),
    (false, "sqrt '[[2,1],[1,2]]' --digits 40"),
    (false, "flow '[[0,1],[-1,0]]' '[1,0]' --t 6.28 --steps 50 --plot circle.svg"),
    (false, "conv '[1,2,3]' '[4,5]'"),
    (false, "conv '[1,2,3]' '[4,5]' --cyclic 3 --mod 7"),
    (false, "ntt '[1,2,3,4]' --mod 998244353"),
    (false, "ntt '[[1,2],[3,4]]' --mod 17 --negacyclic --inverse"),
    (false, "modulus --order 5 --bits 20"),
    (false, "completions bash > exactmat.bash"),
    (false, "completions zsh > _exactmat"),
    (false, "man > exactmat.1"),
];

fn examples(keep: impl Fn(bool, &str) -> bool) -> String {
    let kept = EXAMPLES.iter().filter(|(main, line)| keep(*main, line));
    kept.fold("Examples:".to_owned(), |text, (_, line)| text + "\n  exactmat " + line)
}

/// The command line, with its examples.
pub fn command() -> Command {
    let with_examples = |command: Command| {
        let text = examples(|_, line| line.split(' ').next() == Some(command.get_name()));
        command.after_help(text)
    };
    Cli::command()
        .mut_subcommands(with_examples)
        .after_help(format!("{INTRODUCTION}\n\n{}\n\n{STATUS}", examples(|main, _| main)))
}

pub fn completions(sink: &mut dyn Write, shell: clap_complete::Shell) -> std::io::Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command(), "exactmat", &mut script);
    sink.write_all(&script)
}

/// One page, with a section for each command.
pub fn man(sink: &mut dyn Write) -> std::io::Result<()> {
    let page = clap_mangen::Man::new(command().long_about(format!("{INTRODUCTION}\n\n{STATUS}")));
    page.render_title(sink)?;
    page.render_name_section(sink)?;
    page.render_synopsis_section(sink)?;
    page.render_description_section(sink)?;
    page.render_options_section(sink)?;
    writeln!(sink, ".SH COMMANDS")?;
    for command in command().get_subcommands() {
        let name = command.get_name();
        let page = clap_mangen::Man::new(command.clone().disable_help_flag(true).bin_name(format!("exactmat {name}")));
        let mut text = Vec::new();
        page.render_synopsis_section(&mut text)?;
        page.render_description_section(&mut text)?;
        page.render_options_section(&mut text)?;
        writeln!(sink, ".SS {name}")?;
        for line in String::from_utf8_lossy(&text).lines() {
            writeln!(sink, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
        }
        let lines = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        writeln!(sink, ".PP\n.nf\n{}\n.fi", lines.replace('-', "\\-").replace('\'', "\\(aq"))?;
    }
    Ok(())
}
