//! The straight line between `--from` and `--to`, on elevation models.

use super::{Route, build};
use crate::dem::Models;
use crate::error::{Fault, Result};
use crate::glitches::Heights;
use crate::profile::select_part;
use crate::repairs::Repairs;
use crate::{Coordinates, Description, Format, LatLon, Part, Profile, ReadOptions, Unit};

pub(crate) fn line(options: &ReadOptions) -> Result<Profile> {
    let (Some(from), Some(to), false) = (&options.from, &options.to, options.dem.is_empty()) else {
        return Err(Fault::new("a line without an input file needs all of --dem, --from and --to"));
    };
    let mut repairs = Repairs::default();
    let models = Models::open(options, &mut repairs)?;
    let ends = [from, to].map(|Coordinates(first, second)| [first.to_f64(), second.to_f64()]);
    let mut route = Route::default();
    for (flag, given, end) in [("--from", from, ends[0]), ("--to", to, ends[1])] {
        let position = LatLon::checked(end[0], end[1]);
        if !models.cover(end) && (!options.bridge_holes || (models.are_geographic() && position.is_err())) {
            return Err(Fault::new(format!(
                "{flag} {given} is outside the elevation model; {}",
                models.coverage()
            )));
        }
        position.into_iter().for_each(|position| route.push(position, None));
    }
    if from == to {
        return Err(Fault::new("--from and --to are the same point"));
    }
    if !models.are_geographic() {
        return local_line(models, ends, repairs, options);
    }
    if options.x_unit.is_some_and(|unit| unit != Unit::Metre) {
        return Err(Fault::new("--x-unit does not apply to a model with a coordinate system"));
    }
    let description =
        Description { x_source: Some(format!("{from} to {to}")), ..Description::new(Format::Line) };
    build(vec![route], Some(models), description, repairs, options)
}

/// Drapes a line that is given in the coordinates of models with no place on the earth.
fn local_line(
    mut models: Models,
    ends: [[f64; 2]; 2],
    mut repairs: Repairs,
    options: &ReadOptions,
) -> Result<Profile> {
    select_part(vec![()], options)?;
    let mut series = models.drape_on_map(ends, options)?;
    series.check_heights(Heights::Model, options, &mut repairs);
    if series.heights().nth(1).is_none() {
        return Err(Fault::new(models.no_heights()));
    }
    let mut description = Description { x_unit: options.x_unit, ..Description::new(Format::Line) };
    models.describe(&mut description);
    series.bridge_holes(options, options.x_unit.is_some(), &|_| None, &mut repairs)?;
    let terrain = series.into_terrain(description.x_unit.and(description.y_unit).is_some(), &repairs)?;
    Ok(Profile::new(vec![Part::plain(terrain)], description, repairs.into_warnings()))
}
