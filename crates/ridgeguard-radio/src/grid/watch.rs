//! What the towers of a linked plan see, as they come and go.

use std::collections::BTreeMap;

use ridgeguard_grid::{CellSet, Observer, Problem, Sight, Site, Surface, check};

use super::field::{Field, Place};

/// Towers, and how many of them see each of the targets that must stay seen.
pub(super) struct Watch<'a> {
    field: &'a Field<'a>,
    /// The surface and the problem of sight, whose sites are those of the field.
    surface: &'a Surface,
    problem: &'a Problem,
    kept: CellSet,
    views: BTreeMap<Place, CellSet>,
    /// By the number of the cell.
    counts: Vec<u32>,
}

/// Returns the tower on a place that is no node.
pub(super) fn site_on(field: &Field, problem: &Problem, place: Place) -> Site {
    let mut free = Site::new(Observer::new(field.cell(place), problem.sight));
    free.cost = problem.free_cost;
    field.listed(place).map_or(free, |index| problem.sites[index])
}

impl<'a> Watch<'a> {
    /// Stands `towers`. The targets that enough of them see must stay seen.
    pub fn new(field: &'a Field<'a>, surface: &'a Surface, problem: &'a Problem, towers: &[Place]) -> Self {
        let (kept, counts) = (problem.targets.clone(), vec![0; surface.ground().len()]);
        let mut watch = Self { field, surface, problem, kept, views: BTreeMap::new(), counts };
        towers.iter().for_each(|&tower| watch.add(tower));
        watch.kept = CellSet::from_fn(watch.counts.len(), |cell| watch.counts[cell] >= problem.redundancy);
        watch
    }

    pub fn towers(&self) -> impl Iterator<Item = Place> + '_ {
        self.views.keys().copied()
    }

    /// Returns the targets that a tower on `place` sees.
    pub fn view(&self, place: Place) -> CellSet {
        self.sweep(&site_on(self.field, self.problem, place).observer).intersection(&self.problem.targets)
    }

    /// Returns the targets that no tower sees.
    pub fn unseen(&self) -> CellSet {
        CellSet::from_fn(self.counts.len(), |cell| self.counts[cell] == 0).intersection(&self.problem.targets)
    }

    pub fn add(&mut self, tower: Place) {
        if !self.views.contains_key(&tower) {
            let view = self.view(tower);
            view.ranges().flatten().for_each(|cell| self.counts[cell] += 1);
            self.views.insert(tower, view);
        }
    }

    pub fn remove(&mut self, tower: Place) {
        self.views
            .remove(&tower)
            .unwrap_or_default()
            .ranges()
            .flatten()
            .for_each(|cell| self.counts[cell] -= 1);
    }

    /// Returns the targets that one tower must see to stand in for `towers`, unless no one tower can.
    pub fn duties(&self, towers: &[Place]) -> Option<CellSet> {
        let views: Vec<&CellSet> = towers.iter().filter_map(|tower| self.views.get(tower)).collect();
        let all = views.iter().fold(CellSet::default(), |all, view| all.union(view)).intersection(&self.kept);
        self.field.add_work(all.len() as u64);
        let (redundancy, mut duties) = (self.problem.redundancy, Vec::new());
        for cell in all.iter().filter(|&cell| self.counts[cell as usize] < redundancy + towers.len() as u32) {
            let left =
                self.counts[cell as usize] - views.iter().filter(|view| view.contains(cell)).count() as u32;
            match redundancy.saturating_sub(left) {
                0 => {}
                1 => duties.push(cell),
                _ => return None,
            }
        }
        Some(duties.into_iter().collect())
    }

    /// Returns those of `places` whose towers would see `target`. Sight is symmetric, so for free cells that
    /// is the target's own viewshed with the heights swapped.
    pub fn seers(&self, target: u32, places: &CellSet) -> CellSet {
        let (target, usual) = (self.surface.cell(target), self.problem.sight);
        let mut reversed = Sight::new(usual.target_height, usual.observer_height);
        reversed.max_distance = usual.max_distance;
        let (cells, listed) = self.field.split(places);
        let sees = |&place: &Place| {
            check::sees(self.surface, &site_on(self.field, self.problem, place).observer, target) == Ok(true)
        };
        let listed: CellSet = listed.iter().filter(sees).collect();
        if cells.is_empty() {
            listed
        } else {
            self.sweep(&Observer::new(target, reversed)).intersection(&cells).union(&listed)
        }
    }

    fn sweep(&self, observer: &Observer) -> CellSet {
        let [columns, rows] = self.surface.spacing().steps_within(observer.sight.max_distance);
        let cells = self.surface.width().min(2 * columns + 1) * self.surface.height().min(2 * rows + 1);
        self.field.add_work(2000 + cells as u64);
        self.surface.viewshed(observer).unwrap_or_default()
    }
}
