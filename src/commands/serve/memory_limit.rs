//! Finding out how much memory the system lets this process have.

use std::fs;
use std::path::Path;

/// What is assumed on a system that says nothing.
const ASSUMED_BYTES: u64 = 4 << 30;

/// The lowest of the system's limits.
#[derive(Clone, Copy)]
pub(super) struct MemoryLimit {
    pub bytes: u64,
    /// Whether `ulimit -v` is set, which also counts memory that is reserved and not used.
    pub counts_address_space: bool,
}

pub(super) fn of_process() -> MemoryLimit {
    let root = Path::new("/");
    let [address_space, data] = resource_limits();
    let limits = [address_space, data, of_control_groups(root), of_machine(root)];
    let bytes = limits.into_iter().flatten().min().unwrap_or(ASSUMED_BYTES);
    MemoryLimit { bytes, counts_address_space: address_space.is_some() }
}

/// The limits that `ulimit -v` and `ulimit -d` set.
#[cfg(unix)]
fn resource_limits() -> [Option<u64>; 2] {
    [rlimit::Resource::AS, rlimit::Resource::DATA]
        .map(|resource| resource.get_soft().ok().filter(|bytes| *bytes != rlimit::INFINITY))
}

#[cfg(not(unix))]
fn resource_limits() -> [Option<u64>; 2] {
    [None; 2]
}

fn of_machine(root: &Path) -> Option<u64> {
    let text = fs::read_to_string(root.join("proc/meminfo")).ok()?;
    let kibibytes = text.lines().find_map(|line| line.strip_prefix("MemTotal:")?.trim().strip_suffix("kB"))?;
    kibibytes.trim().parse::<u64>().ok()?.checked_mul(1024)
}

/// The lowest limit of the process's control group and of those above it, in either version of control groups.
fn of_control_groups(root: &Path) -> Option<u64> {
    let memberships = fs::read_to_string(root.join("proc/self/cgroup")).ok()?;
    let mut limits = Vec::new();
    // Each line is `NUMBER:CONTROLLERS:PATH`. Version 2 names no controllers.
    for (controllers, group) in memberships.lines().filter_map(|line| line.split_once(':')?.1.split_once(':')) {
        let (mount, files): (&str, &[&str]) = if controllers.is_empty() {
            ("sys/fs/cgroup", &["memory.max", "memory.high"])
        } else if controllers.split(',').any(|controller| controller == "memory") {
            ("sys/fs/cgroup/memory", &["memory.limit_in_bytes"])
        } else {
            continue;
        };
        // In a container the path may not exist, and the container's own group is at the top of the mount.
        for folder in Path::new(group.trim_start_matches('/')).ancestors() {
            let read = |file: &&str| fs::read_to_string(root.join(mount).join(folder).join(file)).ok();
            limits.extend(files.iter().filter_map(read).filter_map(|text| text.trim().parse::<u64>().ok()));
        }
    }
    limits.into_iter().min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (path, text) in files {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        of_control_groups(root.path())
    }

    #[test]
    fn the_lowest_limit_of_a_group_and_those_above_it_counts() {
        let files = [
            ("proc/self/cgroup", "0::/system.slice/greenbar.service\n"),
            ("sys/fs/cgroup/system.slice/greenbar.service/memory.max", "max\n"),
            ("sys/fs/cgroup/system.slice/greenbar.service/memory.high", "2147483648\n"),
            ("sys/fs/cgroup/system.slice/memory.max", "1073741824\n"),
            ("sys/fs/cgroup/user.slice/memory.max", "1000\n"),
        ];
        assert_eq!(limit_with(&files), Some(1 << 30));
        assert_eq!(limit_with(&files[..2]), None);
    }

    #[test]
    fn a_container_of_version_1_has_its_limit_at_the_top() {
        let files = [
            ("proc/self/cgroup", "5:cpu,cpuacct:/docker/1f2e\n4:memory:/docker/1f2e\n0::/\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "536870912\n"),
        ];
        assert_eq!(limit_with(&files), Some(512 << 20));
    }
}
