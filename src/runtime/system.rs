//! How much memory the system allows this process. Only Linux reports it.

use std::fs;
use std::path::Path;

/// The address space that a thread reserves beyond what it uses: its glibc heap and its stack.
const THREAD_BYTES: u64 = 68 << 20;

/// The threads outside the pool: one each for Ctrl-C, for the timeout or the progress bar, and for
/// a long product.
const OTHER_THREADS: u64 = 3;

/// The number after `key` on a line of `text`, in bytes. `None` also for words like `unlimited`.
fn field(text: &str, key: &str) -> Option<u64> {
    let mut words = text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace();
    let number: u64 = words.next()?.parse().ok()?;
    number.checked_mul(if words.next() == Some("kB") { 1024 } else { 1 })
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap_or_default()
}

/// The memory that the system leaves this process, from which to choose a
/// [limit for a call](crate::Solver::max_memory). Only Linux reports it.
#[derive(Clone, Copy, Debug)]
pub struct SystemMemory {
    /// The bytes available under `ulimit -v`, which also counts memory that is reserved but never used.
    addresses: Option<u64>,
    /// The bytes available under `ulimit -d`, the control groups, and the machine's physical memory.
    memory: Option<u64>,
}

impl SystemMemory {
    /// The writable memory that the process holds now, in bytes.
    pub fn held() -> u64 {
        field(&read("/proc/self/status"), "VmData:").unwrap_or(0)
    }

    /// Reads the limits as they are now.
    pub fn find() -> Self {
        let limits = read("/proc/self/limits");
        let mapped = || field(&read("/proc/self/status"), "VmSize:").unwrap_or(0);
        let caps = [field(&limits, "Max data size"), field(&read("/proc/meminfo"), "MemTotal:")];
        Self {
            addresses: field(&limits, "Max address space").map(|cap| cap.saturating_sub(mapped())),
            memory: caps.into_iter().flatten().chain(control_groups()).min(),
        }
    }

    /// The number of threads that would reserve a quarter of the address space, if that is limited.
    pub fn threads(&self) -> Option<usize> {
        self.addresses.map(|bytes| (bytes / 4 / THREAD_BYTES).clamp(1, 4096) as usize)
    }

    /// The bytes that work on a pool of `threads` may use. A quarter is kept free, because a
    /// growing list can double between two measurements.
    pub fn for_work(&self, threads: impl FnOnce() -> usize) -> Option<u64> {
        let addresses = self.addresses.map(|bytes| {
            let idle = (threads() as u64 - 1 + OTHER_THREADS) * THREAD_BYTES;
            bytes.saturating_sub(idle).max(bytes / 4)
        });
        addresses.into_iter().chain(self.memory).min().map(|bytes| bytes / 4 * 3)
    }
}

/// The memory limits of the process's control group and its ancestors, for cgroups v1 and v2.
fn control_groups() -> Vec<u64> {
    let mut caps = Vec::new();
    for line in read("/proc/self/cgroup").lines() {
        let (root, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", group),
            [_, kinds, group] if kinds.split(',').any(|kind| kind == "memory") => {
                ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group)
            }
            _ => continue,
        };
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        let cap = |group| field(&read(Path::new(root).join(group).join(file)), "");
        caps.extend(groups.filter_map(cap));
    }
    caps
}
