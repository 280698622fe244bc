//! Sees every target with the fewest towers.
//!
//! Nobody can hold the matrix of sites against targets, and little of it matters. Three parts work on the
//! rows of a few *witnesses* each, and find new ones in the gaps that their own plans leave:
//!
//! - [`bound`] raises a lower bound over all sites;
//! - [`patch`] improves the plan, some neighbouring towers at a time, from starts that [`population`] gives;
//! - [`exact`] closes what gap is left, if the problem is small.
//!
//! For a certificate, [`proof`] keeps the reason for the bound. It does not change the search.

mod bound;
mod candidates;
mod exact;
mod first;
mod patch;
mod population;
mod proof;
mod witnesses;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use ridgeguard_cover::{Control, Error, Weight};

use self::bound::Relaxation;
use self::exact::{Core, NEW_ROWS, Trial, Verdict};
pub(super) use self::first::{FirstPlan, first_plan};
use self::patch::{Outcome, Pass, Patch};
use self::population::Population;
pub(super) use self::proof::Proof;
use self::witnesses::{Witness, Witnesses};
use super::attempt;
use super::draft::Draft;
use super::effort::{Effort, SECOND};
use super::scene::{Scene, SiteNumber};
use super::spread::groups;

/// The runs that the rows of all witnesses may have: so many for each target, or else this many.
const RUNS_PER_TARGET: usize = 40;
const RUNS_IN_ANY_CASE: usize = 1 << 24;
/// A search is stuck after so many passes that find nothing better.
const PATIENCE: u32 = 4;
/// A plan of up to so many towers is one patch. A larger one is cut into patches of up to so many.
const WHOLE_PLAN: usize = 64;
const LARGEST_PATCH: usize = 110;

/// Improves the first plan until it is proved best or the effort is spent, and returns it with a bound.
pub(super) fn solve(
    scene: &Scene,
    first: FirstPlan,
    effort: Effort,
    proof: Option<&mut Proof>,
    control: &Control,
) -> Result<(Vec<SiteNumber>, Weight), Error> {
    let FirstPlan { draft, witnesses, .. } = first;
    let relaxation = Relaxation::new(scene, &draft, &witnesses);
    let random = ChaCha8Rng::seed_from_u64(0);
    let mut population = Population::new(draft.sites());
    let mut search = Search {
        scene,
        control,
        best: draft.sites(),
        draft,
        witnesses,
        relaxation,
        bound: scene.plain_bound(),
        random,
        work: 0,
        idle_passes: 0,
        trial: None,
        is_too_large: false,
        proof,
    };
    let mut next_exact =
        if scene.has_costs() || scene.problem.free_cells.is_empty() { 0 } else { 4 * SECOND };
    while !search.is_closed() && !effort.is_spent(search.work()) && control.check().is_ok() {
        scene.report(control, "searching", search.bound, search.best.len());
        control.timed("search", || search.pass())?;
        if search.relaxation.is_settled() && search.work() >= next_exact && !search.is_closed() {
            attempt(control, || search.solve_exactly());
            next_exact = 4 * search.work();
        }
        // Starting afresh pays only if there is the effort to do so several times.
        let has_time = !population.is_empty() || !effort.is_spent(4 * search.work());
        if search.idle_passes > PATIENCE && has_time && !search.is_closed() {
            search.draft = population.exchange(scene, search.draft.sites(), &mut search.random);
            search.idle_passes = 0;
        }
    }
    control.count("witnesses", search.witnesses.len() as f64);
    Ok((search.best, search.bound))
}

/// Returns the size of the patches of a plan. Large ones search better, and an even number keeps two cores busy.
fn patch_size(towers: usize) -> usize {
    if towers <= WHOLE_PLAN {
        WHOLE_PLAN
    } else {
        towers.div_ceil(towers.div_ceil(LARGEST_PATCH).next_multiple_of(2))
    }
}

struct Search<'a> {
    scene: &'a Scene<'a>,
    control: &'a Control<'a>,
    /// The best plan so far, and the one that is being improved.
    best: Vec<SiteNumber>,
    draft: Draft,
    witnesses: Witnesses,
    relaxation: Relaxation,
    bound: Weight,
    random: ChaCha8Rng,
    /// How many passes in a row have found nothing better.
    idle_passes: u32,
    trial: Option<Trial>,
    /// Whether the core for a trial was too large, as all later ones would be.
    is_too_large: bool,
    proof: Option<&'a mut Proof>,
    /// The work of the patches and the trials.
    work: u64,
}

impl Search<'_> {
    fn work(&self) -> u64 {
        self.work + self.relaxation.work
    }

    fn is_closed(&self) -> bool {
        self.scene.weight(&self.best) <= self.bound
    }

    /// Searches every patch of the plan once, while the bound gets as much work as one thread would.
    fn pass(&mut self) -> Result<(), Error> {
        let Self { scene, control, .. } = *self;
        self.open_trial()?;
        let (trial_effort, before) = (self.trial_effort(), scene.weight(&self.draft.sites()));
        let groups = groups(scene, &self.draft.sites(), patch_size(self.draft.len()), &mut self.random);
        let patches = patch::patches(&self.draft, groups);
        let duals = self.relaxation.rows().to_vec();
        let (is_stuck, seed) = (self.idle_passes >= PATIENCE, self.random.random());
        let pass = Pass {
            scene,
            control,
            draft: &self.draft,
            witnesses: &self.witnesses,
            duals: &duals,
            is_stuck,
            seed,
        };
        let until = self.relaxation.work + patch::effort(scene, self.draft.len());
        let raise_bound = || {
            while !self.relaxation.is_settled() && self.relaxation.work < until && control.check().is_ok() {
                self.relaxation.round(scene, pass.witnesses);
            }
            self.trial.as_mut().map_or((None, 0), |trial| trial.advance(trial_effort, control))
        };
        let improve = || patches.par_iter().with_max_len(1).map(|patch| pass.improve(patch)).collect();
        let ((verdict, trial_work), outcomes): (_, Vec<Outcome>) = rayon::join(raise_bound, improve);

        patches.iter().zip(outcomes).for_each(|(patch, outcome)| self.accept(patch, outcome));
        self.draft.drop_needless(scene);
        debug_assert!(self.draft.shortfall.gaps().is_empty());
        for witness in self.relaxation.rows().iter().filter(|witness| witness.weight > 0.0) {
            if self.witnesses.get(witness.cell).is_none() && self.relaxation.is_near() {
                self.witnesses.insert(witness.clone());
            }
        }
        self.witnesses.trim((RUNS_PER_TARGET * scene.open.len()).max(RUNS_IN_ANY_CASE));
        self.bound = self.bound.max(scene.bound_from_cost(self.relaxation.whole_bound));
        self.proof.iter_mut().for_each(|proof| proof.offer_weights(scene, &self.relaxation));
        self.work += trial_work;
        self.idle_passes = if scene.weight(&self.draft.sites()) < before { 0 } else { self.idle_passes + 1 };
        verdict.into_iter().for_each(|verdict| self.close_trial(verdict));
        if scene.weight(&self.draft.sites()) < scene.weight(&self.best) {
            self.best = self.draft.sites();
        }
        Ok(())
    }

    /// Starts a trial, if none is running and the bound is ready for one. Without costs it tries to raise
    /// the bound by one tower, and with them to prove the plan's cost.
    fn open_trial(&mut self) -> Result<(), Error> {
        let (scene, plan) = (self.scene, self.best.clone());
        let cost = scene.cost_of(&plan);
        let proved = if scene.has_costs() { self.bound.cost } else { self.bound.count };
        self.trial = self.trial.take().filter(|trial| (proved..cost).contains(&trial.limit));
        if self.trial.is_none() && self.relaxation.is_settled() && !self.is_too_large && proved < cost {
            let limit = if scene.has_costs() { cost - 1 } else { proved };
            let core = Core::new(scene, &self.relaxation, &self.witnesses, &plan, limit);
            self.is_too_large = core.is_none() && !scene.has_costs();
            self.trial = core.map(|core| Trial::new(scene, &self.relaxation, core, limit)).transpose()?;
        }
        Ok(())
    }

    /// Returns the work for a trial in one pass: most of all if the gap is small enough to close.
    fn trial_effort(&self) -> u64 {
        let gap =
            (self.scene.cost_of(&self.best) as f64 - self.relaxation.bound) / self.relaxation.typical_cost();
        let search = patch::effort(self.scene, self.draft.len());
        if gap < 4.0 { 2 * search } else { search / 8 }
    }

    fn close_trial(&mut self, verdict: Verdict) {
        let (scene, Some(trial)) = (self.scene, self.trial.take()) else { return };
        match verdict {
            Verdict::Impossible => {
                self.bound = self.bound.max(scene.bound_from_cost(trial.limit + 1));
                if let Some(proof) = &mut self.proof {
                    proof.offer_trial(scene, trial);
                }
            }
            Verdict::Found(sites) => {
                let draft = Draft::of(scene, &sites);
                let gaps = draft.shortfall.gaps();
                self.work += sites.len() as u64 * scene.work_of_view();
                Witness::in_gaps(scene, &gaps, NEW_ROWS)
                    .into_iter()
                    .for_each(|witness| self.witnesses.insert(witness));
                if gaps.is_empty() && scene.weight(&sites) < scene.weight(&self.draft.sites()) {
                    self.draft = draft;
                }
            }
        }
    }

    fn accept(&mut self, patch: &Patch, outcome: Outcome) {
        self.work += outcome.work;
        outcome.witnesses.into_iter().for_each(|witness| self.witnesses.insert(witness));
        // A site holds one tower, and another patch may have taken it.
        if outcome.towers.iter().all(|(site, _)| !self.draft.holds(*site) || patch.sites.contains(site)) {
            patch.sites.iter().for_each(|&site| drop(self.draft.remove(site)));
            outcome.towers.into_iter().for_each(|(site, view)| self.draft.add(site, view));
        }
    }

    /// Hands the problem to the exact solver, if the bound leaves few enough sites that could do better.
    fn solve_exactly(&mut self) -> Result<(), Error> {
        let (scene, plan) = (self.scene, self.best.clone());
        // With costs, a better plan may cost the same and have fewer towers.
        let limit = scene.cost_of(&plan) - u64::from(!scene.has_costs());
        let Some(mut core) = Core::new(scene, &self.relaxation, &self.witnesses, &plan, limit) else {
            return Ok(());
        };
        let (better, bound) = exact::solve(scene, plan.clone(), &mut core, self.control)?;
        if better != plan {
            (self.draft, self.best) = (Draft::of(scene, &better), better);
        }
        self.bound = self.bound.max(bound);
        self.proof
            .as_mut()
            .map_or(Ok(()), |proof| proof.catch_up(scene, &self.relaxation, core, bound, self.control))
    }
}
