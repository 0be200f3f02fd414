//! The real peak of each command under `--max-memory`.

use crate::EXACTMAT;
use std::io::Read;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

const MIB: u64 = 1 << 20;

/// 2^255 − 19.
const WIDE_PRIME: &str = "57896044618658097711785492504343953926634992332820282019728792003956564819949";

/// Each operand, with the command that writes it.
const OPERANDS: [(&str, &str); 14] = [
    ("members.exm", "random 150000 3 --bits 16"),
    ("large.exm", "random 500 500 --bits 64"),
    ("large.csv", "random 700 700 --bits 40"),
    ("sparse.mtx", "random 600 600 --bits 1"),
    ("sparse.sms", "random 600 600 --bits 1"),
    ("wide.exm", "random 200 200 --bits 200"),
    ("huge.exm", "random 12 12 --bits 60000"),
    ("narrow.exm", "random 150 150 --bits 8"),
    ("small.exm", "random 40 40 --bits 4"),
    ("flat.exm", "random 150 300 --bits 8"),
    ("column.exm", "random 40 1 --bits 4"),
    ("sequence.exm", "random 1 200000 --bits 64"),
    ("batch.exm", "random 100 4096 --bits 30"),
    ("decimals.csv", "exp small.exm --t 1/100 --digits 60"),
];

const COMMANDS: [&str; 46] = [
    "random 1000 1000 --bits 100",
    "convert large.csv --to npy",
    "convert sparse.mtx",
    "convert sparse.sms",
    "convert large.exm --mod 1000003",
    "mul large.exm large.exm",
    "mul members.exm members.exm --stack 3",
    "inv members.exm --stack 3",
    "mul large.exm large.exm --mod 998244353",
    "mul large.exm large.exm --method strassen",
    "mul wide.exm wide.exm wide.exm",
    "mul huge.exm huge.exm",
    "mul narrow.exm narrow.exm --method yagle",
    "mul decimals.csv decimals.csv",
    "pow narrow.exm 60",
    "pow decimals.csv 10^9 --digits 300",
    "pow decimals.csv 40",
    "transpose large.exm",
    "add large.exm large.exm",
    "sub decimals.csv small.exm",
    "verify large.exm large.exm large.exm",
    "compare narrow.exm narrow.exm --max-seconds 0.1",
    "conv sequence.exm sequence.exm",
    "conv sequence.exm sequence.exm --mod 1000003",
    "ntt batch.exm --mod 998244353",
    "det large.exm --mod 1000003",
    "det wide.exm",
    "rank large.exm",
    "inv narrow.exm",
    "inv wide.exm --mod WIDE_PRIME",
    "adj narrow.exm",
    "solve narrow.exm flat.exm",
    "kernel flat.exm",
    "rref flat.exm",
    "rref flat.exm --mod 2^32",
    "rowspace large.exm --mod 2",
    "columnspace large.exm --mod 251",
    "lu narrow.exm",
    "lu large.exm --mod 998244353",
    "pow narrow.exm 10^30 --mod 998244353",
    "charpoly narrow.exm",
    "eig small.exm --digits 100",
    "exp small.exm --digits 1500",
    "log decimals.csv --digits 30",
    "sqrt decimals.csv --digits 30",
    "flow small.exm column.exm --steps 400",
];

struct Run {
    status: i32,
    message: String,
    peak_bytes: u64,
    /// The part of the peak that is the program's own code, as far as it was seen.
    code_bytes: u64,
}

/// Follows a process to its end, and gives the most bytes of mapped files that it held. It is 0 except on Linux.
fn watch_code_bytes(process: u32) -> u64 {
    let code_bytes = || -> Option<u64> {
        let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
        let line = status.lines().find_map(|line| line.strip_prefix("RssFile:"))?;
        Some(1024 * line.split_whitespace().next()?.parse::<u64>().ok()?)
    };
    let mut most = 0;
    while let Some(bytes) = code_bytes() {
        most = most.max(bytes);
        std::thread::sleep(Duration::from_millis(2));
    }
    most
}

/// Runs the command, and asks the system for the most memory that it ever held.
#[allow(unsafe_code, clippy::zombie_processes)]
fn measure(folder: &Path, args: &str) -> Run {
    let mut command = Command::new(EXACTMAT);
    command.args(args.split(' ')).current_dir(folder).stdout(Stdio::null()).stderr(Stdio::piped());
    // A hook makes the child start by a fork. One that shared this process's memory would inherit its peak.
    // SAFETY: the hook does nothing.
    unsafe { command.pre_exec(|| Ok(())) };
    let mut child = command.spawn().unwrap();
    let mut message = String::new();
    let process = child.id();
    let watcher = std::thread::spawn(move || watch_code_bytes(process));
    child.stderr.take().unwrap().read_to_string(&mut message).unwrap();
    let code_bytes = watcher.join().unwrap();
    let mut status = 0;
    // SAFETY: zeros are a valid `rusage`, and `wait4` writes only through the two pointers.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        assert!(libc::wait4(child.id() as i32, &mut status, 0, &mut usage) > 0);
        usage
    };
    assert!(libc::WIFEXITED(status), "{args}: {message}");
    Run { status: libc::WEXITSTATUS(status), message, peak_bytes: 1024 * usage.ru_maxrss as u64, code_bytes }
}

#[test]
fn each_command_keeps_its_limit_or_is_refused_by_its_plan() {
    if std::env::var_os("EXACTMAT_TEST_RUNNER").is_some() {
        // An emulator's own memory would be counted.
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for (name, command) in OPERANDS {
        let seed = if command.starts_with("random") { " --seed 1" } else { "" };
        assert_eq!(measure(folder, &format!("{command}{seed} -o {name}")).status, 0, "{command}");
    }
    let idle = measure(folder, "convert [1] --threads 2").peak_bytes;

    let mut faults = Vec::new();
    for command in COMMANDS {
        let command = command.replace("WIDE_PRIME", WIDE_PRIME);
        // The limit grows until the work is done, so that no command passes by being refused always.
        let is_done_within = |limit: u64, faults: &mut Vec<String>| {
            let run = measure(folder, &format!("{command} --threads 2 --max-memory {limit}"));
            // The limit is on data. A long job also maps more of the program than an idle one does.
            let taken = run.peak_bytes.saturating_sub(idle.max(run.code_bytes));
            let is_refused = run.status == 2;
            let is_planned = run.message.contains("limit") && !run.message.contains("has grown");
            if 4 * taken > 5 * limit || is_refused && !is_planned {
                faults.push(format!("{command}: {} KiB under {} KiB; {}", taken >> 10, limit >> 10, run.message));
            }
            !is_refused
        };
        let limits = [8, 12, 18, 27, 40, 60, 90, 135].map(|mebibytes| mebibytes * MIB);
        assert!(limits.into_iter().any(|limit| is_done_within(limit, &mut faults)), "{command} is always refused");
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
