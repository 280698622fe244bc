//! `.terrain` files: a vertex count, then one `x y` line for each vertex. Nothing is repaired.

use ridgeguard::{Number, Terrain, TerrainError};

use crate::error::{Fault, Result, quoted};
use crate::profile::select_part;
use crate::scan::{Line, scan};
use crate::{Description, Format, Part, Profile, ReadOptions, plain};

fn is_blank(line: &str) -> bool {
    matches!(line.trim_start().bytes().next(), None | Some(b'#'))
}

/// Tells whether a text starts with a count and then a vertex.
pub(crate) fn is_terrain(text: &str) -> bool {
    let mut lines = text.lines().filter(|line| !is_blank(line));
    lines.next().is_some_and(|line| line.trim().bytes().all(|byte| byte.is_ascii_digit()))
        && lines.next().is_some_and(|line| vertex(line).is_ok())
}

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Profile> {
    select_part(vec![()], options)?;
    let (count, count_line, body) = read_count(text)?;
    let mut scanned = scan(body, count_line + 1, 2, |line, columns| match vertex(line) {
        Ok((x, y)) => {
            columns[0].push(x);
            columns[1].push(y);
            Line::Row
        }
        Err(_) if is_blank(line) => Line::Blank,
        Err(cause) => Line::Bad(cause),
    })?;
    let [mut xs, mut ys] = [0, 1].map(|column| std::mem::take(&mut scanned.columns[column]));
    if xs.len() != count {
        let cause = format!("the vertex count is {count}, but the file has {} after it", xs.len());
        return Err(Fault::at(count_line, cause));
    }
    for (unit, values) in [(options.x_unit, &mut xs), (options.y_unit, &mut ys)] {
        unit.inspect(|unit| unit.convert(values));
    }
    let mut terrain = Terrain::new(xs, ys).map_err(|error| match error {
        TerrainError::OutOfOrder(row) => {
            let line = scanned.lines.line_of(row);
            let x = |line: usize| {
                text.lines().nth(line - 1).and_then(|line| line.split_whitespace().next()).map(quoted)
            };
            let (x, before) =
                (x(line).unwrap_or_default(), x(scanned.lines.line_of(row - 1)).unwrap_or_default());
            Fault::at(line, format!("x is out of order: it must increase, but {x} follows {before}"))
        }
        other => Fault::at(count_line, other),
    })?;
    if options.x_unit.is_some() && options.y_unit.is_some() {
        terrain = terrain.in_metres();
    }
    let description =
        Description { x_unit: options.x_unit, y_unit: options.y_unit, ..Description::new(Format::Terrain) };
    Ok(Profile::new(vec![Part::plain(terrain)], description, Vec::new()))
}

/// Returns the count, the number of its line, and the text after it.
fn read_count(text: &str) -> Result<(usize, usize, &str)> {
    let mut offset = 0;
    for (line, number) in text.split_inclusive('\n').zip(1..) {
        offset += line.len();
        if is_blank(line) {
            continue;
        }
        let cause = match line.trim().parse::<usize>() {
            Ok(count) if count <= Terrain::MAX_VERTICES => return Ok((count, number, &text[offset..])),
            Ok(count) => TerrainError::TooMany(count).to_string(),
            Err(_) => format!("a .terrain file starts with its vertex count, not with {}", quoted(line)),
        };
        return Err(Fault::at(number, cause));
    }
    Err(Fault::new("the file is empty but for comments"))
}

#[inline]
fn vertex(line: &str) -> Result<(Number, Number), String> {
    if let Some(pair) = plain::pair(line, b' ', b'.') {
        return Ok(pair);
    }
    let mut words = line.split_ascii_whitespace();
    let (Some(x), Some(y), None) = (words.next(), words.next(), words.next()) else {
        return Err(format!("expected two numbers, x and y, but found {}", quoted(line)));
    };
    let number =
        |axis, word: &str| word.parse().map_err(|error| format!("{axis} = {} {error}", quoted(word)));
    Ok((number("x", x)?, number("y", y)?))
}
