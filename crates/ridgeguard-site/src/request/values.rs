//! The kinds of value that only the options for grids take.

use std::path::PathBuf;
use std::str::FromStr;

use clap::builder::{PathBufValueParser, TypedValueParser};
use ridgeguard_text::quoted;

use crate::Model;

/// Shapes or a raster to lay over the model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Layer {
    /// A file, or for a raster also a folder of tiles.
    File(PathBuf),
    /// A raster that is open already, or held in memory.
    Raster(Model),
}

impl Layer {
    pub(super) fn parser() -> impl TypedValueParser<Value = Self> {
        PathBufValueParser::new().map(Self::File)
    }

    pub(crate) fn path(&self) -> Option<&PathBuf> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}

/// A steepness. It parses from degrees, as in `25`, or from a grade, as in `30%`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slope {
    /// Rise over run.
    pub(crate) grade: f64,
}

impl FromStr for Slope {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let grade = match text.trim().strip_suffix('%') {
            Some(percent) => percent.trim().parse::<f64>().ok().map(|percent| percent / 100.0),
            // The tangent of 45° is not quite 1 in floats.
            None => degrees(text)
                .filter(|angle| (0.0..90.0).contains(angle))
                .map(|angle| if angle == 45.0 { 1.0 } else { angle.to_radians().tan() }),
        };
        let grade = grade.filter(|grade| (0.0..f64::INFINITY).contains(grade));
        grade
            .map(|grade| Self { grade })
            .ok_or_else(|| format!("{} is neither degrees under 90 nor a grade such as 30%", quoted(text)))
    }
}

/// Two angles in degrees. They parse from `A:B`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Angles(pub(crate) [f64; 2]);

impl FromStr for Angles {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let angles = text.split_once(':').and_then(|(from, to)| Some([degrees(from)?, degrees(to)?]));
        angles
            .map(Self)
            .ok_or_else(|| format!("{} is not two angles in degrees, such as -10:45", quoted(text)))
    }
}

fn degrees(text: &str) -> Option<f64> {
    let digits = text.trim().trim_end_matches('°').trim_end_matches("deg");
    digits.trim().parse().ok().filter(|angle: &f64| angle.abs() <= 360.0)
}

/// Parses `ROW,COLUMN`.
pub(super) fn cell(text: &str) -> Result<[usize; 2], String> {
    let cell = text
        .split_once(',')
        .and_then(|(row, column)| Some([row.trim().parse().ok()?, column.trim().parse().ok()?]));
    cell.ok_or_else(|| format!("{} is not a row and a column from 0, such as 120,45", quoted(text)))
}
