//! Keeps the reason for the best bound so far, in the terms of a certificate.

use ridgeguard_check::{Argument, Block, Question, Step, Witness, check};
use ridgeguard_cover::prove::prove;
use ridgeguard_cover::{Control, Error, Weight};

use super::bound::Relaxation;
use super::exact::{Core, Trial, Verdict};
use crate::certificate::question;
use crate::siting::effort::SECOND;
use crate::siting::scene::Scene;

/// The work that may go into proving again what the exact solver has found.
const EFFORT: u64 = 10 * SECOND;
/// Rows with up to this many entries over all sites are tried with the exact solver.
const MOST_ENTRIES: usize = 100_000;

/// Blocks that prove a bound.
#[derive(Default)]
pub(crate) struct Proof {
    pub blocks: Vec<Block>,
    bound: Weight,
}

impl Proof {
    /// Makes the proof that a target gives by itself.
    pub fn of_one(scene: &Scene, target: Option<u32>) -> Self {
        let single = |cell| Block { witnesses: vec![witness(scene, cell)], argument: Argument::Single };
        Self { blocks: target.map(single).into_iter().collect(), bound: scene.plain_bound() }
    }

    /// Takes steps on the rows of `cells` that prove a [cost](Scene::cost) of `bound`, if that is more.
    fn offer_tree(&mut self, scene: &Scene, bound: u64, cells: impl Iterator<Item = u32>, steps: Vec<Step>) {
        if scene.bound_from_cost(bound) > self.bound && bound > 0 {
            let witnesses = cells.map(|cell| witness(scene, cell)).collect();
            self.blocks = vec![Block { witnesses, argument: Argument::Tree { bound, steps } }];
            self.bound = scene.bound_from_cost(bound);
        }
    }

    /// Takes the best weights that the relaxation has had.
    pub(super) fn offer_weights(&mut self, scene: &Scene, relaxation: &Relaxation) {
        let (cells, steps) = relaxation.best_weights();
        self.offer_tree(scene, relaxation.whole_bound, cells.into_iter(), steps);
    }

    /// Takes a trial that has shown its limit to be impossible.
    pub(super) fn offer_trial(&mut self, scene: &Scene, trial: Trial) {
        let (bound, (cells, steps)) = (trial.limit + 1, trial.into_steps());
        self.offer_tree(scene, bound, cells.into_iter(), steps);
    }

    /// Tries to prove the `bound` that the exact solver found on `core`. That solver's own evidence holds only for the
    /// sites of the core, and not at all where HiGHS ran.
    pub(super) fn catch_up(
        &mut self,
        scene: &Scene,
        relaxation: &Relaxation,
        core: Core,
        bound: Weight,
        control: &Control,
    ) -> Result<(), Error> {
        if bound > self.bound && core.witnesses.iter().map(|it| it.row.len()).sum::<usize>() <= MOST_ENTRIES {
            self.solve_on_all_sites(scene, &core, control)?;
        }
        let cost = if scene.has_costs() { bound.cost } else { bound.count };
        if cost > 0 && scene.bound_from_cost(cost) > self.bound {
            let mut trial = Trial::new(scene, relaxation, core, cost - 1)?;
            if let (Some(Verdict::Impossible), _) = trial.advance(EFFORT, control) {
                self.offer_trial(scene, trial);
            }
        }
        Ok(())
    }

    fn solve_on_all_sites(&mut self, scene: &Scene, core: &Core, control: &Control) -> Result<(), Error> {
        let internal = |fault: ridgeguard_check::Fault| Error::Internal(fault.0);
        let grid = question(scene.surface, scene.problem);
        let witnesses: Vec<Witness> = core.witnesses.iter().map(|it| witness(scene, it.cell)).collect();
        let matrix = grid.matrix(&witnesses.iter().collect::<Vec<_>>()).map_err(internal)?;
        let blocks = prove(&matrix, &witnesses, &[((0..witnesses.len()).collect(), None)], control)?;
        let proved = check(&grid, &blocks).map_err(internal)?;
        let cost = if scene.has_costs() { u64::try_from(proved.cost.numerator()).unwrap_or(0) } else { 0 };
        let bound = Weight { cost, count: (proved.guards_at_cost - scene.existing_towers()) as u64 };
        if bound > self.bound {
            *self = Self { blocks, bound };
        }
        Ok(())
    }
}

fn witness(scene: &Scene, cell: u32) -> Witness {
    let cell = scene.surface.cell(cell);
    Witness::Cell([cell.row, cell.column])
}
