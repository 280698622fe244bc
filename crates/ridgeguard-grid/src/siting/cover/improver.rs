//! Improves a whole plan in passes, each of which cuts it into patches anew and searches them all.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use ridgeguard_cover::Control;

use super::bound::Guide;
use super::patch::{self, Outcome, Pass, Patch};
use super::witnesses::{Witness, Witnesses};
use crate::siting::draft::Draft;
use crate::siting::scene::Scene;
use crate::siting::spread::groups;

/// The runs that the rows of all witnesses may have: so many for each target, or else this many.
const RUNS_PER_TARGET: usize = 40;
const RUNS_IN_ANY_CASE: usize = 1 << 24;
/// A search is stuck after so many passes that find nothing better.
pub(super) const PATIENCE: u32 = 4;
/// A plan of up to so many towers is one patch. A larger one is cut into patches of up to so many.
const WHOLE_PLAN: usize = 64;
const LARGEST_PATCH: usize = 110;

/// A full plan that never gets worse, and what has been learnt of its targets.
pub(super) struct Improver<'a> {
    scene: &'a Scene<'a>,
    control: &'a Control<'a>,
    pub draft: Draft,
    pub witnesses: Witnesses,
    pub random: ChaCha8Rng,
    /// How many passes in a row have found nothing better.
    pub idle_passes: u32,
    pub work: u64,
}

impl<'a> Improver<'a> {
    pub fn new(
        scene: &'a Scene,
        draft: Draft,
        witnesses: Witnesses,
        seed: u64,
        control: &'a Control,
    ) -> Self {
        let random = ChaCha8Rng::seed_from_u64(seed);
        Self { scene, control, draft, witnesses, random, idle_passes: 0, work: 0 }
    }

    /// Searches every patch once, with the `guide` of a bound, and runs `beside` meanwhile. The plan
    /// must have a tower.
    pub fn pass<T: Send>(&mut self, guide: &Guide, beside: impl FnOnce(&Witnesses) -> T + Send) -> T {
        let Self { scene, control, .. } = *self;
        let before = scene.weight(&self.draft.sites());
        let groups = groups(scene, &self.draft.sites(), patch_size(self.draft.len()), &mut self.random);
        let patches = patch::patches(&self.draft, groups);
        let (is_stuck, seed) = (self.idle_passes >= PATIENCE, self.random.random());
        let pass =
            Pass { scene, control, draft: &self.draft, witnesses: &self.witnesses, guide, is_stuck, seed };
        let improve = || patches.par_iter().with_max_len(1).map(|patch| pass.improve(patch)).collect();
        let (result, outcomes): (T, Vec<Outcome>) = rayon::join(|| beside(pass.witnesses), improve);

        patches.iter().zip(outcomes).for_each(|(patch, outcome)| self.accept(patch, outcome));
        self.draft.drop_needless(scene);
        debug_assert!(self.draft.shortfall.gaps().is_empty());
        self.idle_passes = if scene.weight(&self.draft.sites()) < before { 0 } else { self.idle_passes + 1 };
        result
    }

    /// Takes in those rows of a bound that have weight, and forgets the least useful ones if there are too many.
    pub fn learn(&mut self, duals: &[Witness]) {
        for witness in duals.iter().filter(|witness| witness.weight > 0.0) {
            if self.witnesses.get(witness.cell).is_none() {
                self.witnesses.insert(witness.clone());
            }
        }
        self.witnesses.trim((RUNS_PER_TARGET * self.scene.open.len()).max(RUNS_IN_ANY_CASE));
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
}

/// Returns the size of the patches of a plan. Large ones search better, and an even number keeps two cores busy.
fn patch_size(towers: usize) -> usize {
    if towers <= WHOLE_PLAN {
        WHOLE_PLAN
    } else {
        towers.div_ceil(towers.div_ceil(LARGEST_PATCH).next_multiple_of(2))
    }
}
