//! Masts that may stand on any point of the terrain that is not forbidden.
//!
//! A witness's row is all the places that see it, so every round gives a true bound. But no finite set
//! of rows is known to be enough. Masts are therefore [slid](slide) to close the last gaps, and the
//! rounds end, with a gap to the bound, once they no longer get anywhere.

mod sight;
mod slide;
mod splice;
mod spot;
mod sweep;

use std::collections::BTreeSet;

use self::sight::Sight;
use self::splice::Plan;
use self::spot::Spot;
use super::candidates::{Candidates, Slide};
use super::columns::{Matrix, Overlay};
use super::place::Place;
use super::regions::Regions;
use super::rows::Rows;
use crate::cover::Weight;
use crate::geometry::{Direction, Position, Span, seen_by_at_least, uncovered};
use crate::scene::{Mast, Scene};
use crate::{Control, Error};

/// The rounds end after this many in which the bound has not risen, and there have not been fewer gaps.
const PATIENCE: usize = 40;

pub(super) struct OnMasts<'a> {
    sight: Sight<'a>,
    regions: Regions<Spot>,
    /// Where the latest slide left the masts. The next one keeps the better parts.
    slid: Plan,
    /// A cover by one sweep over all ground, which is made for the first slide. It is empty if that found none.
    swept: Option<Vec<Spot>>,
    /// The witnesses that slides have given.
    probed: BTreeSet<Position>,
    /// The most masts that a slide has been given, and the fewest gaps that it left with so many.
    record: (usize, usize),
    idle_rounds: usize,
}

impl<'a> OnMasts<'a> {
    pub fn new(scene: &'a Scene, forbidden: &'a [Span]) -> Self {
        let sight = Sight::new(scene, forbidden);
        Self {
            sight,
            regions: Regions::new(),
            slid: Plan::default(),
            swept: None,
            probed: BTreeSet::new(),
            record: (0, usize::MAX),
            idle_rounds: 0,
        }
    }

    /// Returns a place in the middle from `first` to `last`, and about how wide that span is.
    fn middle(&self, first: &Spot, last: &Spot) -> (Spot, u32) {
        let span = Span { first: first.position.clone(), last: last.position.clone() };
        let position = match (first.ceiling(), last.floor()) {
            (low, high) if low <= high => Position::at(low.midpoint(high)),
            _ => span.simplest_inside(),
        };
        let ground = &self.sight.scene.ground;
        let width = ground.progress_of(&span.last) - ground.progress_of(&span.first);
        (Spot::on(position), (width * f64::from(u32::MAX / 2)) as u32)
    }

    /// Finds what `masts` leave unseen.
    fn plan(&mut self, masts: Vec<Spot>, control: &Control) -> Result<Plan, Error> {
        let gaps = uncovered(&self.sight.scene.required, &self.seen(&masts, control)?);
        Ok(Plan { masts, gaps })
    }

    /// Takes note of a round that ended with so many `masts` and `gaps`.
    fn note(&mut self, masts: usize, gaps: usize) {
        self.idle_rounds += 1;
        if masts > self.record.0 || gaps < self.record.1 {
            (self.record, self.idle_rounds) = ((masts.max(self.record.0), gaps), 0);
        }
    }
}

impl Candidates for OnMasts<'_> {
    type Place = Spot;

    const COMPLETES_CHEAPLY: bool = true;
    const PLAIN_ROUNDS: usize = 3;

    /// A range or a forbidden stretch can leave a span without a vertex.
    fn mark_count(&self) -> Option<usize> {
        None
    }

    fn row(&self, witness: &Position, most: usize, out: &mut Vec<Span<Spot>>) -> Option<u32> {
        let (places, are_all) = self.sight.seers(witness, most);
        out.extend(are_all.then_some(places)?);
        Some(1)
    }

    fn can_serve(&self, rows: &Rows<Spot>) -> bool {
        rows.spans.iter().all(|row| !row.is_empty())
    }

    fn matrix(
        &self,
        overlay: &Overlay<Spot>,
        former: &[Spot],
        control: &Control,
    ) -> Result<Matrix<Spot>, Error> {
        overlay.maximal_places(former, |first, last| self.middle(first, last), control)
    }

    fn seen(&mut self, guards: &[Spot], control: &Control) -> Result<Vec<Span>, Error> {
        self.regions.update(guards, |guard, most| self.sight.view(&guard.position, most), control)?;
        Ok(seen_by_at_least(1, self.regions.spans()))
    }

    fn learn(&mut self, rows: &Rows<Spot>, guards: &[Spot]) {
        self.regions.learn(rows, guards);
    }

    fn slide(&mut self, guards: &[Spot], gaps: &[Span], control: &Control) -> Result<Slide<Spot>, Error> {
        // A chain without slack is found by a sweep, while a slide only comes ever closer to it.
        let (required, is_first) = (&self.sight.scene.required, self.swept.is_none());
        let swept = self
            .swept
            .get_or_insert_with(|| in_order(sweep::cover(&self.sight, required).unwrap_or_default()));
        if (1..=guards.len()).contains(&swept.len()) {
            return Ok(Slide::Covers(swept.clone()));
        }
        let mut stubborn = sweep::witnesses(&self.sight, required, if is_first { swept.len() } else { 0 });
        let mut plan = Plan { masts: guards.to_vec(), gaps: gaps.to_vec() };
        for direction in [Direction::Right, Direction::Left] {
            let masts = slide::pull(&self.sight, &plan.masts, &plan.gaps, direction, control)?;
            plan = self.plan(masts, control)?;
            stubborn.extend(plan.gaps.iter().flat_map(|gap| [gap.first.clone(), gap.last.clone()]));
        }
        self.slid = self.plan(plan.spliced_with(&self.slid), control)?;
        if self.slid.gaps.is_empty() {
            return Ok(Slide::Covers(std::mem::take(&mut self.slid.masts)));
        }
        let probe = |direction| slide::probe(&self.sight, guards, gaps, direction, control);
        let (rightward, leftward) = rayon::join(|| probe(Direction::Right), || probe(Direction::Left));
        let mut witnesses = [rightward?, leftward?].concat();
        // Where there is no slack at all, only the very ends of the gaps show it.
        witnesses.extend(stubborn);
        witnesses.retain(|witness| self.probed.insert(witness.clone()));
        self.note(guards.len(), self.slid.gaps.len());
        Ok(if self.idle_rounds < PATIENCE { Slide::Stuck(witnesses) } else { Slide::Futile })
    }

    fn complete(&mut self, guards: &[Spot], gaps: &[Span], _: &Control) -> Result<Vec<Spot>, Vec<Span>> {
        let masts = in_order([&sweep::cover(&self.sight, gaps)?[..], guards].concat());
        Ok(self.swept.clone().filter(|swept| (1..masts.len()).contains(&swept.len())).unwrap_or(masts))
    }

    fn weight(&self, guards: &[Spot]) -> Weight {
        Weight { cost: 0, count: guards.len() as u64 }
    }

    fn mast(&self, spot: Spot) -> Mast {
        Mast { height: self.sight.height.clone(), ..Mast::on_ground(spot.position) }
    }
}

fn in_order(mut masts: Vec<Spot>) -> Vec<Spot> {
    masts.sort();
    masts.dedup();
    masts
}
