//! One progress bar for all files of a run. It draws only on a terminal, and is gone when dropped.

use std::sync::{Once, mpsc};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use tillseal_host::client::Watch;

use crate::prelude::*;

/// A run that ends sooner shows no bar.
const QUIET_TIME: Duration = Duration::from_millis(300);

pub(crate) struct Progress {
    bar: ProgressBar,
    shown: Once,
}

impl Progress {
    pub(crate) fn new(files: &[PathBuf]) -> Self {
        let size =
            |path: &PathBuf| Some(path.metadata().ok().filter(|about| about.is_file())?.len());
        Self::of_size(files.iter().map(size).sum())
    }

    fn of_size(size: Option<u64>) -> Self {
        let template = if size.is_some() {
            "{msg} {wide_bar} {percent:>3} % {eta:>4}"
        } else {
            "{msg} {bytes}"
        };
        let style =
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::with_draw_target(size, ProgressDrawTarget::hidden());
        Self { bar: bar.with_style(style), shown: Once::new() }
    }

    /// Names the first file of an audit, and gives the function to call with the bytes that are done.
    pub(crate) fn of_audit(&self, path: &Path) -> impl FnMut(u64) + Send + use<'_> {
        self.bar.set_message(printable(&path.file_name().unwrap_or_default().to_string_lossy()));
        let mut counted = 0;
        move |bytes| {
            if self.bar.elapsed() > QUIET_TIME {
                self.shown.call_once(|| self.bar.set_draw_target(ProgressDrawTarget::stderr()));
            }
            self.bar.inc(bytes - std::mem::replace(&mut counted, bytes));
        }
    }

    /// Shows how far a client's audit has come while `work` runs it.
    pub(crate) fn follow<T>(watch: &Watch, work: impl FnOnce() -> T) -> T {
        let (running, ended) = mpsc::channel::<()>();
        let show = move || {
            let progress = Self::of_size(Some(1));
            while ended.recv_timeout(QUIET_TIME) == Err(mpsc::RecvTimeoutError::Timeout) {
                progress
                    .shown
                    .call_once(|| progress.bar.set_draw_target(ProgressDrawTarget::stderr()));
                let (done, total) = watch.progress();
                progress.bar.set_length(total.max(1));
                progress.bar.set_position(done);
            }
        };
        thread::scope(|scope| {
            // Without a thread to spare, there is no bar.
            let (_shown, _running) = (thread::Builder::new().spawn_scoped(scope, show), running);
            work()
        })
    }

    /// Takes the bar off the screen while `print` runs.
    pub(crate) fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
