//! The executable memory of a process, as the system sees it.
#![allow(unsafe_code)]

use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use crate::support::process::{hornpipe, run, text};

const HEAT: &str = "forall(between(1, 5000, I), I > 0), numlist(1, 5000, L), sum_list(L, S), write(S), nl";
const SHOW_MAPS: &str = "read_file_to_string('/proc/self/maps', Maps, []), write(Maps), write('--\n')";

fn printed(command: &mut Command) -> String {
    let output = run(command);
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{}: {}",
        output.status,
        text(&output.stderr)
    );
    text(&output.stdout)
}

/// The bytes that are executable and belong to no file. None of them may be writable.
fn code_bytes(maps: &str) -> usize {
    let size = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [range, access, _, _, _] if access.contains('x') => {
            assert!(!access.contains('w'), "{line}");
            let (start, end) = range.split_once('-').unwrap();
            usize::from_str_radix(end, 16).unwrap() - usize::from_str_radix(start, 16).unwrap()
        }
        _ => 0,
    };
    maps.lines().map(size).sum()
}

#[test]
fn only_hot_code_is_compiled_and_the_flag_turns_that_off() {
    let bytes = |options: &[&str]| code_bytes(&printed(hornpipe().args(options).args(["-g", SHOW_MAPS])));
    let hot = bytes(&["-g", HEAT]);
    assert_eq!(bytes(&[]), 0);
    assert!(0 < hot && hot < bytes(&["--native", "always", "-g", HEAT]));
    assert_eq!(bytes(&["--native", "off", "-g", HEAT]), 0);
    assert_eq!(bytes(&["-g", "set_prolog_flag(native, off)", "-g", HEAT]), 0);
    assert!(bytes(&["--native", "off", "-g", "set_prolog_flag(native, auto)", "-g", HEAT]) > 0);
}

#[test]
fn code_memory_stays_flat_while_rules_are_asserted_heated_and_retracted() {
    let churn = |rounds| {
        format!(
            "forall(between(1, {rounds}, I),
                 ( assertz((step(X, Y) :- Y is X + I)), forall(between(1, 1500, J), step(J, _)), retract((step(_, _) :- _)) ))"
        )
    };
    let output =
        printed(hornpipe().args(["-g", &churn(300), "-g", SHOW_MAPS, "-g", &churn(1500), "-g", SHOW_MAPS]));
    let [early, late, ..] = output.split("--\n").map(code_bytes).collect::<Vec<_>>()[..] else {
        panic!("{output}")
    };
    // With nothing freed, the second part would add 6 MB.
    assert!(early > 0 && late < early + (1 << 20), "{early} bytes, and then {late}");
}

#[test]
fn native_code_counts_towards_the_memory_limit() {
    let goal = "forall(between(1, 3000, I), ( atom_concat(p, I, P), assertz((P :- I > 0)), call(P) ))";
    let run_with = |mode| run(hornpipe().args(["--memory-limit", "10M", "--native", mode, "-g", goal]));
    assert!(run_with("off").status.success());
    assert!(text(&run_with("always").stderr).contains("memory"));
}

/// Has every `mprotect` that asks for `PROT_EXEC` fail, as hardened services do.
fn refuse_executable_memory() -> std::io::Result<()> {
    use libc::*;
    let step = |code: u32, k: u32, jf: u8| sock_filter { code: code as u16, jt: 0, jf, k };
    let mut filter = [
        step(BPF_LD | BPF_W | BPF_ABS, std::mem::offset_of!(seccomp_data, nr) as u32, 0),
        step(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect as u32, 3),
        step(BPF_LD | BPF_W | BPF_ABS, std::mem::offset_of!(seccomp_data, args) as u32 + 16, 0),
        step(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC as u32, 1),
        step(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES as u32, 0),
        step(BPF_RET | BPF_K, SECCOMP_RET_ALLOW, 0),
    ];
    let program = sock_fprog { len: filter.len() as u16, filter: filter.as_mut_ptr() };
    // SAFETY: the kernel copies the filter, which outlives the call.
    let is_set = unsafe {
        prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0
            && prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &raw const program) == 0
    };
    if is_set { Ok(()) } else { Err(std::io::Error::last_os_error()) }
}

#[test]
fn the_interpreter_runs_where_the_system_refuses_executable_memory() {
    for mode in ["auto", "always"] {
        let mut command = hornpipe();
        // SAFETY: the function makes only system calls.
        unsafe { command.pre_exec(refuse_executable_memory) };
        let output = printed(command.args(["--native", mode, "-g", HEAT, "-g", SHOW_MAPS]));
        assert!(output.starts_with("12502500\n"), "{output}");
        assert_eq!(code_bytes(&output), 0);
    }
}

#[test]
fn the_perf_map_names_predicates_when_it_is_asked_for() {
    let map = |options: &[&str]| {
        let goal = "assertz(('hot\\nloop'(N) :- N > 0)), forall(between(1, 5000, I), 'hot\\nloop'(I))";
        let mut child = hornpipe().args(options).args(["-g", goal]).stdin(Stdio::null()).spawn().unwrap();
        let path = format!("/tmp/perf-{}.map", child.id());
        assert!(child.wait().unwrap().success());
        let names = std::fs::read_to_string(&path).unwrap_or_default();
        if names.contains("user:hot") {
            std::fs::remove_file(path).unwrap();
        }
        names
    };
    let names = map(&["--perf-map"]);
    assert!(names.contains(" user:hot\\nloop/1\n"), "{names}");
    assert!(
        names.lines().all(|line| line.split(' ').take(2).all(|hex| u64::from_str_radix(hex, 16).is_ok()))
    );
    assert!(!map(&[]).contains("user:hot"));
}
