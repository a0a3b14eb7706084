//! Leaves no temporary file and no running solver behind when the program is interrupted.

use std::io;
use std::path::PathBuf;
use std::process::{Child, Command};
use std::sync::{Mutex, MutexGuard};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Leftover {
    File(PathBuf),
    Folder(PathBuf),
    /// A process with all that it has started.
    Family(u32),
}

static LEFTOVERS: Mutex<Vec<Leftover>> = Mutex::new(Vec::new());

fn leftovers() -> MutexGuard<'static, Vec<Leftover>> {
    LEFTOVERS.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

/// While it lives, an interruption clears its leftover away.
pub(crate) struct Guard(Leftover);

impl Drop for Guard {
    fn drop(&mut self) {
        leftovers().retain(|leftover| *leftover != self.0);
    }
}

/// Makes something and notes it in one step, so that no interruption falls between the two.
pub(crate) fn guarded<T>(
    make: impl FnOnce() -> io::Result<(T, Leftover)>,
) -> io::Result<(T, Guard)> {
    let mut leftovers = leftovers();
    let (made, leftover) = make()?;
    leftovers.push(leftover.clone());
    Ok((made, Guard(leftover)))
}

/// Starts a command in a process group of its own, by which its children can be found.
pub(crate) fn spawn(command: &mut Command) -> io::Result<(Child, Guard)> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    guarded(|| {
        command
            .spawn()
            .map(|child| (child.id(), child))
            .map(|(id, child)| (child, Leftover::Family(id)))
    })
}

#[cfg(unix)]
pub(crate) use unix::{end_family, on_interruption};

/// Ends a process and all that it has started.
#[cfg(not(unix))]
pub(crate) fn end_family(id: u32) {
    Command::new("taskkill").args(["/F", "/T", "/PID", &id.to_string()]).output().ok();
}

/// The console itself passes an interruption on to the children here.
#[cfg(not(unix))]
pub(crate) fn on_interruption() {}

#[cfg(unix)]
mod unix {
    use super::{Leftover, leftovers};
    use rustix::process::{Pid, Signal, kill_process, kill_process_group};
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    use std::time::Duration;

    /// A solver that is asked to end has this long to clear up after itself.
    const GRACE: Duration = Duration::from_millis(300);

    /// Those that have left the process group, as under `mpirun` or `timeout`, are found by their
    /// parents. Only Linux lists them.
    fn descendants(leader: i32) -> Vec<i32> {
        let lineage = |entry: std::fs::DirEntry| {
            let status = std::fs::read(entry.path().join("stat")).ok()?;
            let status = String::from_utf8_lossy(&status);
            let mut numbers =
                status.rsplit_once(')')?.1.split_whitespace().skip(1).map(str::parse::<i32>);
            Some([
                entry.file_name().to_str()?.parse().ok()?,
                numbers.next()?.ok()?,
                numbers.next()?.ok()?,
            ])
        };
        let all: Vec<_> = std::fs::read_dir("/proc")
            .into_iter()
            .flatten()
            .flatten()
            .filter_map(lineage)
            .collect();
        let mut family: Vec<_> =
            all.iter().filter(|&&[.., group]| group == leader).map(|[id, ..]| *id).collect();
        while let Some([id, ..]) =
            all.iter().find(|[id, parent, _]| family.contains(parent) && !family.contains(id))
        {
            family.push(*id);
        }
        family
    }

    /// Ends a process group's leader and all that it has started.
    pub(crate) fn end_family(leader: u32) {
        let Some(group) = Pid::from_raw(leader as i32) else { return };
        let family = descendants(leader as i32);
        for signal in [Signal::TERM, Signal::KILL] {
            let each = family
                .iter()
                .filter_map(|&id| Pid::from_raw(id))
                .map(|id| kill_process(id, signal));
            let reached = each.chain([kill_process_group(group, signal)]).flatten().count();
            if reached > 0 && signal == Signal::TERM {
                std::thread::sleep(GRACE);
            }
        }
    }

    /// Whether whoever started us, such as `nohup`, asked that a signal be ignored.
    #[allow(unsafe_code, reason = "no safe interface reads a signal's disposition")]
    fn is_ignored(signal: i32) -> bool {
        // SAFETY: all zeros are a valid `sigaction`, and with a null action the call only writes to it.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        }
    }

    /// From now on, a signal that would end the program first clears the leftovers away.
    pub(crate) fn on_interruption() {
        let wanted =
            [SIGINT, SIGTERM, SIGHUP, SIGQUIT].into_iter().filter(|&signal| !is_ignored(signal));
        let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) else { return };
        std::thread::spawn(move || {
            let Some(signal) = signals.forever().next() else { return };
            // The lock is kept to the end, so nothing new is made. The latest goes first, so that a
            // solver has ended before its folder does.
            let leftovers = leftovers();
            for leftover in leftovers.iter().rev() {
                match leftover {
                    Leftover::File(path) => drop(std::fs::remove_file(path)),
                    Leftover::Folder(path) => drop(std::fs::remove_dir_all(path)),
                    Leftover::Family(id) => end_family(*id),
                }
            }
            signal_hook::low_level::emulate_default_handler(signal).ok();
            std::process::exit(128 + signal);
        });
    }
}
