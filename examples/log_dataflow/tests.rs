//! Runs the analysis as processes on loopback. Each is this test binary, told its part by a variable.

use std::io::Write;
use std::net::TcpListener;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::{env, fs, thread};

const LINES: usize = 12_000;

const REPORT: &str = "'(unreadable)'-hits(1,0,0)\n\
                      '/0'-hits(4000,1000,30000)\n\
                      '/1'-hits(4000,1000,30000)\n\
                      '/2'-hits(4000,1000,30000)\n";

fn log() -> String {
    let line = |n: usize| {
        let outcome = if n.is_multiple_of(4) { "404 -" } else { "200 10" };
        format!("127.0.0.1 - - [10/Oct/2025:13:55:36 +0000] \"GET /{}?n={n} HTTP/1.1\" {outcome}\r\n", n % 3)
    };
    (0..LINES).map(line).chain(["cut sho".into()]).collect()
}

/// If this process was started by `start`, plays its part and exits.
fn play_part() {
    let Ok(arguments) = env::var("LOG_DATAFLOW_ARGUMENTS") else { return };
    let mut arguments = arguments.split(' ').map(String::from);
    let (report, log) = (arguments.next().unwrap(), arguments.next().unwrap());
    fs::write(report, super::or_exit(super::run(log, arguments))).unwrap();
    std::process::exit(0);
}

/// Starts a process that writes its report to the first of `arguments`.
fn start(folder: &Path, arguments: &str) -> Child {
    Command::new(env::current_exe().unwrap())
        .args(["--exact", thread::current().name().unwrap()])
        .env("LOG_DATAFLOW_ARGUMENTS", arguments)
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .spawn()
        .unwrap()
}

fn folder_with_log_and_hosts() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let ports = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let hosts = ports.each_ref().map(|port| port.local_addr().unwrap().to_string());
    fs::write(folder.path().join("hosts"), hosts.join("\n")).unwrap();
    fs::write(folder.path().join("log"), log()).unwrap();
    folder
}

#[test]
fn two_processes_give_the_result_of_one() {
    play_part();
    let folder = folder_with_log_and_hosts();
    let parts = ["alone log", "first log -w 2 -n 2 -p 0 -h hosts", "second log -w 2 -n 2 -p 1 -h hosts"];
    for mut process in parts.map(|arguments| start(folder.path(), arguments)) {
        assert!(process.wait().unwrap().success());
    }
    let reports =
        ["alone", "first", "second"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap());
    assert_eq!(reports, [REPORT, REPORT, ""]);
}

#[cfg(unix)]
#[test]
fn when_one_process_dies_the_other_fails_and_reports_nothing() {
    play_part();
    let folder = folder_with_log_and_hosts();
    let mut first = start(folder.path(), "first log -n 2 -p 0 -h hosts");
    let mut second = start(folder.path(), "second /dev/stdin -n 2 -p 1 -h hosts");
    // More than a pipe holds, so this returns only once the second is connected and at work.
    second.stdin.as_mut().unwrap().write_all(log().as_bytes()).unwrap();
    second.kill().unwrap();
    second.wait().unwrap();
    assert!(!first.wait().unwrap().success());
    assert!(!folder.path().join("first").exists());
}
