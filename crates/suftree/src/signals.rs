//! Signals that would otherwise leave a temporary file behind or hide an error.

pub use system::{clean_up_on_interrupt, survive_file_size_limit};

#[cfg(unix)]
#[allow(unsafe_code)]
mod system {
    use std::sync::Once;
    use std::sync::mpsc;

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    use signal_hook::iterator::Signals;

    /// Makes a write past `ulimit -f` fail like any other, where it would kill the process.
    pub fn survive_file_size_limit() {
        // SAFETY: ignoring a signal installs no code and touches no memory.
        unsafe { libc::signal(SIGXFSZ, libc::SIG_IGN) };
    }

    /// From now on an interrupt deletes the builder's temporary files. The process then dies by
    /// that signal, so that a shell or a scheduler sees what happened.
    pub fn clean_up_on_interrupt() {
        static ONCE: Once = Once::new();
        ONCE.call_once(|| {
            // The handlers are set by the thread that serves them, so there is never one without it.
            let (ready, wait) = mpsc::channel::<()>();
            let _ = std::thread::Builder::new().spawn(move || {
                let wanted = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&s| !is_ignored(s));
                let Ok(mut signals) = Signals::new(wanted) else { return };
                drop(ready);
                for signal in signals.forever() {
                    index_builder::remove_temporary_files();
                    let _ = signal_hook::low_level::emulate_default_handler(signal);
                }
            });
            let _ = wait.recv();
        });
    }

    /// `nohup` and background jobs rely on an ignored signal staying so.
    fn is_ignored(signal: libc::c_int) -> bool {
        // SAFETY: all zeros is a valid `sigaction`, and a null new action only reads the old one.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        }
    }
}

#[cfg(not(unix))]
mod system {
    pub fn survive_file_size_limit() {}

    pub fn clean_up_on_interrupt() {}
}
