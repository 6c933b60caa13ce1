//! Fitting the service to what the system allows its process.

use crate::messages;

/// Threads for the blocking work that no HTTP connection is behind, such as writers' rendering.
const BACKGROUND_THREADS: u64 = 512;
/// Under a limit on address space, one thread is allowed for each this many bytes. Its stack takes an eighth of them.
const BYTES_FOR_A_THREAD: u64 = 16 << 20;
/// Under such a limit, one large request at a time is allowed for each this many bytes.
const BYTES_FOR_A_LARGE_REQUEST: u64 = 512 << 20;

/// What the process can afford at once.
pub(super) struct ProcessCapacity {
    /// Threads that may block.
    pub threads: usize,
    pub large_requests: u16,
}

/// Prepares the process for this many connections.
pub(super) fn prepare_process(connections: u16) -> ProcessCapacity {
    // A connection may have a scratch file, and the store and the writers need some descriptors too.
    let allowed = rlimit::increase_nofile_limit(2 * u64::from(connections) + 1024).unwrap_or(u64::MAX);
    if allowed <= connections.into() {
        messages::warning(&format!("the system allows {allowed} open files, which is too few for --max-connections"));
    }
    // A long upload or download has a thread for as long as it lasts, so slow clients must not use them all.
    let threads = u64::from(connections) + BACKGROUND_THREADS;
    let bytes = address_space().unwrap_or(u64::MAX);
    ProcessCapacity {
        threads: threads.min(bytes / BYTES_FOR_A_THREAD).max(1) as usize,
        large_requests: (bytes / BYTES_FOR_A_LARGE_REQUEST).max(1).try_into().unwrap_or(u16::MAX),
    }
}

/// The limit that `ulimit -v` sets, if there is one.
///
/// glibc reserves 64 MiB of address space for each of up to eight threads a core, which would use such a limit up with
/// nothing in memory. Only a variable at the program's start prevents that, so the process starts again with it.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn address_space() -> Option<u64> {
    use std::env;
    use std::os::unix::process::CommandExt;

    const ARENAS: &str = "MALLOC_ARENA_MAX";
    let bytes = rlimit::Resource::AS.get_soft().ok().filter(|bytes| *bytes != rlimit::INFINITY)?;
    if let (None, Ok(program)) = (env::var_os(ARENAS), env::current_exe()) {
        let error = std::process::Command::new(program).args(env::args_os().skip(1)).env(ARENAS, "2").exec();
        messages::warning(&format!("memory is limited, so set {ARENAS}=2; starting again with it failed: {error}"));
    }
    Some(bytes)
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn address_space() -> Option<u64> {
    None
}
