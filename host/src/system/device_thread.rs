//! A time-out for libraries that have none: their calls run on a thread of their own.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

type Job<S> = Box<dyn FnOnce(&mut Option<S>) + Send>;
type Touch<S> = fn(&S);

/// Runs jobs on a connection `S`, which never leaves its thread.
pub(crate) struct DeviceThread<S: 'static> {
    timeout: Duration,
    keep_alive: Option<(Duration, Touch<S>)>,
    jobs: Option<Sender<Job<S>>>,
    /// After a time-out: tells when the late job is over and the connection closed.
    recovery: Option<Receiver<()>>,
}

impl<S> DeviceThread<S> {
    /// The thread starts with the first job.
    pub(crate) fn new(timeout: Duration) -> Self {
        Self { timeout, keep_alive: None, jobs: None, recovery: None }
    }

    /// Calls `touch` whenever a connection has had no job for `pause`.
    #[cfg(feature = "pcsc")]
    pub(crate) fn keeping_alive(mut self, pause: Duration, touch: Touch<S>) -> Self {
        self.keep_alive = Some((pause, touch));
        self
    }

    /// After an error the job may still be running. No other is queued behind it, so a hung library
    /// costs one thread and nothing stale runs later.
    pub(crate) fn run<T: Send + 'static>(
        &mut self,
        job: impl FnOnce(&mut Option<S>) -> T + Send + 'static,
    ) -> Result<T, String> {
        if let Some(recovery) = &self.recovery
            && recovery.recv_timeout(self.timeout) == Err(RecvTimeoutError::Timeout)
        {
            return Err("an earlier call has still not returned".into());
        }
        self.recovery = None;
        match self.submit(job)?.recv_timeout(self.timeout) {
            Ok(result) => Ok(result),
            Err(RecvTimeoutError::Timeout) => {
                self.recovery = Some(self.submit(|connection| *connection = None)?);
                Err(format!("no answer within {:?}", self.timeout))
            }
            Err(RecvTimeoutError::Disconnected) => {
                self.jobs = None;
                Err("the device's thread has ended".into())
            }
        }
    }

    /// Closes the connection, unless that is already arranged.
    pub(crate) fn disconnect(&mut self) {
        if self.jobs.is_some() && self.recovery.is_none() {
            // If this is late, the connection is closed once the call returns.
            let _ = self.run(|connection| *connection = None);
        }
    }

    fn submit<T: Send + 'static>(
        &mut self,
        job: impl FnOnce(&mut Option<S>) -> T + Send + 'static,
    ) -> Result<Receiver<T>, String> {
        let jobs = self.jobs.take().map_or_else(|| self.start(), Ok)?;
        let (answer, result) = mpsc::channel();
        jobs.send(Box::new(move |connection| drop(answer.send(job(connection)))))
            .map_err(|_| "the device's thread has ended")?;
        self.jobs = Some(jobs);
        Ok(result)
    }

    fn start(&self) -> Result<Sender<Job<S>>, String> {
        let (jobs, queue) = mpsc::channel::<Job<S>>();
        let keep_alive = self.keep_alive;
        let work = move || {
            let mut connection = None;
            loop {
                let job = match connection.as_ref().zip(keep_alive) {
                    Some((open, (pause, touch))) => match queue.recv_timeout(pause) {
                        Err(RecvTimeoutError::Timeout) => {
                            touch(open);
                            continue;
                        }
                        job => job.ok(),
                    },
                    None => queue.recv().ok(),
                };
                let Some(job) = job else { return };
                job(&mut connection);
            }
        };
        let thread = std::thread::Builder::new().name("tillseal device".into());
        thread.spawn(work).map_err(|error| format!("no thread can be started: {error}"))?;
        Ok(jobs)
    }
}

impl<S> Drop for DeviceThread<S> {
    /// Waits, because a library that is still closing while the process exits may crash it.
    fn drop(&mut self) {
        self.disconnect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(feature = "pcsc")]
    fn an_idle_connection_is_touched_again_and_again() {
        let mut worker = DeviceThread::<Sender<()>>::new(Duration::from_secs(60))
            .keeping_alive(Duration::from_millis(1), |touches| touches.send(()).unwrap());
        let (connection, touches) = mpsc::channel();
        worker.run(|slot| *slot = Some(connection)).unwrap();
        assert_eq!(touches.iter().take(3).count(), 3);
        worker.disconnect();
    }

    #[test]
    fn a_hung_call_times_out_and_its_connection_is_not_used_again() {
        let mut worker = DeviceThread::new(Duration::from_millis(300));
        worker.run(|connection| *connection = Some(7)).unwrap();
        assert_eq!(worker.run(|connection| *connection), Ok(Some(7)));

        let (release, hang) = mpsc::channel::<()>();
        assert!(worker.run(move |_| hang.recv()).unwrap_err().contains("no answer"));
        assert!(worker.run(|connection| *connection = Some(8)).unwrap_err().contains("earlier"));
        drop(release);
        assert_eq!(worker.run(|connection| *connection), Ok(None));
    }
}
