//! Writes a siting or a viewshed as JSON.

use std::io::{self, Write};

use ridgeguard_grid::Method;
use ridgeguard_report::ListAccount;
use ridgeguard_report::json::{Object, Plain, StatsRecord};
use serde_json::json;

use super::KIND;
use super::saved::{GridRecord, InputRecord};
use crate::ground::Grid;
use crate::{Siting, Viewshed};

/// Names the surface on which the bounds hold.
pub(crate) const SURFACE: &str = "linear between neighbouring cell centres along rows and columns";

pub(super) fn write_siting(siting: &Siting, out: &mut dyn Write) -> io::Result<()> {
    let (account, bounds) = (&siting.account, siting.bounds.as_ref());
    let mut object = Object::begin(out)?;
    object.field("kind", KIND)?;
    if let Some(faults) = &siting.faults {
        object.field("valid", faults.is_empty())?;
        object.field("count", siting.guards.len())?;
        object.optional("claimed_lower_bound", bounds.map(|bounds| bounds.lower_bound))?;
        object.list("faults", faults.iter(), |fault| fault)?;
    } else if let Some(bounds) = bounds {
        object.field("status", bounds.status)?;
        object.field("count", siting.guards.len())?;
        object.field("lower_bound", bounds.lower_bound)?;
        object.field("scope", "sites")?;
        object.field("site_count", account.tally.sites)?;
        object.field("surface", SURFACE)?;
        object.field("stopped", bounds.stopped)?;
        object.field("method", if account.method == Method::Greedy { "greedy" } else { "search" })?;
        object.field("stats", StatsRecord(&siting.stats))?;
    }
    object.proved(siting.proved.as_ref())?;
    let proved = bounds.filter(|_| siting.faults.is_none());
    object.optional("cost", siting.cost().map(Plain))?;
    object.optional("cost_lower_bound", proved.and_then(|bounds| bounds.cost_lower_bound).map(Plain))?;
    let share = |cells: usize| Plain(cells as f64 / siting.required_cells() as f64);
    let mut coverage = json!({
        "required_cells": siting.required_cells(),
        "seen_cells": siting.seen_cells(),
        "share": share(siting.seen_cells()),
        "unseeable_cells": siting.unseeable_cells(),
        "void_cells": account.tally.voids,
    });
    if let Some(most) = proved.and_then(|bounds| bounds.seen_cells_bound) {
        (coverage["seen_cells_bound"], coverage["share_bound"]) = (most.into(), json!(share(most)));
    }
    object.field("coverage", coverage)?;
    object.optional("share", siting.faults.is_some().then(|| share(siting.seen_cells())))?;
    object.list("warnings", siting.warnings.iter(), |warning| warning)?;
    write_input(&mut object, &account.grid, &account.lists)?;
    object.list("guards", siting.guards.iter(), |guard| guard)?;
    if account.question.radio.is_some() {
        object.field("hub", &siting.hub)?;
        object.list("links", siting.links.iter(), |link| link)?;
    }
    object.field("problem", &account.question)?;
    object.field("unseen", &account.tally.unseen)?;
    object.field("unseeable", &account.tally.unseeable)?;
    object.end()
}

pub(crate) fn write_input(object: &mut Object, grid: &Grid, lists: &[ListAccount]) -> io::Result<()> {
    let model = &grid.model;
    object.optional("lists", Some(lists).filter(|lists| !lists.is_empty()))?;
    object.field("units", "m")?;
    object.field(
        "input",
        InputRecord {
            name: model.name().into(),
            files: model.paths().to_vec(),
            options: model.options().clone(),
        },
    )?;
    object.field("grid", GridRecord::of(&grid.frame))
}

impl Viewshed {
    /// Writes how much each observer sees, and all together.
    pub(super) fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let (ground, mut object) = (&self.ground, Object::begin(out)?);
        object.field("kind", "viewshed")?;
        object.field("seen_cells", self.seen_cells())?;
        object.field("share", Plain(self.seen_cells() as f64 / ground.land.len() as f64))?;
        object.field("void_cells", ground.voids())?;
        object.field("surface", SURFACE)?;
        object.field("sight", self.optics)?;
        object.list("warnings", self.warnings.iter(), |warning| warning)?;
        write_input(&mut object, &ground.grid, &self.lists)?;
        object.list("observers", self.observers.iter().zip(&self.views), |((mast, observer), view)| {
            let ([x, y], position) = (ground.grid.centre(mast.cell()), ground.grid.position(mast.cell()));
            let metres = |millimetres: i32| f64::from(millimetres) / 1e3;
            json!({
                "name": mast.name, "row": mast.row, "column": mast.column, "x": x, "y": y,
                "lat": position.map(|it| it.lat), "lon": position.map(|it| it.lon),
                "ground": ground.surface.ground_at(observer.cell).map(metres),
                "height": metres(observer.sight.observer_height), "sees": view.len(),
            })
        })?;
        object.end()
    }
}
