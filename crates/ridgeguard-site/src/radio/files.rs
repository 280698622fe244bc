//! Writes a link or a network.

use std::io::{self, Write};

use ridgeguard_report::json::{Object, Plain, StatsRecord};
use serde_json::json;

use super::Network;
use super::network::Stage;
use crate::Format;
use crate::files::{InputRecord, Marks, SURFACE, write_input};

/// What sets the JSON of each apart from other answers.
pub(super) const LINK: &str = "link";
pub(super) const RELAY: &str = "relay";

/// Names the surface of a profile on which the bounds hold.
const PROFILE_SURFACE: &str = "linear between the vertices of the profile";

impl Network {
    /// Writes the masts, and except in CSV the hops. The writer should be buffered.
    ///
    /// # Errors
    /// If the writer fails, or [`Landscape::check`](super::Landscape::check) does.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        self.landscape().check(format).map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
        match format {
            Format::Json => self.write_json(out),
            _ => Marks::of_network(self).write(format, None, out),
        }
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let (mut object, is_profile) = (Object::begin(out)?, matches!(self.stage, Stage::Profile(_)));
        object.field("kind", if self.clearing.is_some() { LINK } else { RELAY })?;
        object.field("on", if is_profile { "profile" } else { "model" })?;
        if let Some(faults) = &self.faults {
            object.field("valid", faults.is_empty())?;
            object.field("count", self.guards.len())?;
            object.optional("claimed_lower_bound", self.bounds.as_ref().map(|bounds| bounds.lower_bound))?;
            object.list("faults", faults.iter(), |fault| fault)?;
        } else if let Some(bounds) = &self.bounds {
            object.field("status", bounds.status)?;
            object.field("count", self.guards.len())?;
            object.field("lower_bound", bounds.lower_bound)?;
            object.optional("cost_lower_bound", bounds.cost_lower_bound.map(Plain))?;
            object.field("scope", "sites")?;
            object.field("site_count", self.sites)?;
            object.field("stopped", bounds.stopped)?;
            object.field("stats", StatsRecord(&self.stats))?;
        }
        object.optional("cost", self.cost().map(Plain))?;
        if let (Some(clearing), [link]) = (&self.clearing, &self.links[..]) {
            object.field("clear", link.clear)?;
            object.field("length", link.length)?;
            object.field("worst", link.worst)?;
            let [from, to] = clearing.least_masts;
            object.field(
                "least_masts",
                json!({ "from": from, "to": to, "both": clearing.least_equal_masts }),
            )?;
            object.field("free_space_loss", clearing.losses.map(|losses| losses.free_space))?;
            object.field("diffraction_loss", clearing.losses.map(|losses| losses.diffraction))?;
        }
        object.field("margin", self.worst_margin())?;
        object.optional("margin_bound", self.margin_bound)?;
        object.field("surface", if is_profile { PROFILE_SURFACE } else { SURFACE })?;
        object.list("warnings", self.warnings.iter(), |warning| warning)?;
        object.list("nodes", self.nodes.iter(), |node| node)?;
        object.list("guards", self.guards.iter(), |guard| guard)?;
        object.list("links", self.links.iter(), |link| link)?;
        if self.clearing.is_none() {
            object.list("direct", self.direct.iter(), |link| link)?;
            object.list("breaks", self.breaks.iter(), |dead_end| dead_end)?;
        }
        match &self.stage {
            Stage::Profile(course) => {
                let (input, lists) = (&course.input, &course.remarks.lists);
                let files = input.options().from.is_none().then(|| input.name().into()).into_iter().collect();
                object.optional("lists", Some(lists).filter(|lists| !lists.is_empty()))?;
                object.field("units", input.profile().description.in_metres.then_some("m"))?;
                object.field(
                    "input",
                    InputRecord { name: input.name().into(), files, options: input.options().clone() },
                )?;
                object.field("problem", &course.asked)?;
            }
            Stage::Model(setting) => {
                write_input(&mut object, &setting.ground.grid, &setting.remarks.lists)?;
                object.field("problem", &setting.question)?;
            }
        }
        object.end()
    }
}
