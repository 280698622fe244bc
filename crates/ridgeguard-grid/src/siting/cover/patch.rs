//! Improves some neighbouring towers of a plan while the others stand still.

use ridgeguard_cover::Control;
use ridgeguard_cover::swap_search::SwapSearch;
use rustc_hash::FxHashMap;

use super::bound::Guide;
use super::candidates::{Weighed, candidates};
use super::witnesses::{Witness, Witnesses};
use crate::CellSet;
use crate::siting::draft::Draft;
use crate::siting::loads::Shortlist;
use crate::siting::scene::{Scene, SiteNumber};
use crate::siting::shortfall::Shortfall;
use crate::siting::spread::hollows;

/// What one tower weighs at the start of a search, in which a stuck step adds 1 to each open row.
const TOWER_WEIGHT: f32 = 1000.0;
/// The share of a witness's weight that outlasts a search.
const MEMORY: f32 = 0.3;
/// For how many steps a site that has entered stays, and one that has left stays out.
const TENURE: [u64; 2] = [2, 6];
/// The witnesses that are taken from the gaps of a cover of the others.
const NEW_ROWS: usize = 16;
/// The neighbouring towers that a search which is stuck takes down, to place them afresh.
const RUINED_TOWERS: usize = 16;
/// Steps between two looks at the limits.
const STEPS: usize = 64;

/// Some towers, and what they alone must see.
pub(super) struct Patch {
    pub sites: Vec<SiteNumber>,
    pub duty: Shortfall,
}

/// What a search of a patch found.
pub(super) struct Outcome {
    /// Towers that do the same duty at no more cost, with their views.
    pub towers: Vec<(SiteNumber, CellSet)>,
    pub witnesses: Vec<Witness>,
    pub work: u64,
}

/// Shares out the duty of a full plan among groups of its towers, so that they can be improved at the same
/// time. A target that two groups see is left to the later one.
pub(super) fn patches(draft: &Draft, groups: Vec<Vec<SiteNumber>>) -> Vec<Patch> {
    let mut shortfall = draft.shortfall.clone();
    let patch = |sites: Vec<SiteNumber>| {
        sites.iter().for_each(|&site| shortfall.withdraw(draft.view(site)));
        let spans = sites.iter().map(|&site| draft.view(site).span());
        let span = spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default();
        Patch { sites, duty: shortfall.hand_over(span) }
    };
    groups.into_iter().map(patch).collect()
}

/// Returns the work that a pass spends on so many towers.
pub(super) fn effort(scene: &Scene, towers: usize) -> u64 {
    (1_000_000 + 3 * scene.work_of_row()) * towers as u64
}

/// What every patch of one pass works from.
pub(super) struct Pass<'a> {
    pub scene: &'a Scene<'a>,
    pub control: &'a Control<'a>,
    pub draft: &'a Draft,
    pub witnesses: &'a Witnesses,
    pub guide: &'a Guide,
    /// Whether the last few passes have found nothing better.
    pub is_stuck: bool,
    pub seed: u64,
}

impl Pass<'_> {
    /// Seeks cheaper towers for a patch, and failing that other towers of the same cost.
    pub fn improve(&self, patch: &Patch) -> Outcome {
        let mut search = Search::new(self, patch);
        let (effort, mut best) = (effort(self.scene, patch.sites.len()), patch.sites.clone());
        let price = |sites: &[SiteNumber]| sites.iter().map(|&site| self.scene.price(site)).sum::<u64>();
        let until = search.work() + effort;
        while !best.is_empty() && search.find_cover(price(&best) - 1, until) {
            best.clone_from(&search.checked);
        }
        if search.find_cover(price(&best), search.work() + effort / 2) {
            best.clone_from(&search.checked);
        }
        debug_assert!(search.witnesses.len() > 100 || search.swaps.is_consistent());

        let work = search.work();
        let per_unit = best.len() as f32 / search.swaps.weights().map(|weight| weight as f32).sum::<f32>();
        for (witness, weight) in search.witnesses.iter_mut().zip(search.swaps.weights()) {
            witness.weight = MEMORY * witness.weight + (1.0 - MEMORY) * weight as f32 * per_unit;
        }
        let towers = best.into_iter().map(|site| (site, search.views[&site].clone())).collect();
        Outcome { towers, witnesses: search.witnesses, work }
    }

    /// Returns the witnesses in a patch's duty, each weighed half by the bound and half by earlier searches.
    fn weighed(&self, patch: &Patch) -> Vec<Weighed<'_>> {
        let on_duty =
            self.witnesses.within(patch.duty.span()).filter(|witness| patch.duty.of(witness.cell) > 0);
        let dual = |cell: u32| {
            let duals = &self.guide.duals;
            duals.binary_search_by_key(&cell, |it| it.cell).map_or(0.0, |at| duals[at].weight)
        };
        on_duty
            .map(|witness| Weighed { witness, weight: (dual(witness.cell) + witness.weight) / 2.0 })
            .collect()
    }
}

/// The search of one patch.
struct Search<'a> {
    pass: &'a Pass<'a>,
    duty: &'a Shortfall,
    shortlist: Shortlist,
    swaps: SwapSearch,
    /// The witness of each row of the search.
    witnesses: Vec<Witness>,
    views: FxHashMap<SiteNumber, CellSet>,
    /// The towers that were last looked at in full, and what they leave of the duty.
    checked: Vec<SiteNumber>,
    left: Shortfall,
    work: u64,
}

impl<'a> Search<'a> {
    fn new(pass: &'a Pass, patch: &'a Patch) -> Self {
        let (scene, weighed) = (pass.scene, pass.weighed(patch));
        let (shortlist, work) = candidates(scene, pass.draft, patch, &weighed, &pass.guide.sites);
        let mut swaps = SwapSearch::new(
            shortlist.sites.iter().map(|&site| scene.price(site)).collect(),
            TENURE,
            pass.seed,
        );
        let mut by_distance = patch.sites.clone();
        let centre = scene.cell(patch.sites[(pass.seed % patch.sites.len() as u64) as usize]);
        by_distance.sort_by_key(|&site| scene.surface.spacing().squared_distance(centre, scene.cell(site)));
        for &site in by_distance.iter().skip(if pass.is_stuck { RUINED_TOWERS } else { 0 }) {
            swaps.choose(shortlist.rank(site));
        }
        let views = patch.sites.iter().map(|&site| (site, pass.draft.view(site).clone())).collect();
        let (duty, left) = (&patch.duty, patch.duty.clone());
        let mut search = Self {
            pass,
            duty,
            shortlist,
            swaps,
            witnesses: Vec::new(),
            views,
            checked: Vec::new(),
            left,
            work,
        };
        for Weighed { witness, weight } in weighed {
            search.add(witness.clone(), 1 + (weight.min(100.0) * TOWER_WEIGHT) as i32);
        }
        search
    }

    fn work(&self) -> u64 {
        self.work + self.swaps.work()
    }

    fn add(&mut self, witness: Witness, weight: i32) {
        self.swaps.add_row(self.shortlist.columns(&witness.row), self.duty.of(witness.cell), weight);
        self.witnesses.push(witness);
    }

    /// Searches for towers within a price of `limit` that do the whole duty, until the work reaches `until`.
    fn find_cover(&mut self, limit: u64, until: u64) -> bool {
        let scene = self.pass.scene;
        self.swaps.trim(limit);
        while self.work() < until && self.pass.control.check().is_ok() {
            (0..STEPS).for_each(|_| self.swaps.step_toward_cover(limit));
            if self.swaps.open_rows() == 0 {
                let gaps = self.gaps();
                if gaps.is_empty() {
                    return true;
                }
                for cell in hollows(scene.surface, &gaps, NEW_ROWS) {
                    self.work += scene.work_of_row();
                    self.add(Witness::new(scene, cell), 1);
                }
            }
        }
        false
    }

    /// Returns what the chosen towers leave undone.
    fn gaps(&mut self) -> CellSet {
        let chosen: Vec<SiteNumber> =
            self.swaps.chosen().map(|column| self.shortlist.sites[column as usize]).collect();
        for site in self.checked.iter().filter(|site| !chosen.contains(site)) {
            self.left.withdraw(&self.views[site]);
        }
        for &site in chosen.iter().filter(|site| !self.checked.contains(site)) {
            let view = self.views.entry(site).or_insert_with(|| {
                self.work += self.pass.scene.work_of_view();
                self.pass.scene.view(site)
            });
            self.work += 20 * view.runs().len() as u64;
            self.left.serve(view);
        }
        self.checked = chosen;
        self.work += self.left.span().len() as u64 / 8;
        self.left.gaps()
    }
}
