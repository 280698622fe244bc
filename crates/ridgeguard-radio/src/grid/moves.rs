//! Local search on towers that must both see their targets and form one network.

use rand::RngExt;
use rand::seq::IndexedRandom;
use ridgeguard_grid::CellSet;

use super::chain::Failure;
use super::field::Place;
use super::search::spread;
use super::steiner::Joiner;
use super::watch::Watch;
use super::web::{Web, overlay};

/// How many of a tower's duties are asked about before any hop is, and how many stand-ins are then tried.
const FIRST_DUTIES: usize = 3;
const STAND_INS: usize = 10;
/// With how many of its nearest others a tower may be merged.
const PARTNERS: usize = 5;
/// How many places are tried for a tower that the budget leaves over.
const SAMPLE: usize = 256;

/// The towers, with their hops and their views. Both hold the same, but for the hub, which sees nothing.
pub(super) struct Draft<'a> {
    pub joiner: Joiner<'a>,
    pub web: Web,
    pub watch: Watch<'a>,
    /// Whether a cell may hold only one tower, as under a redundancy.
    pub is_one_to_a_cell: bool,
}

impl Draft<'_> {
    /// Makes one network: moves towers to where they join more, and then adds relays, using `joiner`.
    pub fn join(&mut self, joiner: &mut Joiner) -> Result<(), Failure> {
        let mut has_gained = true;
        while std::mem::take(&mut has_gained) && self.joiner.control.check().is_ok() {
            for tower in self.new_towers() {
                let parts = self.web.parts(self.web.places(), &[]).len();
                has_gained |=
                    parts > 1 && self.joiner.control.check().is_ok() && self.replace(&[tower], parts - 1);
            }
        }
        let terminals: Vec<Place> = self.web.places().collect();
        joiner.join(&mut self.web, &terminals)?;
        self.follow_web();
        self.new_towers().into_iter().rev().for_each(|tower| _ = self.spare(tower));
        Ok(())
    }

    /// Tries one random change that keeps the network whole and the targets seen, at no greater weight.
    pub fn step(&mut self) {
        let (field, mut towers) = (self.joiner.field, self.new_towers());
        let Some(&tower) = towers.choose(&mut self.joiner.random) else { return };
        if self.spare(tower) {
            return;
        }
        towers.retain(|&other| other != tower);
        towers.sort_by_key(|&other| {
            field.area.surface.spacing().squared_distance(field.cell(tower), field.cell(other))
        });
        let partner = towers[..towers.len().min(PARTNERS)].choose(&mut self.joiner.random).copied();
        if !partner.is_some_and(|partner| self.replace(&[tower, partner], 1)) {
            self.replace(&[tower], 1);
        }
        if self.joiner.random.random_ratio(1, 32) {
            self.rebuild_relays();
        }
    }

    /// Adds the tower, of a sample of those linked to the network, that sees most of what is unseen, if any does.
    pub fn extend(&mut self) -> bool {
        let (field, members) = (self.joiner.field, self.web.places().collect::<Vec<_>>());
        let linked =
            if members.is_empty() { field.places() } else { self.joiner.neighbourhoods.around(&members) };
        let places: Vec<Place> = linked.iter().filter(|&place| field.is_new(place)).collect();
        let unseen = self.watch.unseen();
        let gain = |place: Place| (self.watch.view(place).intersection(&unseen).len(), place);
        let best = spread(field, &places, SAMPLE).into_iter().map(gain).max().filter(|best| best.0 > 0);
        best.inspect(|&(_, place)| self.add(place)).is_some()
    }

    fn new_towers(&self) -> Vec<Place> {
        self.web.places().filter(|&place| self.joiner.field.is_new(place)).collect()
    }

    fn add(&mut self, tower: Place) {
        self.web.add(self.joiner.field, tower);
        self.watch.add(tower);
    }

    fn remove(&mut self, tower: Place) {
        self.web.remove(tower);
        self.watch.remove(tower);
    }

    /// Makes the views those of the web's towers.
    fn follow_web(&mut self) {
        let gone: Vec<Place> = self.watch.towers().filter(|&tower| !self.web.holds(tower)).collect();
        gone.into_iter().for_each(|tower| self.watch.remove(tower));
        self.new_towers().into_iter().for_each(|tower| self.watch.add(tower));
    }

    fn has_no_duties(&self, tower: Place) -> bool {
        self.watch.duties(&[tower]).is_some_and(|duties| duties.is_empty())
    }

    /// Removes a tower if neither the network nor a target needs it.
    fn spare(&mut self, tower: Place) -> bool {
        let is_spare = self.has_no_duties(tower) && self.web.parts(self.web.places(), &[tower]).len() <= 1;
        if is_spare {
            self.remove(tower);
        }
        is_spare
    }

    /// Joins anew the towers that the targets need.
    fn rebuild_relays(&mut self) {
        for tower in self.new_towers() {
            if self.has_no_duties(tower) {
                self.watch.remove(tower);
            }
        }
        let terminals: Vec<Place> = self.watch.towers().chain(self.joiner.field.nodes()).collect();
        if let Some(web) = self.joiner.rebuild(&self.web, &terminals) {
            self.web = web;
        }
        self.follow_web();
    }

    /// Replaces `towers` by one that costs no more, takes on their duties and leaves at most so many parts.
    fn replace(&mut self, towers: &[Place], most_parts: usize) -> bool {
        let field = self.joiner.field;
        let Some(duties) = self.watch.duties(towers) else { return false };
        let mut places = field.places().difference(&self.web.places().collect());
        for _ in 0..FIRST_DUTIES {
            if let Some(duty) = self.draw(&duties).filter(|_| !places.is_empty()) {
                places = self.watch.seers(duty, &places);
            }
        }
        places = self.joining(places, towers, most_parts);
        let cost: u64 = towers.iter().map(|&tower| field.toll(tower).cost).sum();
        for _ in 0..STAND_INS {
            let Some(place) = self.draw(&places) else { break };
            let is_taken = self.is_one_to_a_cell
                && self.watch.towers().any(|other| field.cell(other) == field.cell(place));
            if is_taken || field.toll(place).cost > cost {
                places = places.difference(&CellSet::from_iter([place]));
            } else if let Some(missed) = self.draw(&duties.difference(&self.watch.view(place))) {
                places = self.watch.seers(missed, &places);
            } else {
                towers.iter().for_each(|&tower| self.remove(tower));
                self.add(place);
                return true;
            }
        }
        false
    }

    /// Returns those of `places` that leave at most so many parts if they take the place of `towers`.
    fn joining(&mut self, places: CellSet, towers: &[Place], most_parts: usize) -> CellSet {
        if places.is_empty() {
            return places;
        }
        self.joiner.field.add_work(100 * self.web.places().count() as u64);
        let mut parts = self.web.parts(self.web.places(), towers);
        parts.sort_by_key(Vec::len);
        let neighbourhoods = &mut self.joiner.neighbourhoods;
        if most_parts == 1 {
            return parts.iter().fold(places, |places, part| neighbourhoods.among(&places, part));
        }
        let linked: Vec<CellSet> = parts.iter().map(|part| neighbourhoods.among(&places, part)).collect();
        let mut runs = Vec::new();
        overlay(&linked, |run, joined| {
            runs.extend((parts.len() + 1 - joined.len() <= most_parts).then_some(run))
        });
        CellSet::from_runs(runs)
    }

    fn draw(&mut self, set: &CellSet) -> Option<u32> {
        let run = set.runs().choose(&mut self.joiner.random)?;
        Some(self.joiner.random.random_range(run.clone()))
    }
}
