//! Dijkstra's search from both ends, in waves of places that have the same toll.
//!
//! A place has its least toll as soon as it is first reached. Every chain that is not yet found has a place
//! that waits to reach out on one side and a later one that waits on the other, so the two least tolls that
//! wait add up to a lower bound.

use std::collections::BTreeMap;
use std::ops::{Bound, RangeBounds};

use ridgeguard_cover::Control;
use ridgeguard_grid::{Cell, CellSet};
use rustc_hash::FxHashMap;

use super::field::{Field, Place, Toll};
use super::hull::Hull;

/// So many places reach out between two looks at the other side.
const CHUNK: usize = 128;

/// What is looked for, and how hard.
pub(super) struct Search<'a> {
    pub field: &'a Field<'a>,
    /// The chain joins any place of the first list to any of the second.
    pub ends: [&'a [Place]; 2],
    /// Only a chain whose toll keeps to this counts.
    pub ceiling: Bound<Toll>,
    /// Ends as soon as it has a chain with no more than this toll.
    pub enough: Toll,
    /// At most so many places of a wave reach out. The bound stops rising at the first wave that has more.
    pub width: usize,
    /// Gives up rather than take the field's work past this.
    pub most_work: u64,
    pub control: &'a Control<'a>,
}

/// What a search found.
pub(super) struct Outcome {
    /// The best chain, with its ends.
    pub chain: Option<Vec<Place>>,
    /// No chain under the ceiling that is better than that one has a lower toll. Without a bound there is
    /// no such chain at all.
    pub bound: Option<Toll>,
    /// All that a side reached, if it had nothing more to reach.
    pub enclosed: Option<CellSet>,
}

/// Places that were reached together.
struct Wave {
    places: CellSet,
    /// The tolls before them.
    paid: Toll,
    /// The places that reached out to them. There are none for the ends.
    sources: Vec<Place>,
}

/// The search from one end.
struct Side {
    waves: Vec<Wave>,
    /// The places that it has not reached.
    open: CellSet,
    /// Those that have yet to reach out, by their toll.
    waiting: BTreeMap<Toll, CellSet>,
    hull: Hull,
}

impl Side {
    fn new(field: &Field, ends: &[Place]) -> Self {
        let hull = Hull::empty(field.area.surface);
        let mut side = Self { waves: Vec::new(), open: field.places(), waiting: BTreeMap::new(), hull };
        side.add(
            field,
            Wave { places: ends.iter().copied().collect(), paid: Toll::default(), sources: Vec::new() },
        );
        side
    }

    fn add(&mut self, field: &Field, wave: Wave) {
        self.open = self.open.difference(&wave.places);
        let (cells, listed) = field.split(&wave.places);
        for (row, columns) in cells.by_row(field.area.surface.width()) {
            self.hull.add(Cell::new(row, columns.start));
            self.hull.add(Cell::new(row, columns.end - 1));
        }
        listed.iter().for_each(|place| self.hull.add(field.cell(place)));
        for places in listed.iter().map(|place| CellSet::from_iter([place])).chain([cells]) {
            if let Some(first) = places.iter().next() {
                let waiting = self.waiting.entry(wave.toll_of(field, first)).or_default();
                *waiting = waiting.union(&places);
            }
        }
        self.waves.push(wave);
    }

    /// Returns the places from `place` back to the end, by the hops with the greatest margins.
    fn trace(&self, field: &Field, mut place: Place) -> Vec<Place> {
        let mut chain = vec![place];
        for wave in self.waves.iter().rev() {
            if wave.places.contains(place) {
                let linked = wave.sources.iter().filter(|&&source| field.are_linked(source, place));
                let margins = linked.map(|&source| (field.margin_of(source, place), source));
                if let Some((_, source)) = margins.max_by(|a, b| a.0.total_cmp(&b.0)) {
                    place = source;
                    chain.push(place);
                }
            }
        }
        chain
    }
}

impl Wave {
    /// Returns the toll up to and with one of its places. An end is free.
    fn toll_of(&self, field: &Field, place: Place) -> Toll {
        if self.sources.is_empty() { self.paid } else { self.paid + field.toll(place) }
    }
}

impl<'a> Search<'a> {
    /// Looks for the best chain that waves of this `width` can find.
    pub fn new(field: &'a Field<'a>, ends: [&'a [Place]; 2], width: usize, control: &'a Control<'a>) -> Self {
        Self {
            field,
            ends,
            ceiling: Bound::Unbounded,
            enough: Toll::default(),
            width,
            most_work: u64::MAX,
            control,
        }
    }

    pub fn run(mut self) -> Outcome {
        let mut sides = self.ends.map(|ends| Side::new(self.field, ends));
        let mut outcome = Outcome { chain: None, bound: None, enclosed: None };
        loop {
            let fronts = sides.each_ref().map(|side| side.waiting.first_key_value());
            let [Some(first), Some(second)] = fronts else {
                let side = usize::from(fronts[0].is_some());
                outcome.enclosed = Some(self.field.places().difference(&sides[side].open));
                return outcome;
            };
            let least = *first.0 + *second.0;
            if !self.admits(least) {
                return outcome;
            }
            let turn = usize::from(second.1.len() < first.1.len());
            let Some((paid, waiting)) = sides[turn].waiting.pop_first() else { return outcome };
            let (mut sources, _) = self.useful(&waiting, &sides[1 - turn], least);
            if sources.len() > self.width {
                outcome.bound.get_or_insert(least);
                sources = spread(self.field, &sources, self.width);
            }
            sources.sort_by_key(|&place| std::cmp::Reverse(self.field.top(place)));
            for chunk in sources.chunks(CHUNK) {
                if !self.admits(least) {
                    break;
                }
                if self.control.check().is_err() || self.field.work() > self.most_work {
                    outcome.bound.get_or_insert(least);
                    return outcome;
                }
                let (sources, near) = self.useful(&chunk.iter().copied().collect(), &sides[1 - turn], least);
                let places = self.field.reach(&sources, &near.intersection(&sides[turn].open));
                if !places.is_empty() {
                    let meeting = self.meeting(&places, paid, &sides[1 - turn]);
                    sides[turn].add(self.field, Wave { places, paid, sources });
                    if let Some((toll, place)) = meeting {
                        let [mut chain, rest] = sides.each_ref().map(|side| side.trace(self.field, place));
                        chain.reverse();
                        chain.extend(&rest[1..]);
                        (self.ceiling, outcome.chain) = (Bound::Excluded(toll), Some(chain));
                        if toll <= self.enough {
                            outcome.bound.get_or_insert(least);
                            return outcome;
                        }
                    }
                }
            }
        }
    }

    fn admits(&self, toll: Toll) -> bool {
        (Bound::Unbounded, self.ceiling).contains(&toll)
    }

    /// Returns the toll of the best admitted chain through `places`, which were reached after `paid`, and
    /// where it meets the other side.
    fn meeting(&self, places: &CellSet, paid: Toll, other: &Side) -> Option<(Toll, Place)> {
        let shared = places.difference(&other.open);
        let in_wave = |wave: &Wave| {
            let both = shared.intersection(&wave.places);
            let tolls = both.iter().map(|place| (paid + wave.toll_of(self.field, place), place));
            tolls.min_by_key(|&(toll, place)| (toll, std::cmp::Reverse(self.field.top(place))))
        };
        let waves = other.waves.iter().filter(|_| !shared.is_empty());
        waves.filter_map(in_wave).min().filter(|meeting| self.admits(meeting.0))
    }

    /// Returns those of `sources` that are near enough to the other side for an admitted chain, and the
    /// places that are. `least` is the toll of such a chain without the relays between the sides.
    fn useful(&self, sources: &CellSet, other: &Side, least: Toll) -> (Vec<Place>, CellSet) {
        let (field, cost) = (self.field, self.field.least_cost());
        let fits = |new: usize| self.admits(least + Toll { cost: cost * new as u64, new, relays: new });
        let new =
            (1..1 << 10).find(|&new| !fits(new)).map_or(f64::INFINITY, |too_many| (too_many - 1) as f64);
        let between =
            new + (field.existing().count() + field.nodes().len() - 2.min(field.nodes().len())) as f64;
        let hop = field.longest_hop();
        let is_useful = |&place: &Place| other.hull.is_near(field.cell(place), (between + 1.0) * hop);
        let near = if between == 0.0 {
            field.places().difference(&other.open)
        } else {
            let listed = CellSet::from_runs(Some(field.site(0)..field.nodes().end));
            other.hull.surroundings(field.area.surface, between * hop).union(&listed)
        };
        (sources.iter().filter(is_useful).collect(), near)
    }
}

/// Returns at most `most` of `places`: the highest in each square, for the smallest squares that allow it.
pub(super) fn spread(field: &Field, places: &[Place], most: usize) -> Vec<Place> {
    let (mut places, mut side) = (places.to_vec(), 1);
    while places.len() > most {
        let mut highest: FxHashMap<[usize; 2], Place> = FxHashMap::default();
        for &place in &places {
            let cell = field.cell(place);
            let best = highest.entry([cell.row / side, cell.column / side]).or_insert(place);
            if field.top(place) > field.top(*best) {
                *best = place;
            }
        }
        places = highest.into_values().collect();
        places.sort_unstable();
        side += side.div_ceil(2);
    }
    places
}
