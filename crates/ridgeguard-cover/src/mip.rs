//! A safe wrapper of the HiGHS mixed-integer solver: the only unsafe code in the project.
//!
//! The `highs` crate has no interrupts, so this calls the C interface. Even there, HiGHS can presolve
//! a large matrix for minutes without listening. So it runs on a thread of its own, which a stopped
//! solve leaves behind, and which ends when HiGHS next listens.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{ptr, thread};

use highs_sys as sys;

use crate::{Control, Error, Lists};

/// About how many bytes HiGHS needs for each matrix entry, with its copies and factors.
pub(crate) const BYTES_PER_ENTRY: usize = 200;
/// The time between two looks at the limits.
const POLL: Duration = Duration::from_millis(5);
/// How long a stopped solve waits for the best that HiGHS has.
const GRACE: Duration = Duration::from_millis(300);
/// The stack that HiGHS would have on a main thread.
const STACK_BYTES: usize = 8 << 20;

/// A minimisation over bounded variables that are not negative.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The coefficient of each variable. Its length must not be changed.
    pub objective: Vec<f64>,
    integrality: Vec<c_int>,
    highest_values: Vec<f64>,
    rows: Lists<c_int>,
    coefficients: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
}

/// When a search may end.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Termination {
    /// Once the bound is this close to the best objective.
    pub gap: f64,
    /// After this many nodes of the tree. Unlike a time limit, that gives the same outcome on any machine.
    pub node_limit: Option<u32>,
    /// Once no objective below this is possible. Only solutions below it are looked for.
    pub cutoff: Option<f64>,
}

impl Termination {
    /// Ends a search only once the bound is within `gap` of the best objective.
    pub fn within(gap: f64) -> Self {
        Self { gap, ..Self::default() }
    }
}

/// What a run found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The best solution, if there is one. It need not be below the cutoff.
    pub values: Option<Vec<f64>>,
    /// No solution has a smaller objective, up to the solver's tolerances. It may be minus infinity.
    pub bound: f64,
    /// Whether the search ran to its end.
    pub optimal: bool,
}

impl Outcome {
    const NOTHING: Self = Self { values: None, bound: f64::NEG_INFINITY, optimal: false };

    /// Returns which of the first `count` variables are 1 in the best solution, if there is one.
    pub fn ones(&self, count: usize) -> Option<Vec<u32>> {
        let values = self.values.as_ref()?;
        Some((0..count as u32).filter(|&variable| values[variable as usize] > 0.5).collect())
    }
}

impl Program {
    /// Adds a variable that is 0 or 1 if `binary`, and otherwise anything between, and returns its number.
    pub fn variable(&mut self, objective: f64, binary: bool) -> u32 {
        self.objective.push(objective);
        self.integrality.push(if binary { sys::VAR_TYPE_INTEGER } else { sys::VAR_TYPE_CONTINUOUS });
        self.highest_values.push(1.0);
        self.objective.len() as u32 - 1
    }

    /// Adds a variable that is a whole number from 0 to `most`, and returns its number.
    pub fn integer(&mut self, objective: f64, most: u64) -> u32 {
        let variable = self.variable(objective, true);
        self.highest_values[variable as usize] = most as f64;
        variable
    }

    /// Keeps a sum of distinct variables times coefficients between two bounds, which may be infinite.
    pub fn constraint(&mut self, lower: f64, upper: f64, terms: impl IntoIterator<Item = (u32, f64)>) {
        for (variable, coefficient) in terms {
            self.rows.items.push(variable as c_int);
            self.coefficients.push(coefficient);
        }
        self.rows.close();
        self.lower.push(lower);
        self.upper.push(upper);
    }

    /// Solves a feasible program on one core, until `termination` or `control` says stop.
    ///
    /// It takes no starting solution: when presolve improves on one, HiGHS 1.16 reports the better
    /// objective but returns the start.
    pub fn minimise(&self, termination: Termination, control: &Control) -> Result<Outcome, Error> {
        assert_eq!(self.objective.len(), self.integrality.len());
        if control.reserve(self.coefficients.len() * BYTES_PER_ENTRY).is_err() {
            return Ok(Outcome::NOTHING);
        }
        control.count("highs_calls", 1.0);
        let stop = Arc::new(AtomicBool::new(false));
        let (sender, receiver) = mpsc::channel();
        let (program, seconds, flag) = (self.clone(), control.seconds_left(), Arc::clone(&stop));
        let attempt = move |presolves: bool| {
            let instance = Instance::new()?;
            instance.configure(termination, seconds, presolves)?;
            instance.load(&program)?;
            instance.run(program.objective.len(), termination.cutoff, &flag)
        };
        // Presolve rounds, and can call a feasible program infeasible when its coefficients are nearly tied.
        let work = move || attempt(true).or_else(|_| attempt(false));
        // Nobody may be listening by the time that the outcome is sent.
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || drop(sender.send(work())));
        worker.map_err(|error| failure(&format!("got no thread: {error}")))?;
        loop {
            match (receiver.recv_timeout(POLL), control.check()) {
                (Ok(outcome), _) => return outcome,
                (Err(RecvTimeoutError::Timeout), Ok(())) => {}
                (Err(RecvTimeoutError::Timeout), Err(_)) => {
                    stop.store(true, Relaxed);
                    return receiver.recv_timeout(GRACE).unwrap_or(Ok(Outcome::NOTHING));
                }
                (Err(RecvTimeoutError::Disconnected), _) => return Err(failure("ended without an answer")),
            }
        }
    }
}

/// An owned HiGHS object.
struct Instance(*mut c_void);

impl Instance {
    fn new() -> Result<Self, Error> {
        // SAFETY: the call has no preconditions.
        let pointer = unsafe { sys::Highs_create() };
        if pointer.is_null() { Err(failure("could not start")) } else { Ok(Self(pointer)) }
    }

    fn configure(&self, termination: Termination, seconds: f64, presolves: bool) -> Result<(), Error> {
        // The default relative gap would stop a guard short on large covers.
        let Termination { gap, node_limit, cutoff } = termination;
        let limits: [(&CStr, f64); 4] = [
            (c"mip_rel_gap", 0.0),
            (c"mip_abs_gap", gap),
            (c"time_limit", seconds),
            (c"objective_bound", cutoff.unwrap_or(f64::INFINITY)),
        ];
        let nodes = node_limit.and_then(|nodes| c_int::try_from(nodes).ok()).unwrap_or(c_int::MAX);
        let presolve = if presolves { c"choose" } else { c"off" };
        // SAFETY: the object is live and the names are C strings.
        unsafe {
            succeeded(sys::Highs_setStringOptionValue(self.0, c"presolve".as_ptr(), presolve.as_ptr()))?;
            succeeded(sys::Highs_setBoolOptionValue(self.0, c"output_flag".as_ptr(), 0))?;
            succeeded(sys::Highs_setIntOptionValue(self.0, c"threads".as_ptr(), 1))?;
            succeeded(sys::Highs_setIntOptionValue(self.0, c"mip_max_nodes".as_ptr(), nodes))?;
            limits.iter().try_for_each(|(name, value)| {
                succeeded(sys::Highs_setDoubleOptionValue(self.0, name.as_ptr(), *value))
            })
        }
    }

    fn load(&self, program: &Program) -> Result<(), Error> {
        let size =
            |count: usize| c_int::try_from(count).map_err(|_| failure("cannot hold so large a matrix"));
        let entries = size(program.coefficients.len())?;
        let starts: Vec<c_int> =
            (0..program.rows.len()).map(|row| program.rows.range(row).start as c_int).collect();
        let zeros = vec![0.0; program.objective.len()];
        // SAFETY: each array has the length that is passed for it, and HiGHS copies them all.
        unsafe {
            succeeded(sys::Highs_passMip(
                self.0,
                size(program.objective.len())?,
                size(starts.len())?,
                entries,
                sys::MATRIX_FORMAT_ROW_WISE,
                sys::OBJECTIVE_SENSE_MINIMIZE,
                0.0,
                program.objective.as_ptr(),
                zeros.as_ptr(),
                program.highest_values.as_ptr(),
                program.lower.as_ptr(),
                program.upper.as_ptr(),
                starts.as_ptr(),
                program.rows.items.as_ptr(),
                program.coefficients.as_ptr(),
                program.integrality.as_ptr(),
            ))
        }
    }

    fn run(self, variables: usize, cutoff: Option<f64>, stop: &AtomicBool) -> Result<Outcome, Error> {
        let (mut values, mut bound, mut primal) = (vec![0.0; variables], f64::NEG_INFINITY, 0);
        // SAFETY: `stop` outlives the object, which this call consumes, and `values` has room for every variable.
        let status = unsafe {
            succeeded(sys::Highs_setCallback(
                self.0,
                Some(interrupt),
                ptr::from_ref(stop).cast_mut().cast(),
            ))?;
            for kind in [
                sys::kHighsCallbackMipInterrupt,
                sys::kHighsCallbackSimplexInterrupt,
                sys::kHighsCallbackIpmInterrupt,
            ] {
                succeeded(sys::Highs_startCallback(self.0, kind))?;
            }
            succeeded(sys::Highs_run(self.0))?;
            sys::Highs_getIntInfoValue(self.0, c"primal_solution_status".as_ptr(), &mut primal);
            sys::Highs_getDoubleInfoValue(self.0, c"mip_dual_bound".as_ptr(), &mut bound);
            if primal == sys::SOLUTION_STATUS_FEASIBLE {
                let none = ptr::null_mut();
                succeeded(sys::Highs_getSolution(self.0, values.as_mut_ptr(), none, none, none))?;
            }
            sys::Highs_getModelStatus(self.0)
        };
        let values = (primal == sys::SOLUTION_STATUS_FEASIBLE).then_some(values);
        // The search leaves out all that is not below the cutoff, so its bound says nothing past that.
        let bound = bound.min(cutoff.unwrap_or(f64::INFINITY));
        match status {
            sys::MODEL_STATUS_INFEASIBLE | sys::MODEL_STATUS_OBJECTIVE_BOUND if let Some(bound) = cutoff => {
                Ok(Outcome { values, bound, optimal: true })
            }
            sys::MODEL_STATUS_OPTIMAL if values.is_some() => Ok(Outcome { values, bound, optimal: true }),
            sys::MODEL_STATUS_REACHED_INTERRUPT
            | sys::MODEL_STATUS_REACHED_TIME_LIMIT
            | sys::MODEL_STATUS_REACHED_SOLUTION_LIMIT => Ok(Outcome { values, bound, optimal: false }),
            status => Err(failure(&format!("ended with model status {status}"))),
        }
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: the object came from `Highs_create` and is not used again.
        unsafe { sys::Highs_destroy(self.0) }
    }
}

unsafe extern "C" fn interrupt(
    _: c_int,
    _: *const c_char,
    _: *const sys::HighsCallbackDataOut,
    reply: *mut sys::HighsCallbackDataIn,
    stop: *mut c_void,
) {
    // SAFETY: `stop` is the reference that `run` registered, and HiGHS owns `reply` for the call.
    let (stop, reply) = unsafe { (&*stop.cast::<AtomicBool>(), reply.as_mut()) };
    if let Some(reply) = reply {
        reply.user_interrupt = stop.load(Relaxed).into();
    }
}

fn succeeded(status: c_int) -> Result<(), Error> {
    if status == sys::STATUS_ERROR { Err(failure("refused a call")) } else { Ok(()) }
}

fn failure(what: &str) -> Error {
    Error::Internal(format!("HiGHS {what}"))
}
