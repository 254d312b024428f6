//! Makes Ctrl-C and its like wait until no file is half replaced.

use std::io;
use std::sync::{PoisonError, RwLock, RwLockReadGuard};

/// Each replacement reads it, and a signal writes it before it ends the process.
static WORK: RwLock<()> = RwLock::new(());

/// Keeps a signal from ending the process until the result is dropped.
pub(super) fn postpone() -> io::Result<RwLockReadGuard<'static, ()>> {
    #[cfg(unix)]
    signals::watch()?;
    Ok(WORK.read().unwrap_or_else(PoisonError::into_inner))
}

#[cfg(unix)]
mod signals {
    use std::ffi::c_int;
    use std::sync::Mutex;
    use std::{mem, ptr, thread};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    use super::{PoisonError, WORK, io};

    /// Starts the thread that takes the signals, unless it runs already.
    pub(super) fn watch() -> io::Result<()> {
        static IS_WATCHING: Mutex<bool> = Mutex::new(false);

        let mut is_watching = IS_WATCHING.lock().unwrap_or_else(PoisonError::into_inner);
        if *is_watching {
            return Ok(());
        }
        let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM].into_iter().filter(|it| !is_ignored(*it));
        let mut signals = Signals::new(fatal)?;
        thread::Builder::new().spawn(move || {
            for signal in signals.forever() {
                let _no_work = WORK.write();
                _ = emulate_default_handler(signal);
            }
        })?;
        *is_watching = true;
        Ok(())
    }

    /// Whether the caller, such as `nohup`, has switched a signal off.
    fn is_ignored(signal: c_int) -> bool {
        // SAFETY: all zeros is a valid `sigaction`, and without a new action the call only reads.
        unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            libc::sigaction(signal, ptr::null(), &mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        }
    }
}
