//! What a user asks for. Each field is at once a flag, with its comment as the help, and a keyword in Python.

mod common;
mod radio;
mod values;

use std::path::PathBuf;
use std::sync::Arc;

use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use ridgeguard::Number;
use ridgeguard_grid::Method;
use ridgeguard_io::{Coordinates, Length, ReadOptions};
pub use ridgeguard_report::Share;
use ridgeguard_report::{Places, Request};

pub(crate) use self::radio::HERTZ;
pub use self::radio::{Clearance, Frequency, HopRequest, LinkRequest, RadioRequest};
pub use self::values::{Angles, Layer, Slope};
use crate::{Cluster, Error};

const PLACES: &str = "Where guards may stand";
const GOALS: &str = "What must be seen";
const SIGHT: &str = "What a guard sees (lengths take a unit, as in 30ft or 5km)";
const OBSERVERS: &str = "Observers";
const TILES: &str = "Large models";

/// What blocks sight, beside the model itself.
#[derive(Clone, Debug, Default, clap::Args)]
#[non_exhaustive]
pub struct SurfaceRequest {
    /// A raster of the heights of trees and buildings above the model's ground, which block sight.
    #[arg(long, value_name = "FILE", value_parser = Layer::parser(), help_heading = SIGHT)]
    pub clutter: Option<Layer>,
    /// Average the model to cells of this size.
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, help_heading = SIGHT)]
    pub cell_size: Option<Length>,
}

/// The options of a siting that a profile does not have.
#[derive(Clone, Debug, Default, clap::Args)]
#[non_exhaustive]
pub struct GridRequest {
    /// The cells of a model inside these polygons, or those of a mask that are not 0 [default: all]
    #[arg(long, value_name = "FILE", value_parser = Layer::parser(), help_heading = GOALS)]
    pub area: Option<Layer>,
    /// The cells of a model that these lines pass through.
    #[arg(long, value_name = "FILE", value_parser = places(), help_heading = GOALS)]
    pub route: Option<Places>,
    /// Takes the place of [`Request::share`], which is the flag.
    #[arg(skip)]
    pub share: Option<Share>,
    /// Leave out the cells that too few sites see, and see all the rest.
    #[arg(long, help_heading = GOALS)]
    pub skip_unseeable: bool,

    /// Only on cells this near to one that must be seen.
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, help_heading = PLACES)]
    pub within: Option<Length>,
    /// Only on cells inside these polygons or this mask.
    #[arg(long, value_name = "FILE", value_parser = Layer::parser(), help_heading = PLACES)]
    pub allowed: Option<Layer>,
    /// Not on cells inside these polygons or this mask.
    #[arg(long, value_name = "FILE", value_parser = Layer::parser(), help_heading = PLACES)]
    pub forbidden: Option<Layer>,
    /// Only on cells that are no steeper, in degrees or as in 30%.
    #[arg(long, value_name = "SLOPE", help_heading = PLACES)]
    pub max_slope: Option<Slope>,
    /// A list of towers that stand on the model already.
    #[arg(long, value_name = "FILE", value_parser = places(), help_heading = PLACES)]
    pub existing: Option<Places>,
    /// On any allowed cell as well as on the listed sites.
    #[arg(long, help_heading = PLACES)]
    pub free_cells: bool,
    /// What a tower costs on a free cell, or on a listed site without a cost.
    #[arg(long, value_name = "COST", help_heading = PLACES)]
    pub cost: Option<Number>,

    /// What blocks sight.
    #[command(flatten)]
    pub surface: SurfaceRequest,
    /// The radio hops between the towers.
    #[command(flatten)]
    pub hops: HopRequest,
}

impl GridRequest {
    /// Returns the flag of an option that is set, if there is one.
    pub fn any_flag(&self) -> Option<&'static str> {
        let Self {
            area,
            route,
            share,
            skip_unseeable,
            within,
            allowed,
            forbidden,
            max_slope,
            existing,
            free_cells,
            cost,
            surface,
            hops,
        } = self;
        let SurfaceRequest { clutter, cell_size } = surface;
        let flags = [
            (area.is_some(), "--area"),
            (route.is_some(), "--route"),
            (share.is_some(), "--share"),
            (*skip_unseeable, "--skip-unseeable"),
            (within.is_some(), "--within"),
            (allowed.is_some(), "--allowed"),
            (forbidden.is_some(), "--forbidden"),
            (max_slope.is_some(), "--max-slope"),
            (existing.is_some(), "--existing"),
            (*free_cells, "--free-cells"),
            (cost.is_some(), "--cost"),
            (clutter.is_some(), "--clutter"),
            (cell_size.is_some(), "--cell-size"),
        ];
        flags.into_iter().find(|flag| flag.0).map(|flag| flag.1).or(hops.any_flag())
    }

    /// Returns the files that the request reads.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        let layers =
            [&self.area, &self.allowed, &self.forbidden, &self.surface.clutter].into_iter().flatten();
        layers.filter_map(Layer::path).chain([&self.route, &self.existing].into_iter().filter_map(path))
    }
}

/// How a siting that is too large to hold is cut up and shared out.
#[derive(Clone, Debug, Default, clap::Args)]
#[non_exhaustive]
pub struct TileRequest {
    /// Work in tiles of about N cells a side [default: 768, from two million cells to be seen]
    #[arg(long, value_name = "N", help_heading = TILES)]
    pub tile_size: Option<usize>,
    /// Save the best plan in this JSON file as the work goes on, and resume from it if it is there.
    #[arg(long, value_name = "FILE", help_heading = TILES)]
    pub checkpoint: Option<PathBuf>,
    /// Other processes that work on the tiles.
    #[arg(skip)]
    pub cluster: Option<Arc<dyn Cluster>>,
    /// Refuses at the start a siting that is too large for a map or a raster.
    #[arg(skip)]
    pub needs_map: bool,
}

/// Asks for towers on a model. An option that is not set takes its default in a siting, and the saved
/// value in a check.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(mut_args(common::for_siting))]
#[non_exhaustive]
pub struct SiteRequest {
    /// The options that only a siting has.
    #[command(flatten)]
    pub grid: GridRequest,
    /// Those that it shares with profiles: sight, sites, targets, redundancy, budget and share.
    #[command(flatten)]
    pub common: Request,
    /// How to read the model and the tables.
    #[command(flatten)]
    pub reading: ReadOptions,
    /// Search and prove a bound, or take the site that sees most again and again [default: search]
    #[arg(long, value_name = "NAME", help_heading = "Limits", value_parser = PossibleValuesParser::new(["search", "greedy"])
          .map(|name| if name == "greedy" { Method::Greedy } else { Method::Search }))]
    pub method: Option<Method>,
    /// Tiles, for a large model.
    #[command(flatten)]
    pub tiles: TileRequest,
}

impl SiteRequest {
    /// Returns the files that the request reads.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.grid.files().chain(self.common.files())
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        common::refuse_those_for_profiles(&self.common, &self.reading)
    }
}

/// Asks what some observers see.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(mut_args(common::for_viewshed))]
#[non_exhaustive]
pub struct ViewRequest {
    /// Where an observer stands; X,Y on a model without a coordinate system; may repeat.
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true, help_heading = OBSERVERS)]
    pub at: Vec<Coordinates>,
    /// The cell that an observer stands on, from 0 at the top left; may repeat.
    #[arg(long, value_name = "ROW,COLUMN", value_parser = values::cell, help_heading = OBSERVERS)]
    pub cell: Vec<[usize; 2]>,
    /// A list of observers, each with an optional height, range and limits of its own.
    #[arg(long, value_name = "FILE", value_parser = places(), help_heading = OBSERVERS)]
    pub observers: Option<Places>,
    /// Give the least height above the ground at which each cell would be seen, in metres.
    #[arg(long, help_heading = OBSERVERS)]
    pub least_height: bool,

    /// The options that it shares with profiles: heights, range and the earth's shape.
    #[command(flatten)]
    pub common: Request,
    /// The least horizontal distance at which a guard sees [default: 0]
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, help_heading = SIGHT)]
    pub min_distance: Option<Length>,
    /// Look clockwise from bearing A to B, in degrees from the map's north.
    #[arg(long, value_name = "A:B", allow_hyphen_values = true, help_heading = SIGHT)]
    pub bearing: Option<Angles>,
    /// Look from A to B degrees above the horizontal, as in -30:5.
    #[arg(long, value_name = "A:B", allow_hyphen_values = true, help_heading = SIGHT)]
    pub pitch: Option<Angles>,
    /// What blocks sight.
    #[command(flatten)]
    pub surface: SurfaceRequest,
    /// How to read the model and the tables.
    #[command(flatten)]
    pub reading: ReadOptions,
}

impl ViewRequest {
    /// Returns the files that the request reads.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.surface.clutter.iter().filter_map(Layer::path).chain(path(&self.observers))
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        common::refuse_those_for_siting(&self.common)?;
        common::refuse_those_for_profiles(&self.common, &self.reading)
    }
}

fn places() -> impl TypedValueParser<Value = Places> {
    PathBufValueParser::new().map(Places::File)
}

fn path(places: &Option<Places>) -> Option<&PathBuf> {
    if let Some(Places::File(path)) = places { Some(path) } else { None }
}
