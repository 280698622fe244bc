//! Radio links, chains of relays and networks, on a profile or on a model.
//!
//! ```
//! use ridgeguard::Options;
//! use ridgeguard_io::ReadOptions;
//! use ridgeguard_report::Input;
//! use ridgeguard_site::RadioRequest;
//! use ridgeguard_site::radio::{Landscape, link, relay};
//!
//! let table = "distance (km),elevation (m)\n0,40\n4,130\n8,35\n";
//! let ridge = Landscape::Profile(Input::from_bytes(table.as_bytes(), "ridge.csv", ReadOptions::default())?);
//! let mut request = RadioRequest::default();
//! request.common.observer_height = Some("20m".parse()?);
//! request.grid.hops.frequency = Some("868MHz".parse()?);
//! assert!(!link(&ridge, &request)?.is_valid());
//! assert_eq!(relay(&ridge, &request, &Options::default())?.guards[0].x, 4000.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The geometry and the searches are in `ridgeguard-radio`. The manual is `docs/radio.md`.

mod check;
mod clutter;
mod files;
pub(crate) mod linked;
mod model;
mod network;
pub(crate) mod picture;
mod profile;
pub(crate) mod words;

use std::path::Path;

use ridgeguard::Options;
use ridgeguard_io::is_raster;
use ridgeguard_report::Input;

pub use self::check::{SavedNetwork, verify};
pub use self::network::{Break, Clearing, Link, Network, Spot, Station};
use crate::{Error, Model, RadioRequest};

/// The ground that links cross.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "there is one for a whole run")]
pub enum Landscape {
    /// A profile of one part. Links run between its ends, and relays stand on it.
    Profile(Input),
    /// An elevation model. The request says where the ends are.
    Model(Model),
}

impl Landscape {
    /// Opens one profile, or the tiles of a model. Without any path, the request's `dem` is the model.
    ///
    /// If the request says how to sample, the straight line between its ends is draped and is a profile.
    pub fn open(paths: &[impl AsRef<Path>], request: &RadioRequest) -> Result<Self, Error> {
        let mut reading = request.read_options();
        match paths {
            [profile] if !is_raster(profile) => return Ok(Self::Profile(Input::read(profile, reading)?)),
            [] if reading.dem.is_empty() => {
                return Err(Error::Request(
                    "no input: name a profile, or a model with --from and --to".into(),
                ));
            }
            [_, ..] if !reading.dem.is_empty() => {
                return Err(Error::option(
                    "dem",
                    "gives the heights of one route; name the tiles of a model without it",
                ));
            }
            _ => reading.dem.extend(paths.iter().map(|path| path.as_ref().to_owned())),
        }
        if reading.step.is_some() || reading.sampling.is_some() {
            return Ok(Self::Profile(Input::line(reading)?));
        }
        Ok(Self::Model(Model::open(&reading.dem, &reading)?))
    }

    /// Checks that what stands on it can be written in `format`: some need latitude and longitude.
    pub fn check(&self, format: crate::Format) -> Result<(), Error> {
        match (self, format) {
            (_, crate::Format::GeoTiff) => Err(Error::Request(
                "links have no raster: write .json, .csv, .geojson, .gpx, .kml or .kmz".into(),
            )),
            (Self::Model(model), _) => format.check(model),
            (Self::Profile(input), _) if input.is_geographic() => Ok(()),
            (Self::Profile(_), crate::Format::Json | crate::Format::Csv) => Ok(()),
            (Self::Profile(input), _) => Err(Error::file(
                input.name(),
                "GeoJSON, GPX and KML need latitude and longitude, which this profile lacks: write .csv or .json",
            )),
        }
    }
}

/// Decides whether the hop between two ends is clear, and finds the masts that would clear it.
pub fn link(landscape: &Landscape, request: &RadioRequest) -> Result<Network, Error> {
    request.validate(true)?;
    match landscape {
        Landscape::Profile(input) => profile::link(input, request),
        Landscape::Model(model) => model::link(model, request),
    }
}

/// Finds the fewest relays that join two ends, or on a model few that join several nodes, with a bound.
///
/// Of `options`, the limits of time and memory, cancellation and progress apply.
pub fn relay(landscape: &Landscape, request: &RadioRequest, options: &Options) -> Result<Network, Error> {
    request.validate(false)?;
    match landscape {
        Landscape::Profile(input) => profile::relay(input, request, options),
        Landscape::Model(model) => model::relay(model, request, options),
    }
}
