//! Hands a siting or a viewshed to the map drawing.

use std::path::Path;

use ridgeguard_grid::{Cell, CellSet, Observer};
use ridgeguard_io::Units;
use ridgeguard_plot::Format;
use ridgeguard_plot::map::{self, Map, Run, State};

use crate::account::Overview;
use crate::ground::Ground;
use crate::radio::picture as radio;
use crate::{Error, Siting, Viewshed};

impl Siting {
    /// Draws the map. Without a title, it has the model's name.
    pub fn draw(&self, format: Format, title: Option<&str>, units: Units) -> Result<Vec<u8>, Error> {
        let Overview { setting, survey, .. } = self.overview()?;
        let (ground, problem, states) = (&setting.ground, &setting.problem, self.states()?);
        let towers = self.guards.iter().zip(&survey.towers).map(|(guard, tower)| {
            let mark = mark(ground, &tower.site.observer, guard.name.as_deref(), &tower.viewshed);
            let mark = mark.existing(guard.existing).sees(guard.sees, guard.sees_alone);
            let mark = mark.relay(
                !self.links.is_empty() && !guard.existing && guard.sees_alone == 0 && problem.redundancy == 1,
            );
            guard.cost.into_iter().fold(mark, map::Tower::cost)
        });
        let towers = towers.chain(self.hub.iter().map(|hub| radio::mark(ground, hub).end(true)));
        let shares = self.guards.iter().map(|guard| guard.seen_so_far as f64 / self.required_cells() as f64);
        // A hub sees nothing, so it adds nothing.
        let shares =
            shares.chain(self.hub.iter().map(|_| self.seen_cells() as f64 / self.required_cells() as f64));
        let mut allowed = vec![false; ground.cells()];
        problem.free_cells.ranges().for_each(|run| allowed[run].fill(true));
        let failure = self.faults.iter().flatten().map(|fault| format!("fails its check: {fault}")).take(1);
        let mut map = blank(ground, title, &states, units)
            .towers(towers)
            .shares(shares)
            .caption(self.verdict(units))
            .warnings(failure.chain(self.warnings.iter().cloned()));
        if !problem.free_cells.is_empty()
            && problem.free_cells.len() + problem.sites.len() < ground.land.len()
        {
            map = map.allowed(&allowed);
        }
        if let Some(hops) = &setting.question.radio {
            let towers = survey
                .towers
                .iter()
                .zip(&self.guards)
                .map(|(tower, guard)| (tower.site.observer.cell, guard.height));
            let masts: Vec<_> =
                towers.chain(self.hub.iter().map(|hub| (radio::cell(ground, hub), hub.height))).collect();
            let links = self.links.iter().map(|link| radio::line(ground, link, link.ends, &masts));
            map =
                map.links(links.collect::<Result<Vec<_>, _>>()?, radio::physics(&hops.zone, hops.k_factor)?);
        }
        Ok(map.render(format)?)
    }
}

impl Viewshed {
    /// Draws the map. Without a title, it has the model's name.
    pub fn draw(&self, format: Format, title: Option<&str>, units: Units) -> Result<Vec<u8>, Error> {
        let (ground, counts) = (&self.ground, self.counts());
        let mut states = vec![State::Void; ground.cells()];
        ground.land.ranges().for_each(|run| states[run].fill(State::Unseen));
        self.seen.ranges().for_each(|run| states[run].fill(State::Seen));
        let observers = self.observers.iter().zip(&self.views).map(|((mast, observer), view)| {
            let alone = view.iter().filter(|&cell| counts[cell as usize] == 1).count();
            mark(ground, observer, mast.name.as_deref(), view).sees(view.len(), alone)
        });
        let map = blank(ground, title, &states, units).plain_viewshed().towers(observers);
        Ok(map.caption(self.verdict(units)).warnings(self.warnings.iter().cloned()).render(format)?)
    }
}

/// Returns a map of the ground, without towers or words.
pub(crate) fn blank<'a>(
    ground: &'a Ground,
    title: Option<&str>,
    states: &'a [State],
    units: Units,
) -> Map<'a> {
    let (grid, window) = (&ground.grid, ground.window);
    let size = grid.size_at((window.row + window.height / 2) as f64);
    let cell = move |row: usize, column: usize| ground.on_grid(Cell::new(row, column));
    let relief = map::Ground::new(window.width, window.height, ground.surface.ground(), size)
        .north(grid.bearing_on_grid([0.0; 2])[0]);
    let relief = match grid.frame.crs() {
        Some(_) => relief.lat_lon(move |row, column| {
            grid.position(cell(row, column)).map_or((0.0, 0.0), |it| (it.lat, it.lon))
        }),
        None => relief.map_xy(move |row, column| grid.centre(cell(row, column)).into()),
    };
    let name = match grid.model.paths() {
        [only] => Some(file_name(only)),
        _ => None,
    };
    Map::new(title.or(name.as_deref()).unwrap_or(grid.name()), relief, states)
        .imperial(units == Units::Imperial)
}

/// Returns the last part of a path.
pub(crate) fn file_name(path: impl AsRef<Path>) -> String {
    path.as_ref().file_name().unwrap_or(path.as_ref().as_os_str()).to_string_lossy().into_owned()
}

fn mark(ground: &Ground, observer: &Observer, name: Option<&str>, view: &CellSet) -> map::Tower {
    let runs =
        view.by_row(ground.window.width).map(|(row, columns)| Run::new(row, columns.start, columns.len()));
    let mark = map::Tower::new(observer.cell.row, observer.cell.column)
        .mast(f64::from(observer.sight.observer_height) / 1e3);
    name.into_iter().fold(mark.viewshed(runs), map::Tower::name)
}
