//! A file that appears under its name whole or not at all.
//!
//! On Linux it has no name until then, so even a killed process leaves nothing. Where the file
//! system cannot do that, it has a hidden name beside the target.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, SyncSender};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use crate::{Error, Result};

/// The disk is asked to catch up whenever this many bytes have been written, so that it works
/// while the build does and the last sync is short.
const SYNC_EVERY: u64 = 16 << 20;

/// The temporary names that exist now.
static TEMPORARY: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Deletes the temporary files of the builds that are running, which then fail.
///
/// A program that exits on a signal calls this first, from an ordinary thread. A build that
/// returns or unwinds cleans up by itself.
pub fn remove_temporary_files() {
    for path in lock(&TEMPORARY).drain(..) {
        let _ = fs::remove_file(path);
    }
}

/// Checks that an index could be written to `path`, so that a program can fail before it reads
/// its input. Nothing is left behind.
pub fn check_output(path: impl AsRef<Path>) -> Result<()> {
    AtomicFile::create(path.as_ref()).map(drop)
}

pub(super) struct AtomicFile {
    /// The name as it was given, for messages.
    path: PathBuf,
    /// The same with a symbolic link followed.
    target: PathBuf,
    state: Mutex<State>,
}

struct State {
    file: File,
    temporary: Option<PathBuf>,
    unsynced: u64,
    syncer: Option<(SyncSender<()>, JoinHandle<io::Result<()>>)>,
}

impl AtomicFile {
    pub fn create(path: &Path) -> Result<Self> {
        let create = || {
            let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
            let names_folder = path.as_os_str().as_encoded_bytes().ends_with(b"/");
            if names_folder || fs::metadata(&target).is_ok_and(|found| !found.is_file()) {
                let cause = "it is a folder, a pipe or a device, not a file";
                return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
            }
            let (file, temporary) = match nameless::create(folder(&target)) {
                Some(file) => (file, None),
                None => {
                    let open =
                        |name: &Path| OpenOptions::new().write(true).create_new(true).open(name);
                    with_temporary_name(&target, open).map(|(file, name)| (file, Some(name)))?
                }
            };
            let state = Mutex::new(State { file, temporary, unsynced: 0, syncer: None });
            Ok(Self { path: path.into(), target, state })
        };
        create().map_err(|cause| Error::Write { path: path.into(), cause })
    }

    /// The room on the file's file system, if it tells.
    pub fn free_bytes(&self) -> Option<u64> {
        #[cfg(unix)]
        return (rustix::fs::fstatvfs(&lock(&self.state).file).ok())
            .filter(|space| space.f_blocks > 0)
            .map(|space| space.f_bavail.saturating_mul(space.f_frsize));
        #[cfg(not(unix))]
        None
    }

    pub fn write_at(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        self.with_state(|state| {
            state.file.seek(SeekFrom::Start(offset))?;
            state.file.write_all(bytes)?;
            state.unsynced += bytes.len() as u64;
            if state.unsynced < SYNC_EVERY {
                return Ok(());
            }
            state.unsynced = 0;
            if state.syncer.is_none() {
                let (file, (wake, woken)) = (state.file.try_clone()?, mpsc::sync_channel(1));
                let sync = move || woken.iter().try_for_each(|()| file.sync_data());
                state.syncer = Some((wake, thread::Builder::new().spawn(sync)?));
            }
            // A full channel means that a sync is due anyway; a failed one is seen in `commit`.
            let _ = state.syncer.as_ref().map(|(wake, _)| wake.try_send(()));
            Ok(())
        })
    }

    pub fn commit(&self) -> Result<()> {
        self.with_state(|state| {
            if let Some((wake, syncer)) = state.syncer.take() {
                drop(wake);
                syncer.join().map_err(|_| io::Error::other("the sync thread failed"))??;
            }
            state.file.sync_all()?;
            let name = match state.temporary.clone() {
                Some(name) => name,
                None => {
                    with_temporary_name(&self.target, |name| nameless::link(&state.file, name))?.1
                }
            };
            fs::rename(state.temporary.insert(name), &self.target)?;
            // The index is whole either way; this only makes its name survive a power cut.
            let _ = File::open(folder(&self.target)).and_then(|folder| folder.sync_all());
            Ok(())
        })
    }

    fn with_state(&self, act: impl FnOnce(&mut State) -> io::Result<()>) -> Result<()> {
        act(&mut lock(&self.state)).map_err(|cause| Error::Write { path: self.path.clone(), cause })
    }
}

impl Drop for State {
    fn drop(&mut self) {
        if let Some(name) = &self.temporary {
            let _ = fs::remove_file(name);
            lock(&TEMPORARY).retain(|other| other != name);
        }
    }
}

fn folder(target: &Path) -> &Path {
    target.parent().unwrap_or(target)
}

/// Calls `make` with a fresh hidden name beside `target`, and registers that name.
fn with_temporary_name<T>(
    target: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<(T, PathBuf)> {
    let mut registered = lock(&TEMPORARY);
    let made = tempfile::Builder::new()
        .prefix(".suftree-")
        .suffix(".tmp")
        .make_in(folder(target), make)?;
    let (made, name) = made.keep().map_err(|failure| failure.error)?;
    registered.push(name.clone());
    Ok((made, name))
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, io};

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        Path::new(&handle(&file)).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub fn create(_folder: &Path) -> Option<File> {
        None
    }

    pub fn link(_file: &File, _name: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_named_temporary_file_goes_on_an_interrupt() {
        let folder = tempfile::tempdir().unwrap();
        let (_, name) =
            with_temporary_name(&folder.path().join("x.stx"), |name| File::create(name)).unwrap();
        assert!(name.exists());
        remove_temporary_files();
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}
