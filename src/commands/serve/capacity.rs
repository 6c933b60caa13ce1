//! Fitting the service to what the system allows its process.

use super::memory_limit::{self, MemoryLimit};
use crate::messages;

/// Threads that may block, if there is memory for so many.
const MOST_THREADS: u64 = 512;
/// Threads that may block, however little memory there is.
const LEAST_THREADS: u64 = 16;
/// One thread is allowed for each this many bytes of the limit. Its stack takes an eighth of them.
const BYTES_FOR_A_THREAD: u64 = 16 << 20;
/// What the program, its fonts, the database and the connections take, whatever the limit is.
const FIXED_BYTES: u64 = 256 << 20;

/// What the process can afford at once.
pub(super) struct ProcessCapacity {
    /// Threads that may block.
    pub threads: usize,
    /// Bytes for the memory budget.
    pub memory: u64,
}

/// Prepares the process for this many connections.
pub(super) fn prepare_process(connections: u16) -> ProcessCapacity {
    // A connection may have scratch files, and the store and the writers need some descriptors too.
    let allowed = rlimit::increase_nofile_limit(4 * u64::from(connections) + 1024).unwrap_or(u64::MAX);
    if allowed <= connections.into() {
        messages::warning(&format!("the system allows {allowed} open files, which is too few for --max-connections"));
    }
    let limit = memory_limit::of_process();
    tune_allocator(limit);
    // A fifth of what is left is for the threads' stacks and for ordinary work, which the budget does not count.
    let memory = (limit.bytes.saturating_sub(FIXED_BYTES) / 5 * 4).max(limit.bytes / 4);
    let threads = (limit.bytes / BYTES_FOR_A_THREAD).clamp(LEAST_THREADS, MOST_THREADS);
    ProcessCapacity { threads: threads as usize, memory }
}

/// Keeps glibc's allocator from using up a tight limit with memory that is not in use.
///
/// It reserves 64 MiB of address space for each of up to eight threads a core, and in each of those it keeps freed blocks
/// of up to 32 MiB. Only variables at the program's start prevent that, so the process starts again with them.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn tune_allocator(limit: MemoryLimit) {
    use std::env;
    use std::os::unix::process::CommandExt;

    const TIGHT_BYTES: u64 = 4 << 30;
    const ARENAS: &str = "MALLOC_ARENA_MAX";
    // The second variable hands every large block back when it is freed. The third keeps small ones fast.
    const SETTINGS: [(&str, &str); 3] =
        [(ARENAS, "2"), ("MALLOC_MMAP_THRESHOLD_", "2097152"), ("MALLOC_TRIM_THRESHOLD_", "16777216")];
    if !limit.counts_address_space && limit.bytes > TIGHT_BYTES {
        return;
    }
    if let (None, Ok(program)) = (env::var_os(ARENAS), env::current_exe()) {
        let error = std::process::Command::new(program).args(env::args_os().skip(1)).envs(SETTINGS).exec();
        messages::warning(&format!("memory is limited, so set {ARENAS}=2; starting again with it failed: {error}"));
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn tune_allocator(_: MemoryLimit) {}
