//! The way out to another solver and back: a set cover, and the table of its columns.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use ridgeguard::{Discretization, Number, Options, discretize};

use super::json::Plain;
use super::{Entry, write_each};
use crate::{Error, Input, Request};

/// A problem as a set cover for an outside solver.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// The candidates and witnesses that the filters left.
    pub discretization: Discretization,
    /// What the user should know.
    pub warnings: Vec<String>,
}

impl Export {
    /// Discretizes what `request` asks on `input`, which must have one part, with the filters and
    /// limits in `options`.
    pub fn new(input: &Input, request: &Request, options: &Options) -> Result<Self, Error> {
        let terrain = input.only_part("export")?.terrain();
        if let Some(goal) = request.budget.map(|_| "budget").or(request.share.map(|_| "share")) {
            return Err(Error::Request(format!(
                "--{goal} cannot be combined with export: it is not a set cover"
            )));
        }
        let (mut options, mut warnings) = (options.clone(), input.profile().warnings.clone());
        options.problem = request.resolve(input, &mut warnings)?.swap_remove(0);
        Ok(Self { discretization: discretize(terrain, &options)?, warnings })
    }

    /// Writes the CSV table from column numbers to guards, which [`Plan::from_answer`](crate::Plan::from_answer) reads.
    pub fn write_columns(&self, mut out: impl Write) -> io::Result<()> {
        writeln!(out, "column,x,y,x_exact,y_exact,height")?;
        let row = |out: &mut Vec<u8>, _, column: u32| {
            let guard = self.discretization.guard(column);
            let (x, y, height) =
                (Plain::from(&guard.x), Plain::from(&guard.y), guard.height.to_decimal_string());
            writeln!(out, "{},{x},{y},{},{},{height}", column + 1, guard.x, guard.y)
        };
        write_each(&mut out, 0..self.discretization.column_count() as u32, row).map(drop)
    }
}

/// Reads the table of [`Export::write_columns`].
pub(crate) fn read_columns(path: &Path) -> Result<BTreeMap<u32, Entry>, String> {
    #[derive(serde::Deserialize)]
    struct Row {
        column: u32,
        x_exact: String,
        y_exact: String,
        height: String,
    }
    // Through serde, as an exact position may be longer than a number that a user may write.
    let number =
        |text: String| serde_json::from_value::<Number>(text.into()).map_err(|error| error.to_string());
    let rows = csv::Reader::from_path(path).map_err(|error| error.to_string())?.into_deserialize();
    let entry = |row: csv::Result<Row>| {
        let row = row.map_err(|error| format!("this is not a column table that export wrote: {error}"))?;
        let in_row = |cause| format!("column {}: {cause}", row.column);
        let [x, y, height] = [row.x_exact, row.y_exact, row.height].map(|text| number(text).map_err(in_row));
        Ok((row.column, Entry { x: x?, y: Some(y?), height: Some(height?), ..Entry::default() }))
    };
    rows.map(entry).collect()
}
