//! A question on ground that is read one tile at a time.

use std::sync::Arc;

use ridgeguard_grid::tile::Tile;
use ridgeguard_grid::{CellSet, Method, Surface};
use ridgeguard_io::Window;

use super::layout::{Layout, area, holds};
use crate::account::Overview;
use crate::check::{Rules, stand};
use crate::error::Remarks;
use crate::ground::{Grid, Ground, check_size};
use crate::question::{MOST_CELLS, Mast, Question, Setting, Strips, cost_scale, micrometres};
use crate::{Error, Layer, Model, SiteRequest};

/// A search for more targets than this goes tile by tile, if it can.
const MOST_WHOLE_TARGETS: usize = 2_000_000;

/// The whole question, and its tiles.
#[derive(Debug)]
pub(crate) struct Region {
    pub(super) question: Question,
    /// It is focused on the whole window, so all tiles measure alike.
    pub(super) grid: Grid,
    pub(super) layout: Layout,
    clutter: Option<Layer>,
    pub(super) cost_scale: Option<f64>,
    /// The highest cost in the solver's units, if costs differ. Otherwise the tiles count each tower as 1.
    pub(super) highest_cost: Option<u64>,
}

/// Tells whether a window is small enough to be read in one piece.
pub(crate) fn can_be_held(window: Window) -> bool {
    area(window) <= MOST_CELLS && window.width.max(window.height) <= Surface::LONGEST_SIDE
}

impl Region {
    /// Returns the region for a search, if that is to go tile by tile.
    pub fn for_search(
        question: &Question,
        grid: &Grid,
        request: &SiteRequest,
    ) -> Result<Option<Arc<Self>>, Error> {
        let (tiles, window) = (&request.tiles, question.window(grid, &[]));
        let asked = [
            tiles.tile_size.map(|_| "tile-size"),
            tiles.checkpoint.as_ref().map(|_| "checkpoint"),
            tiles.cluster.as_ref().map(|_| "scheduler"),
        ];
        let asked = asked.into_iter().flatten().next();
        let in_the_way = (question.partial_goal())
            .or(question.radio.as_ref().map(|_| "linked"))
            .or((request.method == Some(Method::Greedy)).then_some("method greedy"));
        if let Some((asked, other)) = asked.zip(in_the_way) {
            return Err(Error::option(asked, format!("cannot be combined with --{other}")));
        }
        let targets = question.targets.as_ref().map_or(area(window), Strips::len);
        let is_large = targets > MOST_WHOLE_TARGETS || !can_be_held(window);
        if in_the_way.is_some() || asked.is_none() && !is_large {
            return Ok(None);
        }
        let region = Self::new(question, grid, request.grid.surface.clutter.as_ref(), &[], tiles.tile_size)?;
        let largest = region.layout.largest_window();
        if asked.is_some() {
            check_size(&region.grid, largest, MOST_CELLS)?;
        }
        Ok((asked.is_some() || can_be_held(largest) && area(largest) < area(window)).then(|| region.into()))
    }

    /// Returns the region for a check of `towers`, if that needs tiles and can do with them.
    pub fn for_check(
        question: &Question,
        grid: &Grid,
        clutter: Option<&Layer>,
        towers: &[Mast],
    ) -> Result<Option<Arc<Self>>, Error> {
        if question.radio.is_some() || can_be_held(question.window(grid, towers)) {
            return Ok(None);
        }
        let region = Self::new(question, grid, clutter, towers, None)?;
        Ok(can_be_held(region.layout.largest_window()).then(|| region.into()))
    }

    fn new(
        question: &Question,
        grid: &Grid,
        clutter: Option<&Layer>,
        towers: &[Mast],
        side: Option<usize>,
    ) -> Result<Self, Error> {
        let (whole, mut grid) = (question.window(grid, towers), grid.clone());
        grid.focus(whole);
        let (usual, has_free_cells) = (question.sight.max_distance, question.has_free_cells());
        let masts = question.sites.iter().chain(&question.existing).chain(towers);
        let mut ranges = masts.map(|mast| mast.range.or(usual)).chain(has_free_cells.then_some(usual));
        let longest = ranges.try_fold(0.0, |longest: f64, range| Some(longest.max(range?)));
        let spacing = grid.spacing(whole)?;
        let [reach, within] = [longest, question.within.or(Some(0.0))]
            .map(|metres| spacing.steps_within(metres.map(micrometres)));

        let cost_scale = cost_scale(&question.sites, question.cost, has_free_cells)?;
        let listed =
            question.sites.iter().filter(|site| !site.existing).map(|site| site.cost.or(question.cost));
        let costs: Vec<f64> = listed.chain(has_free_cells.then_some(question.cost)).flatten().collect();
        let highest = costs.iter().copied().fold(0.0, f64::max);
        let highest_cost = cost_scale.filter(|_| costs.iter().any(|&cost| cost < highest));
        let open = |layer: Layer| {
            Model::of_layer(&layer, grid.model.options().y_unit, &grid.model).map(Layer::Raster)
        };
        Ok(Self {
            question: question.clone(),
            clutter: question.clutter(clutter)?.map(open).transpose()?,
            grid,
            layout: Layout::new(whole, reach, within, side),
            cost_scale,
            highest_cost: highest_cost.map(|scale| (highest * scale).round() as u64),
        })
    }

    /// Tells whether a target may lie in `window`.
    pub(super) fn may_have_targets(&self, window: Window) -> bool {
        self.question.targets.as_ref().is_none_or(|targets| targets.meet(window))
    }

    /// Reads the ground around `core`, with the sites that are near it.
    pub(super) fn read(&self, core: Window) -> Result<Setting, Error> {
        let (window, near, mut remarks) =
            (self.layout.window(core), self.layout.near(core), Remarks::default());
        let (clutter, k_factor) = (self.clutter.as_ref(), self.question.sight.k_factor);
        let ground = Ground::read_part(self.grid.clone(), window, clutter, k_factor, &mut remarks)?;
        let mut question = self.question.clone();
        let is_here = |mast: &Mast| holds(if mast.existing { window } else { near }, mast.cell());
        question.sites.retain(is_here);
        question.existing.retain(is_here);
        let mut setting = Setting::on(question, ground, remarks)?;
        let free =
            if self.question.has_free_cells() { setting.ground.cells_in(near) } else { CellSet::default() };
        setting.problem.free_cells = setting.problem.free_cells.intersection(&free);
        setting.price_sites(self.highest_cost.and(self.cost_scale));
        Ok(setting)
    }

    /// Makes the solver's tile of what was [`read`](Self::read) for `core`, as yet without towers or weights.
    pub(super) fn tile(&self, core: Window, Setting { ground, problem, .. }: Setting) -> Tile {
        let (own, near) = (ground.cells_in(core), ground.cells_in(self.layout.near(core)));
        Tile::new(ground.surface, problem, own, near)
    }

    /// Refuses a region that is too large for its [`overview`](Self::overview).
    pub(super) fn check_size(&self) -> Result<(), Error> {
        let Window { width, height, .. } = self.layout.whole;
        let cause = format!(
            "{width} × {height} cells are too many for a map, a raster or a certificate, which take {} million; \
             write the towers as .json, .geojson or .kml, or take a smaller --area",
            MOST_CELLS / 1_000_000
        );
        if can_be_held(self.layout.whole) { Ok(()) } else { Err(Error::file(self.grid.name(), cause)) }
    }

    /// Reads all ground in one piece, and works out what `masts` see. They keep their order.
    pub fn overview(&self, masts: &[Mast], unseeable: &Strips) -> Result<Overview, Error> {
        self.check_size()?;
        let mut setting = self.read(self.layout.whole)?;
        setting.price_sites(self.cost_scale);
        let (_, towers) = stand(&mut setting, masts.to_vec(), &mut Vec::new())?;
        let mut overview = Rules { is_strict: false, finds_unseeable: false }.overview(setting, &towers)?;
        overview.survey.towers.sort_by_key(|tower| tower.index);
        overview.unseeable = unseeable.within(self.layout.whole);
        Ok(overview)
    }
}
