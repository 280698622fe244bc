//! Joins any number of terminals with few relays: greedily, and then by ruining and rebuilding parts.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use ridgeguard_cover::Control;
use ridgeguard_grid::CellSet;

use super::chain::{self, Failure};
use super::field::{Field, Place};
use super::search::Search;
use super::web::{Neighbourhoods, Web, overlay};

/// The most relays that are taken out at a time.
const RUIN: usize = 4;

/// Adds relays to webs, and takes them out.
pub(super) struct Joiner<'a> {
    pub field: &'a Field<'a>,
    pub neighbourhoods: Neighbourhoods<'a>,
    pub random: ChaCha8Rng,
    pub control: &'a Control<'a>,
}

impl<'a> Joiner<'a> {
    pub fn new(field: &'a Field<'a>, control: &'a Control<'a>) -> Self {
        Self {
            field,
            neighbourhoods: Neighbourhoods::new(field),
            random: ChaCha8Rng::seed_from_u64(1),
            control,
        }
    }

    /// Adds relays until all `terminals` are joined, however hard that is.
    pub fn join(&mut self, web: &mut Web, terminals: &[Place]) -> Result<(), Failure> {
        let (field, control) = (self.field, self.control);
        self.join_by(web, terminals, |ends| chain::any(field, ends, control))
    }

    /// Takes out relays near one another, and tries to join the terminals anew at no more than the old weight.
    pub fn rebuild(&mut self, web: &Web, terminals: &[Place]) -> Option<Web> {
        let (field, control) = (self.field, self.control);
        let mut relays: Vec<Place> = self.relays(web, terminals).collect();
        let centre = field.cell(*relays.choose(&mut self.random)?);
        relays.sort_by_key(|&relay| field.area.surface.spacing().squared_distance(centre, field.cell(relay)));
        let mut trial = web.clone();
        relays.iter().take(self.random.random_range(1..=RUIN)).for_each(|&relay| trial.remove(relay));
        self.prune(&mut trial, terminals);
        let width = self.random.random_range(16..=128);
        let quickly = |ends: [&[Place]; 2]| {
            Search::new(field, ends, width, control).run().chain.ok_or(Failure::Stopped)
        };
        self.join_by(&mut trial, terminals, quickly).ok()?;
        self.prune(&mut trial, terminals);
        (trial.weight(field) <= web.weight(field)).then_some(trial)
    }

    /// Takes out the new relays without which the terminals are joined as well as with them, the dearest first.
    pub fn prune(&mut self, web: &mut Web, terminals: &[Place]) {
        let mut relays: Vec<Place> = self.relays(web, terminals).collect();
        relays.shuffle(&mut self.random);
        relays.sort_by_key(|&relay| std::cmp::Reverse(self.field.toll(relay)));
        let parts = web.parts(terminals.iter().copied(), &[]).len();
        for relay in relays {
            self.field.add_work(100 * web.places().count() as u64);
            if web.parts(terminals.iter().copied(), &[relay]).len() == parts {
                web.remove(relay);
            }
        }
    }

    fn relays(&self, web: &Web, terminals: &[Place]) -> impl Iterator<Item = Place> {
        web.places().filter(|place| self.field.is_new(*place) && !terminals.contains(place))
    }

    /// Adds the relay that joins the most parts for its cost, or if none joins two, a chain from the smallest.
    fn join_by(
        &mut self,
        web: &mut Web,
        terminals: &[Place],
        find_chain: impl Fn([&[Place]; 2]) -> Result<Vec<Place>, Failure>,
    ) -> Result<(), Failure> {
        loop {
            let mut parts = web.parts(terminals.iter().copied(), &[]);
            if parts.len() < 2 {
                return Ok(());
            }
            if let Some(place) = self.junction(&parts) {
                web.add(self.field, place);
            } else {
                parts.shuffle(&mut self.random);
                parts.sort_by_key(Vec::len);
                find_chain([&parts[0], &parts[1..].concat()])?
                    .into_iter()
                    .for_each(|place| web.add(self.field, place));
            }
        }
    }

    /// Returns at random one of the places that join the most parts for their cost, if any joins two.
    fn junction(&mut self, parts: &[Vec<Place>]) -> Option<Place> {
        let around: Vec<CellSet> = parts.iter().map(|part| self.neighbourhoods.around(part)).collect();
        let (mut best, mut choices) = (0.0, Vec::new());
        overlay(&around, |run, sets| {
            for place in run.filter(|_| sets.len() > 1) {
                // Half a unit more keeps apart places that cost nothing.
                let worth = (sets.len() - 1) as f64 / (self.field.toll(place).cost as f64 + 0.5);
                if worth > best {
                    (best, choices) = (worth, Vec::new());
                }
                choices.extend((worth == best).then_some(place));
            }
        });
        // Of a few, the highest tends to be of most use to later ones.
        let drawn = (0..3).filter_map(|_| choices.choose(&mut self.random).copied());
        drawn.max_by_key(|&place| self.field.top(place))
    }
}
