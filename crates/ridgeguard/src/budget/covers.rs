//! Guards that see all that any site sees.

use super::Plan;
use crate::answer::Answer;
use crate::cover::Weight;
use crate::geometry::uncovered;
use crate::scene::{Mast, Scene, weight};
use crate::{Control, Error, fast};

/// A cover of what can be seen, in each scene.
pub(super) struct Covers {
    pub guards: Vec<Vec<Mast>>,
    /// No covers are lighter together.
    pub bound: Weight,
}

impl Covers {
    /// Covers each scene, and takes what no site sees out of its requirement. It looks for fewer guards only
    /// until it knows whether `most` new ones will do there.
    ///
    /// # Errors
    /// [`Error::Stopped`] if the work was stopped before it was known what the sites see.
    pub fn find(scenes: &mut [Scene], most: usize, control: &Control) -> Result<Self, Error> {
        let mut covers = Self::unknown(Vec::new());
        for scene in scenes {
            let (guards, bound) = loop {
                // Single points have no length, so they are not worth a guard.
                let counts_points = scene.has_point_targets();
                scene.required.retain(|span| counts_points || span.first < span.last);
                match fast::solve(scene, Some(most.saturating_add(scene.existing.len())), control)? {
                    Answer::Cover { guards, bound } => break (guards, bound),
                    Answer::Impossible { unseen } => {
                        control.reason().map_or(Ok(()), |reason| Err(Error::Stopped(reason)))?;
                        scene.required = uncovered(&scene.required, &unseen);
                    }
                }
            };
            covers.guards.push(guards);
            covers.bound = covers.bound + bound;
        }
        Ok(covers)
    }

    /// Stands for covers that are not known, with these guards in their place.
    pub fn unknown(guards: Vec<Vec<Mast>>) -> Self {
        Self { guards, bound: Weight::default() }
    }

    /// Looks for the lightest covers.
    pub fn lighten(&mut self, scenes: &[Scene], control: &Control) -> Result<(), Error> {
        let mut sum = Weight::default();
        for (scene, known) in scenes.iter().zip(&mut self.guards) {
            if let Answer::Cover { guards, bound } = fast::solve(scene, None, control)? {
                sum = sum + bound;
                if weight(&guards) <= weight(known) {
                    *known = guards;
                }
            }
        }
        self.bound = self.bound.max(sum);
        Ok(())
    }

    pub fn count(&self) -> usize {
        self.guards.iter().map(Vec::len).sum()
    }

    pub fn into_plan(self) -> Plan {
        Plan { guards: self.guards, least: self.bound, headroom: None }
    }
}
