//! Requests to end the run: Ctrl-C and SIGTERM.

use std::sync::Once;

/// Calls `handler` on another thread at each request. Only the first handler of a process is kept.
///
/// If it cannot be set, a request ends the process as usual, which is no reason not to work.
pub fn on_request(handler: impl Fn() + Send + 'static) {
    static FIRST: Once = Once::new();
    FIRST.call_once(|| _ = listen(handler));
}

/// SIGHUP is left alone, since a handler for it would undo `nohup`.
#[cfg(unix)]
fn listen(handler: impl Fn() + Send + 'static) -> std::io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;

    // The thread starts first, so that no signal is caught with nobody to act on it.
    let mut signals = Signals::new([0; 0])?;
    let handle = signals.handle();
    std::thread::Builder::new().spawn(move || signals.forever().for_each(|_| handler()))?;
    [SIGINT, SIGTERM].into_iter().try_for_each(|signal| handle.add_signal(signal))
}

#[cfg(not(unix))]
fn listen(handler: impl Fn() + Send + 'static) -> Result<(), ctrlc::Error> {
    ctrlc::set_handler(handler)
}
