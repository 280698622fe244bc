//! The kinds of file that a siting is written as, and read back from.

mod json;
mod kml;
mod lists;
mod marks;
mod saved;

use std::io::{self, Write};
use std::path::Path;

pub(crate) use self::json::{SURFACE, write_input};
use self::kml::Overlay;
pub(crate) use self::marks::Marks;
pub use self::saved::Towers;
pub(crate) use self::saved::{GridRecord, InputRecord, Saved, SavedGuard, is_of_kind, without_mark};
use crate::account::Overview;
use crate::tiles::can_be_held;
use crate::viewshed::write_counts;
use crate::{Error, Model, Siting, Viewshed};

/// The version of the JSON, and what sets it apart from the answer for a profile.
pub(crate) const FORMAT: u32 = 1;
pub(crate) const KIND: &str = "siting";

/// A kind of file for a siting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The whole answer, which [`Towers`] reads back.
    Json,
    /// A row for each tower.
    Csv,
    /// A point for each tower, and a line for each hop.
    GeoJson,
    /// A waypoint for each tower, and a route for each hop.
    Gpx,
    /// A placemark for each tower and each hop, and the coverage as a picture on the ground.
    Kml,
    /// The same, packed with the picture as a file of its own, which every viewer shows.
    Kmz,
    /// How many towers see each cell.
    GeoTiff,
}

impl Format {
    /// Chooses the format by the extension of `path`, in either case.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "json" => Ok(Self::Json),
            "csv" => Ok(Self::Csv),
            "geojson" => Ok(Self::GeoJson),
            "gpx" => Ok(Self::Gpx),
            "kml" => Ok(Self::Kml),
            "kmz" => Ok(Self::Kmz),
            "tif" | "tiff" => Ok(Self::GeoTiff),
            _ => Err(Error::Request(format!(
                "cannot tell the format of {}: its name must end in .json, .csv, .geojson, .gpx, .kml, .kmz, .tif, .png, .svg or .html",
                path.display()
            ))),
        }
    }

    /// Checks that towers on `model` can be written so: some formats need latitude and longitude.
    pub fn check(self, model: &Model) -> Result<(), Error> {
        if matches!(self, Self::Json | Self::Csv | Self::GeoTiff) || model.frame().crs().is_some() {
            return Ok(());
        }
        Err(Error::file(
            model.name(),
            "GeoJSON, GPX and KML need latitude and longitude: name the model's system with --dem-crs, or write .csv",
        ))
    }
}

impl Siting {
    /// Writes the siting. The writer should be buffered.
    ///
    /// # Errors
    /// If the writer fails, or [`Format::check`] does, or a raster would be too large to hold.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let refusal = |error: Error| io::Error::new(io::ErrorKind::InvalidInput, error);
        format.check(self.model()).map_err(refusal)?;
        match format {
            Format::Json => json::write_siting(self, out),
            Format::Kml | Format::Kmz if can_be_held(self.account.window) => {
                let ground = &self.overview().map_err(refusal)?.setting.ground;
                let overlay = Overlay::new(ground, &self.states().map_err(refusal)?)?;
                Marks::of_siting(self).write(format, Some(&overlay), out)
            }
            Format::GeoTiff => {
                let Overview { setting, survey, .. } = self.overview().map_err(refusal)?;
                let views: Vec<_> = survey.towers.iter().map(|tower| &tower.viewshed).collect();
                write_counts(&setting.ground, &views, out)
            }
            _ => Marks::of_siting(self).write(format, None, out),
        }
    }
}

impl Marks<'_> {
    /// Writes a list or a map file. KML takes a picture too.
    pub fn write(&self, format: Format, overlay: Option<&Overlay>, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Csv => lists::write_csv(&self.marks, out),
            Format::GeoJson => lists::write_geojson(self, out),
            Format::Gpx => lists::write_gpx(self, out),
            Format::Kml => kml::write_kml(self, overlay, out),
            Format::Kmz => kml::write_kmz(self, overlay, out),
            Format::Json | Format::GeoTiff => Err(io::ErrorKind::InvalidInput.into()),
        }
    }
}

impl Viewshed {
    /// Is [`Format::from_path`] for the two formats that a viewshed has.
    pub fn format_of(path: impl AsRef<Path>) -> Result<Format, Error> {
        let format =
            Format::from_path(&path).ok().filter(|format| matches!(format, Format::GeoTiff | Format::Json));
        let name = path.as_ref().display();
        format.ok_or_else(|| {
            Error::Request(format!(
                "cannot write a viewshed as {name}: its name must end in .tif, .json, .png, .svg or .html"
            ))
        })
    }

    /// Writes how much is seen as JSON, or a GeoTIFF: of the least heights if they were asked for, and
    /// else of how many observers see each cell.
    ///
    /// # Errors
    /// If the writer fails, or the format is another.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Json => self.write_json(out),
            Format::GeoTiff => self.write_geotiff(out),
            _ => Err(io::Error::new(io::ErrorKind::InvalidInput, "a viewshed is written as GeoTIFF or JSON")),
        }
    }
}
