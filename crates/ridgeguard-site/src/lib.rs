//! From files to towers on an elevation model: what the command and the Python package share.
//!
//! A [`Model`] is a raster with its place on the map. A [`SiteRequest`] says what is asked, in the user's
//! units. [`site`] turns the two into a [`Siting`], which writes files and draws maps. [`verify`] checks
//! saved or listed [`Towers`], and [`viewshed`] finds what some observers see. The geometry and the
//! search are in `ridgeguard-grid`. [`radio`] plans links and relays, on a model or on a profile.
//!
//! ```
//! use ridgeguard::{Options, Status};
//! use ridgeguard_io::Frame;
//! use ridgeguard_site::{Model, SiteRequest, site};
//!
//! // One row of 100 m cells: two valleys, with a ridge between them.
//! let frame = Frame::new(5, 1, [0.0, 100.0, 0.0, 100.0, 0.0, -100.0], None)?;
//! let model = Model::from_heights("valleys", frame, [30.0, 0.0, 40.0, 0.0, 30.0])?;
//! let mut request = SiteRequest::default();
//! request.common.observer_height = Some("30ft".parse()?);
//! let siting = site(&model, &request, &Options::default())?;
//! assert_eq!(siting.guards.iter().map(|guard| guard.column).collect::<Vec<_>>(), [2]);
//! assert_eq!(siting.bounds.map(|bounds| bounds.status), Some(Status::Optimal));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Messages name options as the command line spells them. The manual is `docs/siting.md`.

mod account;
mod certificate;
mod check;
mod error;
mod files;
mod ground;
mod picture;
mod question;
pub mod radio;
mod request;
mod search;
mod siting;
mod tiles;
mod viewshed;
mod words;

pub use check::verify;
pub use error::Error;
pub use files::{Format, Towers};
pub use ground::Model;
pub use request::{
    Angles, Clearance, Frequency, GridRequest, HopRequest, Layer, LinkRequest, RadioRequest, Share,
    SiteRequest, Slope, SurfaceRequest, TileRequest, ViewRequest,
};
pub use search::site;
pub use siting::{Bounds, Guard, Siting};
pub use tiles::{Cluster, run_job};
pub use viewshed::{Viewshed, viewshed};
