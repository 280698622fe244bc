//! What reading gives: the parts of a profile, and what was understood.

use std::fmt;

use ridgeguard::{Number, Terrain};
use serde::{Deserialize, Serialize};

use crate::error::{Fault, Result, counted};
use crate::positions::ProfileMap;
use crate::{ColumnUse, ReadOptions, Track, Unit, Units};

/// A file, as read.
///
/// It serialises exactly, for passing between processes of one release. That form is no file format.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Profile {
    /// The separate lines, in the file's order. There is at least one, and all have the same units.
    pub parts: Vec<Part>,
    /// What was understood.
    pub description: Description,
    /// Each kind of repair or doubt, with its first few places.
    pub warnings: Vec<String>,
    #[serde(default)]
    pub(crate) map: ProfileMap,
    /// The lines that were left out because they repeat others.
    #[serde(default)]
    pub(crate) copies: Vec<Part>,
}

impl Profile {
    pub(crate) fn new(parts: Vec<Part>, mut description: Description, warnings: Vec<String>) -> Self {
        description.parts = parts.len();
        description.points = parts.iter().map(|part| part.terrain.vertex_count()).sum();
        description.length = parts.iter().map(|part| part.terrain.extent().length()).sum();
        description.in_metres = parts.iter().all(|part| part.terrain.is_in_metres());
        Self { parts, description, warnings, map: ProfileMap::default(), copies: Vec::new() }
    }

    /// Returns the profile with the lines that were left out as copies of others, if one of those has a part
    /// number that is `wanted`. An answer that release 0.1 saved has guards on them.
    pub fn with_copies(&self, wanted: impl Fn(usize) -> bool) -> Option<Self> {
        self.copies.iter().any(|part| wanted(part.number)).then(|| {
            let mut parts = [&self.parts[..], &self.copies].concat();
            parts.sort_by_key(|part| part.number);
            Self {
                map: self.map.clone(),
                ..Self::new(parts, self.description.clone(), self.warnings.clone())
            }
        })
    }
}

/// Wraps a terrain that was made in memory, for instance to read positions against it.
impl From<Terrain> for Profile {
    fn from(terrain: Terrain) -> Self {
        let mut description = Description::new(Format::Terrain);
        description.x_unit = terrain.is_in_metres().then_some(Unit::Metre);
        description.y_unit = description.x_unit;
        Self::new(vec![Part::plain(terrain)], description, Vec::new())
    }
}

/// One unbroken line of a profile, to be solved by itself.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Part {
    pub(crate) number: usize,
    pub(crate) name: Option<String>,
    #[serde(with = "coordinates")]
    pub(crate) terrain: Terrain,
    pub(crate) track: Option<Track>,
    #[serde(default, with = "optional_coordinates")]
    pub(crate) clutter: Option<Terrain>,
}

/// Stores a terrain as its x, its y and whether they are metres, and checks it on the way back.
mod coordinates {
    use ridgeguard::Terrain;
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

    pub fn serialize<S: Serializer>(terrain: &Terrain, serializer: S) -> Result<S::Ok, S::Error> {
        (terrain.xs(), terrain.ys(), terrain.is_in_metres()).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Terrain, D::Error> {
        let (xs, ys, in_metres) = Deserialize::deserialize(deserializer)?;
        let terrain = Terrain::new(xs, ys).map_err(de::Error::custom)?;
        Ok(if in_metres { terrain.in_metres() } else { terrain })
    }
}

/// Is [`coordinates`] for a terrain that may be missing.
mod optional_coordinates {
    use ridgeguard::Terrain;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    #[derive(Serialize, Deserialize)]
    struct Present(#[serde(with = "super::coordinates")] Terrain);

    pub fn serialize<S: Serializer>(terrain: &Option<Terrain>, serializer: S) -> Result<S::Ok, S::Error> {
        terrain.clone().map(Present).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Terrain>, D::Error> {
        Ok(Option::<Present>::deserialize(deserializer)?.map(|present| present.0))
    }
}

impl Part {
    /// Makes the only part of a profile that has nothing but its ground.
    pub(crate) fn plain(terrain: Terrain) -> Self {
        Self { number: 1, name: None, terrain, track: None, clutter: None }
    }

    /// Returns the part's number in its file, from 1, as `--part` takes it.
    pub fn number(&self) -> usize {
        self.number
    }

    /// Returns what the file calls the part.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Returns the ground.
    pub fn terrain(&self) -> &Terrain {
        &self.terrain
    }

    /// Returns the ground, and drops the rest.
    pub fn into_terrain(self) -> Terrain {
        self.terrain
    }

    /// Returns where on earth the part lies, if the input says so.
    pub fn track(&self) -> Option<&Track> {
        self.track.as_ref()
    }

    /// Returns the heights of trees and buildings above the ground, if they were read.
    pub fn clutter(&self) -> Option<&Terrain> {
        self.clutter.as_ref()
    }
}

/// A kind of input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// A vertex count, then one `x y` line for each vertex.
    Terrain,
    /// Columns of text.
    Table,
    /// A sheet of an Excel workbook.
    Xlsx,
    /// A sheet of an Excel workbook from before 2007.
    Xls,
    /// A sheet of an OpenDocument workbook.
    Ods,
    /// Terrain arrays of the Longley-Rice model, one on each line.
    LongleyRice,
    /// GPX tracks and routes.
    Gpx,
    /// KML, zipped or not.
    Kml,
    /// GeoJSON.
    GeoJson,
    /// A straight line on an elevation model.
    Line,
    /// An ESRI Shapefile, zipped or not.
    Shapefile,
    /// A GeoPackage.
    GeoPackage,
    /// Garmin's Training Center XML.
    Tcx,
    /// Garmin's binary format of activities and courses.
    Fit,
    /// The ground profiles in LandXML.
    LandXml,
    /// A list of records in JSON, such as the reply of an elevation service.
    Json,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Terrain => "terrain file",
            Self::Table => "table",
            Self::Xlsx => "xlsx table",
            Self::Xls => "xls table",
            Self::Ods => "ods table",
            Self::LongleyRice => "Longley-Rice rows",
            Self::Gpx => "GPX",
            Self::Kml => "KML",
            Self::GeoJson => "GeoJSON",
            Self::Line => "straight line",
            Self::Shapefile => "Shapefile",
            Self::GeoPackage => "GeoPackage",
            Self::Tcx => "TCX",
            Self::Fit => "FIT",
            Self::LandXml => "LandXML",
            Self::Json => "JSON",
        })
    }
}

/// What was understood of a file. It displays as one line for a person.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Description {
    /// The kind of input.
    pub format: Format,
    /// Where x came from, such as `column 1 "d (km)"`.
    pub x_source: Option<String>,
    /// Where the heights came from.
    pub y_source: Option<String>,
    /// The unit that x had in the file. If it is known, x is now in metres.
    pub x_unit: Option<Unit>,
    /// The unit that the heights had in the file. If it is known, they are now in metres.
    pub y_unit: Option<Unit>,
    /// Whether both axes are now in metres.
    pub in_metres: bool,
    /// The number of parts that were read.
    pub parts: usize,
    /// The number of vertices in all of them.
    pub points: usize,
    /// Their total horizontal length.
    pub length: Number,
    /// Of a table, the columns that were used and those that were not.
    #[serde(default, skip_serializing_if = "ColumnUse::is_empty")]
    pub columns: ColumnUse,
}

impl Description {
    pub(crate) fn new(format: Format) -> Self {
        Self {
            format,
            x_source: None,
            y_source: None,
            x_unit: None,
            y_unit: None,
            in_metres: false,
            parts: 0,
            points: 0,
            length: Number::ZERO,
            columns: ColumnUse::default(),
        }
    }
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, Units::Metric)
    }
}

impl Description {
    /// Returns the line for a person, with the length in these units.
    pub fn in_units(&self, units: Units) -> impl fmt::Display {
        fmt::from_fn(move |f| self.write(f, units))
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, units: Units) -> fmt::Result {
        write!(f, "{}, {}", self.format, counted(self.points, "point"))?;
        if self.parts > 1 {
            write!(f, " in {} parts", self.parts)?;
        }
        match (self.x_unit, units) {
            (None, _) => write!(f, ", length {}", brief(&self.length)),
            (_, Units::Metric) => write!(f, ", length {} m", brief(&self.length)),
            _ => write!(f, ", length {}", units.distance(self.length.to_f64())),
        }?;
        for (axis, source, unit) in [("x", &self.x_source, self.x_unit), ("y", &self.y_source, self.y_unit)] {
            if source.is_some() || unit.is_some() {
                write!(f, "; {axis}")?;
                source.iter().try_for_each(|source| write!(f, " from {source}"))?;
                unit.iter().try_for_each(|unit| write!(f, " in {unit}"))?;
            }
        }
        let mut others = self.columns.clone();
        let is_named =
            |column: &str| self.x_source.iter().chain(&self.y_source).any(|it| it.contains(column));
        others.used.retain(|(_, column)| !is_named(column));
        if !others.is_empty() {
            write!(f, "; {others}")?;
        }
        match (self.x_unit, self.y_unit) {
            (None, None) => f.write_str("; units unknown"),
            _ => Ok(()),
        }
    }
}

/// Writes a number for a message: to three decimal places, unless it is very small or very large.
pub(crate) fn brief(number: &Number) -> String {
    match number.to_f64() {
        value if value.abs() >= 1e18 => format!("{value:e}"),
        value if value.abs() < 0.1 && value != 0.0 => format!("{:?}", value as f32),
        _ => number.round_to(3).to_decimal_string(),
    }
}

/// Numbers the parts of a file, and keeps the one that the options ask for, or all.
pub(crate) fn select_part<T>(parts: Vec<T>, options: &ReadOptions) -> Result<Vec<(usize, T)>> {
    match options.part {
        Some(part) if part == 0 || part > parts.len() => {
            Err(Fault::new(format!("--part {part}: there is no such part, as the input has {}", parts.len())))
        }
        wanted => Ok((1..).zip(parts).filter(|(number, _)| wanted.is_none_or(|it| it == *number)).collect()),
    }
}
