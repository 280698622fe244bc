//! Limits, progress and measurements, shared by every phase of a solve.

use std::ops::Deref;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use crate::{Error, Measure, Stats, StopReason};

/// The share of the memory limit at which work stops. The rest is for finishing the answer.
const MEMORY_SHARE: f64 = 0.75;
/// Milliseconds between two looks at the memory in use.
const MEMORY_INTERVAL: u64 = 2;

/// Where a solve stands.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done.
    pub phase: &'static str,
    /// No cover has fewer guards.
    pub lower_bound: usize,
    /// The size of the best cover so far.
    pub best: Option<usize>,
    /// How much of the time limit has passed or, without one, how much of the search's fixed effort is spent, from 0
    /// to 1. It is `None` if the solver cannot tell. A search that proves its answer optimal ends early.
    pub fraction_done: Option<f64>,
    /// Under a budget, the share that the best plan so far sees, and a bound on the share of any plan.
    pub shares: Option<[f64; 2]>,
}

/// Cancels work from any thread. The work then ends with its best answer so far. Clones share their state.
///
/// ```
/// use ridgeguard_cover::{CancelToken, Control, Limits};
/// let token = CancelToken::new();
/// let limits = Limits::default().cancelled_by(&token);
/// let control = Control::new(&limits);
/// assert!(control.check().is_ok());
/// token.clone().cancel();
/// assert!(token.is_cancelled() && control.check().is_err());
/// ```
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// Makes a token that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks all work that watches this token to stop.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Tells whether this token or a clone of it was cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

impl From<CancelToken> for Arc<AtomicBool> {
    fn from(token: CancelToken) -> Self {
        token.0
    }
}

/// A function that is told of progress, from any thread.
pub type Listener = Arc<dyn Fn(&Progress) + Send + Sync>;

/// When work must stop, and who is told of its progress. The default has no limit.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct Limits<'a> {
    /// Stops the work after this long.
    pub time_limit: Option<Duration>,
    /// Stops the work before the process holds this many bytes.
    pub memory_limit: Option<u64>,
    /// Stops the work once it is set.
    pub cancel: Option<&'a AtomicBool>,
    /// Is told of progress.
    pub progress: Option<&'a Listener>,
    /// Cancels the work once the limits have been checked this many times. On one thread, tests can so
    /// stop it at every point where anything can, whatever the clock says.
    #[doc(hidden)]
    pub most_checks: Option<u64>,
}

impl<'a> Limits<'a> {
    /// Returns these limits with `token` as their [`cancel`](Self::cancel) flag.
    #[must_use]
    pub fn cancelled_by(self, token: &'a CancelToken) -> Self {
        Self { cancel: Some(&token.0), ..self }
    }
}

/// Settings that have [`Limits`] among them.
pub trait Limited {
    /// Returns the limits.
    fn limits(&self) -> Limits<'_>;
}

impl Limited for Limits<'_> {
    fn limits(&self) -> Limits<'_> {
        *self
    }
}

impl<Pointer: Deref<Target: Limited>> Limited for Pointer {
    fn limits(&self) -> Limits<'_> {
        (**self).limits()
    }
}

/// Tells running work when to stop, passes on its progress, and keeps its measurements.
pub struct Control<'a> {
    limits: Limits<'a>,
    start: Instant,
    next_memory_check: AtomicU64,
    checks: AtomicU64,
    reason: OnceLock<StopReason>,
    /// The time at which a stop other than by the clock was first asked about.
    stopped_at: OnceLock<Duration>,
    stats: Mutex<Stats>,
}

impl<'a> Control<'a> {
    /// Starts the clock on the limits in `options`.
    pub fn new(options: &'a impl Limited) -> Self {
        Self::with(options.limits())
    }

    /// Makes a control that never says stop.
    pub fn unlimited() -> Self {
        Self::with(Limits::default())
    }

    fn with(limits: Limits<'a>) -> Self {
        Self {
            limits,
            start: Instant::now(),
            next_memory_check: AtomicU64::new(0),
            checks: AtomicU64::new(0),
            reason: OnceLock::new(),
            stopped_at: OnceLock::new(),
            stats: Mutex::default(),
        }
    }

    /// Returns [`Error::Stopped`] once a limit has been met, and from then on. It takes about as
    /// long as reading the clock.
    pub fn check(&self) -> Result<(), Error> {
        if self.reason().is_none()
            && let Some(reason) = self.poll()
        {
            self.reason.get_or_init(|| reason);
        }
        self.reason().map_or(Ok(()), |reason| Err(Error::Stopped(reason)))
    }

    /// Tells whether work was told to stop more than `grace` ago. Work without which there is no good answer may go on
    /// until then.
    pub fn is_overdue(&self, grace: Duration) -> bool {
        let since = || match self.limits.time_limit.filter(|_| self.reason() == Some(StopReason::TimeLimit)) {
            Some(limit) => limit,
            None => *self.stopped_at.get_or_init(|| self.elapsed()),
        };
        self.check().is_err() && self.elapsed().saturating_sub(since()) > grace
    }

    /// Is [`is_overdue`](Self::is_overdue), and also stops the work if, with what is `still_to_do` after it, it would end more
    /// than `grace` after the time limit.
    pub fn will_be_overdue(&self, still_to_do: Duration, grace: Duration) -> bool {
        let end = self.elapsed() + still_to_do;
        let is_late = self.limits.time_limit.is_some_and(|limit| end > limit.saturating_add(grace));
        if is_late {
            self.reason.get_or_init(|| StopReason::TimeLimit);
        }
        is_late || self.is_overdue(grace)
    }

    /// Returns why work was told to stop, if it was.
    pub fn reason(&self) -> Option<StopReason> {
        self.reason.get().copied()
    }

    /// Returns the limits that it keeps to.
    pub fn limits(&self) -> Limits<'a> {
        self.limits
    }

    /// Returns the limits for a step that starts now, and may take this `share` of the time that is left.
    #[doc(hidden)]
    pub fn part_of_limits(&self, share: f64) -> Limits<'a> {
        let time_limit = self.limits.time_limit.map(|all| all.saturating_sub(self.elapsed()).mul_f64(share));
        Limits { time_limit, ..self.limits }
    }

    /// Returns the time since the clock was started.
    pub fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    /// Returns a little more than the seconds until the time limit, or infinity.
    pub(crate) fn seconds_left(&self) -> f64 {
        self.limits
            .time_limit
            .map_or(f64::INFINITY, |limit| limit.saturating_sub(self.start.elapsed()).as_secs_f64() + 0.01)
    }

    fn poll(&self) -> Option<StopReason> {
        let Limits { cancel, time_limit, memory_limit, progress: _, most_checks } = self.limits;
        if cancel.is_some_and(|flag| flag.load(Relaxed))
            || most_checks.is_some_and(|most| self.checks.fetch_add(1, Relaxed) >= most)
        {
            Some(StopReason::Cancelled)
        } else if time_limit.is_some_and(|limit| self.start.elapsed() >= limit) {
            Some(StopReason::TimeLimit)
        } else if memory_limit.is_some() && self.take_turn_to_check_memory() && self.lacks_memory_for(0) {
            Some(StopReason::MemoryLimit)
        } else {
            None
        }
    }

    /// Tells whether a look at the memory is due, and if so puts off the next.
    fn take_turn_to_check_memory(&self) -> bool {
        let now = self.start.elapsed().as_millis() as u64;
        let is_due = self.next_memory_check.load(Relaxed) <= now;
        if is_due {
            self.next_memory_check.store(now + MEMORY_INTERVAL, Relaxed);
        }
        is_due
    }

    /// Returns how many more bytes may be held before the memory limit stops the work, if there is a limit.
    pub fn memory_left(&self) -> Option<u64> {
        self.limits
            .memory_limit
            .map(|limit| ((MEMORY_SHARE * limit as f64) as u64).saturating_sub(memory_in_use()))
    }

    fn lacks_memory_for(&self, bytes: usize) -> bool {
        self.memory_left().is_some_and(|left| left <= bytes as u64)
    }

    /// Is [`check`](Self::check), and also stops the work if `bytes` more would break the memory limit.
    pub fn reserve(&self, bytes: usize) -> Result<(), Error> {
        if self.lacks_memory_for(bytes) {
            self.reason.get_or_init(|| StopReason::MemoryLimit);
        }
        self.check()
    }

    /// Is [`reserve`](Self::reserve) for bytes that are freed before the answer is finished, and so may use the room for that.
    pub fn reserve_briefly(&self, bytes: usize) -> Result<(), Error> {
        let room = self.limits.memory_limit.map_or(0.0, |limit| (1.0 - MEMORY_SHARE) * limit as f64);
        self.reserve(bytes.saturating_sub(room as usize))
    }

    /// Fails if `bytes` more, without which there can be no answer, would break the memory limit.
    pub fn require_memory(&self, bytes: usize) -> Result<(), Error> {
        if self.lacks_memory_for(bytes) { Err(Error::Stopped(StopReason::MemoryLimit)) } else { Ok(()) }
    }

    /// Is [`require_memory`](Self::require_memory), but its error says what limit would do.
    pub fn refuse_without(&self, bytes: usize) -> Result<(), Error> {
        self.require_memory(bytes).map_err(|_| {
            let megabytes = ((memory_in_use() + bytes as u64) as f64 / MEMORY_SHARE / 1e6).ceil() + 1.0;
            Error::option(
                "memory-limit",
                format!("is too low: this search needs a memory limit of at least {megabytes}MB"),
            )
        })
    }

    /// Tells the caller's listener where the solve stands.
    pub fn report(&self, phase: &'static str, lower_bound: usize, best: Option<usize>) {
        self.report_fraction(phase, lower_bound, best, None);
    }

    /// Is [`report`](Self::report) with a [fraction done](Progress::fraction_done).
    pub fn report_fraction(
        &self,
        phase: &'static str,
        lower_bound: usize,
        best: Option<usize>,
        fraction_done: Option<f64>,
    ) {
        self.tell(Progress { phase, lower_bound, best, fraction_done, shares: None });
    }

    /// Is [`report`](Self::report) for a budget, with the size of the best plan and its [shares](Progress::shares).
    pub fn report_shares(&self, phase: &'static str, best: Option<(usize, [f64; 2])>, fraction_done: f64) {
        let (best, shares) = best.unzip();
        self.tell(Progress { phase, lower_bound: 0, best, fraction_done: Some(fraction_done), shares });
    }

    fn tell(&self, progress: Progress) {
        self.limits.progress.iter().for_each(|listener| listener(&progress));
    }

    /// Runs `work` and adds its time to `phase`.
    pub fn timed<T>(&self, phase: &str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.edit_stats(|stats| {
            *stats.phases.entry(phase.to_owned()).or_default() += start.elapsed().as_secs_f64()
        });
        result
    }

    /// Adds the times and the figures of work that ran under another control.
    pub fn absorb(&self, other: &Stats) {
        self.edit_stats(|stats| {
            other
                .phases
                .iter()
                .for_each(|(phase, seconds)| *stats.phases.entry(phase.clone()).or_default() += seconds);
            other.figures.iter().for_each(|(name, &value)| stats.record(name, other.measure(name), value));
        });
    }

    /// Adds `amount` to the figure called `name`.
    pub fn count(&self, name: &str, amount: f64) {
        self.record(name, Measure::Count, amount);
    }

    /// Records a value of the figure called `name`. A [`Measure::Rate`] is recorded only once.
    pub fn record(&self, name: &str, measure: Measure, value: f64) {
        self.edit_stats(|stats| stats.record(name, measure, value));
    }

    /// Returns the measurements so far.
    pub fn stats(&self) -> Stats {
        let mut stats = self.edit_stats(|stats| stats.clone());
        stats.seconds = self.start.elapsed().as_secs_f64();
        stats
    }

    fn edit_stats<T>(&self, edit: impl FnOnce(&mut Stats) -> T) -> T {
        edit(&mut self.stats.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

fn memory_in_use() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}
