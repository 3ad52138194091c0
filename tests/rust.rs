//! The Rust tests of every subject, as one binary so that they cost one link.

mod boundary;
mod fuzz;
mod support;

#[cfg(feature = "cli")]
mod command_line {
    mod commands;
    mod hooks;
    #[cfg(unix)]
    mod interrupts;
    #[cfg(target_os = "linux")]
    mod lost_output;
    #[cfg(unix)]
    mod terminal;
}

mod compiler {
    mod snapshots;
}

mod cyclic {
    mod builtins;
}

#[cfg(feature = "cli")]
mod docs {
    mod programs;
}

mod embedding {
    mod queries;
    mod rust_predicates;
    mod signatures;
    mod terms;
}

mod functional {
    mod loading;
}

mod io {
    #[cfg(target_os = "linux")]
    mod losses;
    mod saved_files;
    #[cfg(feature = "net")]
    mod sockets;
    mod stalls;
}

mod limits {
    mod budgets;
    #[cfg(all(target_os = "linux", feature = "cli"))]
    mod exhaustion;
    mod long_steps;
    mod memory;
    mod sandbox;
}

mod native {
    #[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64"), feature = "cli"))]
    mod pages;
    mod running;
}

mod search {
    mod queries;
}

mod streams {
    mod algebra;
    mod bridges;
    #[cfg(feature = "timely")]
    mod dataflow;
    mod memory;
    #[cfg(feature = "net")]
    mod network_readers;
    mod rstream;
}

mod tabling {
    mod queries;
}

mod threads {
    mod concurrency;
}
