//! Reads the chosen columns of a table into pieces, one for each part.

use ridgeguard::Number;

use super::Table;
use super::columns::Columns;
use super::parts::{Labels, Split};
use super::place::Place;
use super::rows::{Content, Field, Manner};
use crate::error::{Fault, Result};
use crate::scan::LineMap;
use crate::series::Series;
use crate::text::one_line;
use crate::{Description, ReadOptions, Unit};

/// Where in the file the points of a piece stood.
pub(super) enum Rows {
    /// In consecutive rows, from this one on.
    From(usize),
    Listed(Vec<usize>),
    /// All on this line.
    OnLine(usize),
}

impl Rows {
    fn row(&self, point: usize) -> usize {
        match self {
            Self::From(first) => first + point,
            Self::Listed(rows) => rows[point],
            Self::OnLine(_) => 0,
        }
    }

    pub fn line(&self, point: usize, lines: &LineMap) -> usize {
        if let Self::OnLine(line) = self { *line } else { lines.line_of(self.row(point)) }
    }
}

/// The rows of one part.
pub(super) struct Piece {
    pub name: Option<String>,
    pub rows: Rows,
    /// The columns of the [`Place`].
    pub place: Vec<Vec<Number>>,
    /// The elevations; x is not yet filled in.
    pub series: Series,
}

impl Piece {
    /// Returns the points with these indices, in this order.
    pub fn select(&self, points: &[usize]) -> Self {
        Self {
            name: self.name.clone(),
            rows: Rows::Listed(points.iter().map(|&point| self.rows.row(point)).collect()),
            place: self.place.iter().map(|all| points.iter().map(|&at| all[at].clone()).collect()).collect(),
            series: self.series.select(points),
        }
    }

    /// Returns the first two columns of the place.
    pub fn coordinates(&self) -> Vec<[f64; 2]> {
        self.place[0]
            .iter()
            .zip(&self.place[1])
            .map(|(first, second)| [first.to_f64(), second.to_f64()])
            .collect()
    }

    /// Cuts off and returns the points from `first` on.
    fn split_off(&mut self, first: usize) -> Self {
        let holes = self.series.holes.split_off(self.series.holes.partition_point(|&hole| hole < first));
        let holes = holes.into_iter().map(|hole| hole - first).collect();
        let clutter = self.series.clutter.split_off(first.min(self.series.clutter.len()));
        Self {
            name: None,
            rows: Rows::From(self.rows.row(first)),
            place: self.place.iter_mut().map(|all| all.split_off(first)).collect(),
            series: Series { xs: Vec::new(), ys: self.series.ys.split_off(first), holes, clutter },
        }
    }

    /// Turns a row for each edge into a row for each vertex. The place is x, then x and y of the far end.
    fn with_far_ends(self) -> Self {
        let [xs, far_xs, far_ys] = &self.place[..] else { return self };
        let is_lost = |&row: &usize| xs.get(row + 1) != Some(&far_xs[row]);
        let rows = (0..xs.len()).flat_map(|row| std::iter::repeat_n(row, 1 + usize::from(is_lost(&row))));
        let rows: Vec<usize> = rows.collect();
        let mut piece = self.select(&rows);
        for at in (1..rows.len()).filter(|&at| rows[at] == rows[at - 1]) {
            (piece.place[0][at], piece.series.ys[at]) = (far_xs[rows[at]].clone(), far_ys[rows[at]].clone());
        }
        piece.series.holes.retain(|&at| at == 0 || rows[at] != rows[at - 1]);
        piece.place.truncate(1);
        piece
    }
}

impl Table<'_> {
    /// Reads the table, and enters in `description` which columns that took.
    pub(super) fn read_pieces(
        &mut self,
        columns: &Columns,
        description: &mut Description,
        options: &ReadOptions,
        is_flagged: bool,
    ) -> Result<(Vec<Piece>, LineMap)> {
        let (mut fields, mut used) = self.place_fields(columns, description, options);
        let place_count = fields.len();
        if let Some(column) = columns.y {
            let numerals = self.numerals(column, options.decimal, description.y_unit);
            fields.push(Field { column, content: Content::Elevation(numerals) });
            used.push(("elevation", column));
        }
        let clutter = self.clutter_column(&used, description, options)?;
        if let Some((column, unit)) = clutter {
            fields.push(Field {
                column,
                content: Content::Clutter(self.numerals(column, options.decimal, unit)),
            });
            used.push(("clutter", column));
        }
        let taken: Vec<usize> = used.iter().map(|used| used.1).collect();
        let labelled = self.label_columns(columns, &taken, options);
        fields.extend(labelled.iter().map(|&(column, _)| Field { column, content: Content::Label }));
        let header_breaks = matches!(columns.place, Place::Earth { .. });
        let mut scanned = self.scan(&fields, Manner { header_breaks, is_flagged })?;

        let values = scanned.columns.split_off(fields.len() - labelled.len());
        let labels = labelled
            .into_iter()
            .zip(values)
            .map(|((column, hint), values)| Labels::new(column, hint, values));
        let count = scanned.columns[0].len();
        let mut heights = clutter.and_then(|_| scanned.columns.pop()).unwrap_or_default();
        clutter.and_then(|(_, unit)| unit).inspect(|unit| unit.convert(&mut heights));
        let ys = scanned.columns.split_off(place_count).pop().unwrap_or_else(|| vec![Number::ZERO; count]);
        let series = Series { xs: Vec::new(), ys, holes: scanned.holes, clutter: heights };
        let mut whole = Piece { name: None, rows: Rows::From(0), place: scanned.columns, series };

        let (split, splitters) = self.split(&whole, columns.place, labels.collect(), scanned.breaks);
        let mut pieces: Vec<Piece> = match split {
            Split::Groups(groups) => groups.iter().map(|rows| whole.select(rows)).collect(),
            Split::At(starts) => {
                let tails: Vec<Piece> =
                    starts.into_iter().rev().map(|start| whole.split_off(start)).collect();
                [whole].into_iter().chain(tails.into_iter().rev()).collect()
            }
        };
        if let Some(&column) = splitters.iter().find(|&&column| !self.is_numeric(column)) {
            self.name_pieces(&mut pieces, column, &scanned.lines);
        }
        if columns.far_end.is_some() {
            pieces = pieces.into_iter().map(Piece::with_far_ends).collect();
        }
        used.extend(splitters.into_iter().map(|column| ("part", column)));
        description.columns = self.account(&used);
        Ok((pieces, scanned.lines))
    }

    /// Returns the column of clutter that a flag names, with its unit: its own, or else that of the elevations.
    fn clutter_column(
        &self,
        used: &[(&str, usize)],
        description: &Description,
        options: &ReadOptions,
    ) -> Result<Option<(usize, Option<Unit>)>> {
        let Some(named) = &options.clutter_column else { return Ok(None) };
        let column = self.resolve(named, "--clutter-column")?;
        if let Some((role, _)) = used.iter().find(|used| used.1 == column) {
            let label = self.label(column);
            return Err(Fault::new(format!(
                "--clutter-column: {label} is the {role} already; name that with its own flag"
            )));
        }
        Ok(Some((column, self.unit(column).or(description.y_unit))))
    }

    /// Returns the fields of a [`Piece::place`], and the role of each column that they draw on.
    fn place_fields(
        &mut self,
        columns: &Columns,
        description: &Description,
        options: &ReadOptions,
    ) -> (Vec<Field>, Vec<(&'static str, usize)>) {
        let (mut fields, mut used, mut lengths) = (Vec::new(), Vec::new(), Vec::new());
        match columns.place {
            Place::Earth { lat, lon, .. } => {
                for (role, degrees) in
                    ["latitude", "longitude"].into_iter().zip(self.degrees([lat, lon], options.decimal))
                {
                    fields.push(Field { column: degrees.column, content: Content::Degrees(degrees) });
                    used.push((role, degrees.column));
                    used.extend(degrees.hemispheres.map(|column| ("hemisphere", column)));
                }
            }
            Place::Map { east, north, distance } => {
                let unit = if distance.is_some() { self.unit(east) } else { description.x_unit };
                lengths.extend([("easting", east, unit), ("northing", north, unit)]);
            }
            Place::Distance(_) => {}
        }
        lengths.extend(columns.place.distance().map(|x| ("distance", x, description.x_unit)));
        if let Some([x, y]) = columns.far_end {
            lengths
                .extend([("end distance", x, description.x_unit), ("end elevation", y, description.y_unit)]);
        }
        for (role, column, unit) in lengths {
            fields.push(Field {
                column,
                content: Content::Number(self.numerals(column, options.decimal, unit)),
            });
            used.push((role, column));
        }
        (fields, used)
    }

    /// Names each piece after the cell of its first row in this column. The pieces are in the order of those rows.
    fn name_pieces(&self, pieces: &mut [Piece], column: usize, lines: &LineMap) {
        let mut body = self.lines();
        for piece in pieces {
            let number = piece.rows.line(0, lines);
            let cell =
                body.find(|line| line.1 == number).and_then(|line| self.separator.cells(line.0).nth(column));
            piece.name = cell.map(one_line).filter(|name| !name.is_empty());
        }
    }
}
