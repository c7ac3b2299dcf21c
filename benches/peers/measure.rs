//! Clocks and child processes.

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

use cpu_time::ProcessTime;
use serde_json::Value;
use slipfield::Job;

/// The argument that makes this program analyse its input and print its peak memory.
pub const MEMORY: &str = "--peak-memory";

/// The least CPU seconds and the least wall seconds of one run, out of at least five and a third of a second's worth.
pub fn least_seconds(mut work: impl FnMut()) -> [f64; 2] {
    let (began, mut least, mut runs) = (Instant::now(), [f64::INFINITY; 2], 0);
    while runs < 5 || began.elapsed().as_secs_f64() < 0.3 {
        let (cpu, wall) = (ProcessTime::now(), Instant::now());
        work();
        least = [least[0].min(cpu.elapsed().as_secs_f64()), least[1].min(wall.elapsed().as_secs_f64())];
        runs += 1;
    }
    least
}

/// CPU and wall seconds for a whole analysis.
pub fn analysis_seconds(job: &Value, threads: usize) -> [f64; 2] {
    let job = Job::from_value(job.clone()).expect("a valid job");
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads");
    pool.install(|| least_seconds(|| drop(slipfield::analyze(&job).expect("a result"))))
}

/// The peak resident megabytes of a fresh process that analyses the job.
pub fn peak_megabytes(job: &Value) -> f64 {
    let program = std::env::current_exe().expect("this program's path");
    ask(Command::new(program).arg(MEMORY).env("RAYON_NUM_THREADS", "1"), job).as_f64().expect("kibibytes") * 1024.0
        / 1e6
}

pub fn report_memory() {
    let job = Job::from_value(serde_json::from_reader(std::io::stdin()).expect("JSON")).expect("a valid job");
    slipfield::analyze(&job).expect("a result");
    let status = std::fs::read_to_string("/proc/self/status").expect("Linux");
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).expect("a peak");
    println!("{}", peak.trim_end_matches("kB"));
}

/// Runs a command with JSON in and JSON out.
pub fn ask(command: &mut Command, input: &Value) -> Value {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("a command that starts");
    child.stdin.take().expect("a pipe").write_all(input.to_string().as_bytes()).expect("an open pipe");
    serde_json::from_slice(&child.wait_with_output().expect("an end").stdout).expect("JSON from the command")
}
