//! Exact viewsheds on DEMs, and the fewest towers that see them.
//!
//! ```
//! use ridgeguard_grid::{Cell, Limits, Observer, Problem, Sight, Spacing, Status, Surface, site};
//!
//! // One row of 100 m cells, with heights in millimetres: two valleys, and a ridge between them.
//! let ground = vec![30_000, 0, 40_000, 0, 30_000];
//! let surface = Surface::new(5, ground, Spacing::uniform(1, [100.0, 100.0])?)?;
//! let sight = Sight::new(2000, 0);
//! assert_eq!(surface.viewshed(&Observer::new(Cell::new(0, 0), sight))?.len(), 3);
//!
//! let plan = site(&surface, &Problem::new(&surface, sight), &Limits::default())?;
//! assert_eq!((plan.status, plan.count()), (Status::Optimal, 1));
//! assert_eq!(plan.survey.towers[0].site.observer.cell, Cell::new(0, 2));
//! # Ok::<(), ridgeguard_grid::Error>(())
//! ```
//!
//! A [`Surface`] is a grid of whole millimetres, and defines what it means to see. [`site`] solves a
//! [`Problem`] on it and returns a [`Plan`] with a bound. Every plan has passed the plain lines of sight of
//! [`check`], and a [`certificate`] lets anyone check its bound. A problem that is too large to hold is solved
//! [`tile`] by tile.
//!
//! The search itself knows nothing of sight. [`choose_sites`] runs it on any [`CoverageModel`], of which [`Viewsheds`] is
//! one. [`SearchOptions`] give it a starting plan and pinned towers. This crate reads no file and knows no CRS.

mod cells;
pub mod certificate;
pub mod check;
mod demand;
mod error;
mod observer;
mod plan;
mod problem;
mod propagation;
mod siting;
mod spacing;
mod surface;
mod survey;
pub mod tile;
mod values;
mod viewshed;
mod viewshed_model;

pub use cells::{Cell, CellSet};
pub use error::Error;
pub use observer::{Antenna, Observer, Sight};
pub use plan::{IndexedSite, Plan, site, unseeable};
pub use problem::{Extras, Goal, Method, Problem, Requirement, Sampling, Site, TowerType};
pub use propagation::{Precision, Propagation, Workload};
pub use ridgeguard_check::PriceList;
pub use ridgeguard_cover::{CancelToken, Limits, Status};
#[doc(hidden)]
pub use siting::LinkedCovers;
pub use siting::{
    CoverageModel, CurvePoint, Hints, Linkage, MustCover, RowSource, SearchOptions, Selection, SiteId,
    SiteSet, choose_sites,
};
pub use spacing::Spacing;
pub use surface::Surface;
pub use survey::{RunnerUp, Survey, Tower};
pub use values::CellValues;
pub use viewshed_model::{RowAnswer, RowJob, Viewsheds};
