//! Closes the gap between a plan and its bound, where the bound leaves few sites that could do better.
//!
//! Two ways do that on the rows of the witnesses. A [`Trial`] by branch and bound asks whether a given cost
//! can be met. [`solve`] hands a problem that the reductions break into small parts to the exact solver.

use ridgeguard_check::Step;
use ridgeguard_cover::rounds::{self, Model, Next, Outcome};
use ridgeguard_cover::{BlockSolver, Control, Error, Lists, SetCover, Weight, reduce};

use super::bound::Relaxation;
use super::witnesses::{Witness, Witnesses};
use crate::CellSet;
use crate::siting::draft::Draft;
use crate::siting::loads::Shortlist;
use crate::siting::scene::{Scene, SiteNumber};
use ridgeguard_cover::branching::{Answer, Tree};

/// The most entries that a matrix may have, and that a part left by the reductions may have.
const MOST_ENTRIES: usize = 1_500_000;
const MOST_KERNEL_ENTRIES: usize = 20_000;
/// The witnesses that are taken from the gaps of a cover of the others.
pub(super) const NEW_ROWS: usize = 100;
/// How far the exact solver goes.
const ROUNDS: usize = 30;
const NODES: u32 = 200;

/// The witnesses, and the sites that a plan of at most some cost could hold.
pub(super) struct Core {
    sites: Shortlist,
    pub witnesses: Vec<Witness>,
}

impl Core {
    /// Returns the core for a cost of `limit`, unless it is too large. It holds the sites of `plan` too, so
    /// that it has a cover.
    pub fn new(
        scene: &Scene,
        relaxation: &Relaxation,
        known: &Witnesses,
        plan: &[SiteNumber],
        limit: u64,
    ) -> Option<Self> {
        let sites =
            Shortlist::new(relaxation.sites_within(scene, limit).chain(plan.iter().copied()).collect());
        let others = relaxation.rows().iter().filter(|witness| known.get(witness.cell).is_none());
        let witnesses: Vec<Witness> = known.iter().chain(others).cloned().collect();
        let mut entries = witnesses.iter().flat_map(|witness| sites.columns(&witness.row));
        let is_small = entries.nth(MOST_ENTRIES).is_none();
        drop(entries);
        is_small.then_some(Self { sites, witnesses })
    }

    fn matrix(&self, scene: &Scene) -> Result<SetCover, Error> {
        let mut rows = Lists::default();
        self.witnesses.iter().for_each(|witness| rows.push(self.sites.columns(&witness.row)));
        SetCover::from_rows(self.sites.sites.len(), rows)?
            .with_costs(self.sites.sites.iter().map(|&site| scene.weight(&[site]).cost).collect())
            .with_demands(self.witnesses.iter().map(|witness| scene.needs.of(witness.cell)).collect())
    }

    fn sites_of(&self, columns: &[u32]) -> Vec<SiteNumber> {
        columns.iter().map(|&column| self.sites.sites[column as usize]).collect()
    }
}

/// The question whether any plan costs at most `limit`.
pub(super) struct Trial {
    pub limit: u64,
    core: Core,
    tree: Tree,
    /// The step that rules out the sites beyond the core.
    narrowing: Step,
}

/// How a trial ended.
pub(super) enum Verdict {
    Impossible,
    /// These sites are within the limit and serve the witnesses, though perhaps not all targets.
    Found(Vec<SiteNumber>),
}

impl Trial {
    /// `core` must be that for `limit`, or for a higher one.
    pub fn new(scene: &Scene, relaxation: &Relaxation, core: Core, limit: u64) -> Result<Self, Error> {
        let start = relaxation.point(&core.sites, &core.witnesses);
        let tree = Tree::new(&core.matrix(scene)?, limit, start, relaxation.typical_cost());
        let tree = if scene.problem.certifies { tree.recorded() } else { tree };
        Ok(Self { limit, narrowing: relaxation.latest_weights(scene, &core.witnesses), core, tree })
    }

    /// Returns the cells of the witnesses, and the steps on their rows that led to [`Verdict::Impossible`].
    pub fn into_steps(self) -> (Vec<u32>, Vec<Step>) {
        let Self { core: Core { sites, witnesses }, tree, narrowing, .. } = self;
        // A certificate numbers the sites that see any of the witnesses.
        let seers = CellSet::from_runs(witnesses.iter().flat_map(|witness| witness.row.runs()).cloned());
        let seers = Shortlist::new(seers.iter().collect());
        let steps = tree.into_steps(|column| seers.rank(sites.sites[column as usize]));
        (
            witnesses.iter().map(|witness| witness.cell).collect(),
            [narrowing].into_iter().chain(steps).collect(),
        )
    }

    /// Goes on for about `effort`. Returns the verdict if there is one, and the work done.
    pub fn advance(&mut self, effort: u64, control: &Control) -> (Option<Verdict>, u64) {
        let (before, mut verdict) = (self.tree.work(), None);
        while verdict.is_none() && self.tree.work() < before + effort && control.check().is_ok() {
            verdict = match self.tree.advance() {
                Answer::None => Some(Verdict::Impossible),
                Answer::Cover(columns) => Some(Verdict::Found(self.core.sites_of(&columns))),
                _ => None,
            };
        }
        (verdict, self.tree.work() - before)
    }
}

/// Returns the best plan found, and a bound that holds for every plan.
///
/// `core` must hold every plan that is better than `plan`. So a bound over its sites holds over all.
/// The witnesses that it takes are added to the core.
pub(super) fn solve(
    scene: &Scene,
    plan: Vec<SiteNumber>,
    core: &mut Core,
    control: &Control,
) -> Result<(Vec<SiteNumber>, Weight), Error> {
    let (solver, gaps) = (BlockSolver::with_node_limit(NODES), scene.open.clone());
    let mut model = Rounds { scene, plan, core, solver, trial: Vec::new(), gaps, is_trial_optimal: true };
    match rounds::solve(&mut model, rounds::Goal::default(), control)? {
        Outcome::Cover { columns, bound } => Ok((columns, bound)),
        Outcome::Impossible(never) => match never {},
    }
}

struct Rounds<'a> {
    scene: &'a Scene<'a>,
    plan: Vec<SiteNumber>,
    core: &'a mut Core,
    solver: BlockSolver,
    trial: Vec<SiteNumber>,
    gaps: CellSet,
    is_trial_optimal: bool,
}

impl Model for Rounds<'_> {
    type Column = SiteNumber;
    type Unservable = std::convert::Infallible;

    fn add_rows(&mut self, round: usize, control: &Control) -> Result<Next, Error> {
        if round > ROUNDS || !self.is_trial_optimal {
            return Ok(Next::Finish);
        }
        if round > 1 {
            self.core.witnesses.extend(Witness::in_gaps(self.scene, &self.gaps, NEW_ROWS));
        }
        let kernels = reduce(&self.core.matrix(self.scene)?, &[], control)?.kernels;
        let is_small = kernels.iter().all(|kernel| kernel.problem.entry_count() <= MOST_KERNEL_ENTRIES);
        Ok(if is_small { Next::Solve } else { Next::Finish })
    }

    fn solve_rows(&mut self, control: &Control) -> Result<Weight, Error> {
        let problem = self.core.matrix(self.scene)?;
        let selection = self.solver.solve(&problem, &[], control)?.into_selection(&problem);
        self.is_trial_optimal = problem.total(&selection.columns) == selection.bound();
        self.trial = self.core.sites_of(&selection.columns);
        self.gaps = Draft::of(self.scene, &self.trial).shortfall.gaps();
        Ok(selection.bound())
    }

    fn find_gaps(&mut self, _: &Control) -> Result<bool, Error> {
        Ok(!self.gaps.is_empty())
    }

    fn complete(&mut self, _: &Control) -> Result<Vec<SiteNumber>, Self::Unservable> {
        let is_better = self.gaps.is_empty() && self.weight(&self.trial) < self.weight(&self.plan);
        Ok(if is_better { self.trial.clone() } else { self.plan.clone() })
    }

    fn weight(&self, sites: &[SiteNumber]) -> Weight {
        self.scene.weight(sites)
    }

    fn completes_cheaply(&self) -> bool {
        true
    }
}
