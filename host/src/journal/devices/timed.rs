//! A signer with a deadline: it runs on another thread than the one that holds the journal.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, TryRecvError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use tillseal_core::rksv::{Payload, Signer, SignerError, SignerIdentity};

use crate::signer::calling_thread::{self, Callback, Caller, Job};

/// What became of the last call, if it gave the journal no signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LastCall {
    /// There was no such call.
    Unremarkable,
    /// It has still not returned.
    Running,
    /// The device answered after the journal had stopped waiting, and needed so long for it.
    Answered(Duration),
    /// It failed, so long after it began.
    Failed(Duration),
}

/// The result of one call.
pub(super) struct Attempt<T> {
    pub result: Result<T, SignerError>,
    /// Without the time that a person took to type.
    pub waited: Duration,
}

/// Calls never overlap, and a late one keeps the signer alive until it returns.
pub(in crate::journal) struct TimedSigner {
    signer: Arc<Mutex<Box<dyn Signer>>>,
    needs_calling_thread: bool,
    timeout: Duration,
    /// What stands for the journal in the marks of refused PINs.
    user: Arc<str>,
    /// The queue of its thread, which starts with the first call, and the process that has that thread.
    jobs: Option<(Sender<Job>, u32)>,
    /// Tells how the call that is under way ends.
    ending: Option<Receiver<LastCall>>,
    last: LastCall,
    is_software_key: bool,
    must_be_replaced: bool,
}

impl TimedSigner {
    pub(super) fn new(signer: Box<dyn Signer>, timeout: Duration, user: String) -> Self {
        Self {
            needs_calling_thread: signer.needs_calling_thread(),
            signer: Arc::new(Mutex::new(signer)),
            timeout,
            user: user.into(),
            jobs: None,
            ending: None,
            last: LastCall::Unremarkable,
            is_software_key: false,
            must_be_replaced: false,
        }
    }

    pub(super) fn set_user(&mut self, user: String) {
        self.user = user.into();
    }

    /// It takes another signer's place, whose silence says nothing about this one.
    pub(super) fn give_fresh_start(&mut self) {
        self.last = LastCall::Answered(Duration::ZERO);
    }

    /// What the last [`Signer::identity`] said.
    pub(in crate::journal) fn is_software_key(&self) -> bool {
        self.is_software_key
    }

    pub(super) fn last_call(&mut self) -> LastCall {
        if self.last == LastCall::Running {
            match self.ending.as_ref().map(Receiver::try_recv) {
                Some(Err(TryRecvError::Empty)) => {}
                Some(Ok(ended)) => (self.ending, self.last) = (None, ended),
                _ => (self.ending, self.last) = (None, LastCall::Unremarkable),
            }
        }
        self.last
    }

    /// `time_limit` grows to the time-out once the device shows that it is there.
    pub(super) fn sign_within(
        &mut self,
        payload: &Payload,
        time_limit: Duration,
    ) -> Attempt<[u8; 64]> {
        let payload = payload.clone();
        self.call_and_look(time_limit, move |signer| signer.sign(&payload))
    }

    /// A card shows its generation only while it is in use.
    fn call_and_look<T: Send + 'static>(
        &mut self,
        time_limit: Duration,
        work: impl FnOnce(&mut dyn Signer) -> Result<T, SignerError> + Send + 'static,
    ) -> Attempt<T> {
        let Attempt { result, waited } =
            self.call(time_limit, move |signer| Ok((work(signer)?, signer.must_be_replaced())));
        self.must_be_replaced |= matches!(result, Ok((_, true)));
        Attempt { result: result.map(|(made, _)| made), waited }
    }

    fn call<T: Send + 'static>(
        &mut self,
        mut time_limit: Duration,
        work: impl FnOnce(&mut dyn Signer) -> Result<T, SignerError> + Send + 'static,
    ) -> Attempt<T> {
        let mut start = Instant::now();
        let failed =
            |error, start: Instant| Attempt { result: Err(error), waited: start.elapsed() };
        if let Some(earlier) = &self.ending
            && earlier.recv_timeout(time_limit) == Err(RecvTimeoutError::Timeout)
        {
            self.last = LastCall::Running;
            return failed(still_running(), start);
        }
        self.last = LastCall::Unremarkable;

        let (caller, callbacks) = Caller::new(self.needs_calling_thread, Some(self.user.clone()));
        let (job, result) = self.job(caller, work);
        if let Err(error) = self.start(job) {
            return failed(error, start);
        }
        loop {
            match callbacks.recv_timeout(time_limit.saturating_sub(start.elapsed())) {
                Ok(Callback::Answered) => time_limit = self.timeout,
                Ok(callback) => {
                    let pause = Instant::now();
                    callback.run();
                    start += pause.elapsed();
                }
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) => {
                    self.last = LastCall::Running;
                    if self.needs_calling_thread {
                        calling_thread::give_up();
                    }
                    let reason = format!("no answer within {time_limit:?}");
                    return failed(SignerError::Unreachable(reason), start);
                }
            }
        }
        self.ending = None;
        let result = match result.recv() {
            Ok(result) => result.unwrap_or_else(|payload| panic::resume_unwind(payload)),
            Err(_) => Err(SignerError::Unreachable("its thread is in another signer".into())),
        };
        if result.is_err() {
            self.last = LastCall::Failed(start.elapsed());
        }
        Attempt { result, waited: start.elapsed() }
    }

    fn job<T: Send + 'static>(
        &mut self,
        caller: Caller,
        work: impl FnOnce(&mut dyn Signer) -> Result<T, SignerError> + Send + 'static,
    ) -> (Job, Receiver<thread::Result<Result<T, SignerError>>>) {
        let ((answer, result), (end, ending)) = (mpsc::channel(), mpsc::channel());
        self.ending = Some(ending);
        let signer = self.signer.clone();
        let call = move || {
            let start = Instant::now();
            let result = panic::catch_unwind(AssertUnwindSafe(|| {
                work(&mut **signer.lock().unwrap_or_else(PoisonError::into_inner))
            }));
            // First, so that whoever drops the journal also closes the device.
            drop(signer);
            let has_answered = matches!(result, Ok(Ok(_))) || calling_thread::has_missed_pin();
            let ended = match has_answered {
                true => LastCall::Answered(start.elapsed()),
                false => LastCall::Failed(start.elapsed()),
            };
            answer.send(result).ok();
            end.send(ended).ok();
        };
        (Box::new(move || caller.work(call)), result)
    }

    fn start(&mut self, job: Job) -> Result<(), SignerError> {
        if !self.needs_calling_thread {
            // A fork leaves the thread behind.
            let process = std::process::id();
            let kept = self.jobs.take().filter(|(_, owner)| *owner == process);
            let jobs = kept.map_or_else(start_thread, |(jobs, _)| Ok(jobs))?;
            self.jobs = jobs.send(job).is_ok().then_some((jobs, process));
        } else if calling_thread::is_elsewhere() {
            calling_thread::post(job);
        } else {
            // While a device is being registered, no other till can be waiting.
            job();
        }
        Ok(())
    }
}

fn start_thread() -> Result<Sender<Job>, SignerError> {
    let (jobs, queue) = mpsc::channel::<Job>();
    let thread = thread::Builder::new().name("tillseal signer".into());
    thread
        .spawn(move || queue.into_iter().for_each(|job| job()))
        .map_err(|error| SignerError::Unreachable(format!("no thread can be started: {error}")))?;
    Ok(jobs)
}

pub(super) fn still_running() -> SignerError {
    SignerError::Unreachable("no answer to an earlier call, which has still not returned".into())
}

impl Signer for TimedSigner {
    fn identity(&mut self) -> Result<SignerIdentity, SignerError> {
        let identity = self.call_and_look(self.timeout, |signer| signer.identity()).result?;
        self.is_software_key = identity.is_software_key;
        Ok(identity)
    }

    fn sign(&mut self, payload: &Payload) -> Result<[u8; 64], SignerError> {
        self.sign_within(payload, self.timeout).result
    }

    fn needs_calling_thread(&self) -> bool {
        self.needs_calling_thread
    }

    fn must_be_replaced(&self) -> bool {
        self.must_be_replaced
    }
}

/// Runs `work` on a helper thread, while this one runs the signers that need it.
pub(super) fn with_helper<T: Send>(work: impl Fn() -> T + Sync) -> T {
    let (caller, callbacks) = Caller::new(false, None);
    thread::scope(|scope| {
        let helper = thread::Builder::new().name("tillseal booking".into());
        let Ok(helper) = helper.spawn_scoped(scope, || caller.work(&work)) else {
            // A sale without a deadline is better than none.
            return work();
        };
        callbacks.into_iter().for_each(Callback::run);
        helper.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
    })
}
