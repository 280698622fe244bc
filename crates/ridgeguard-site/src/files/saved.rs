//! Reads a saved siting back.

use std::borrow::Cow;
use std::path::PathBuf;

use memchr::memmem;
use ridgeguard::certificate::Certificate;
use ridgeguard::{Scope, Status, StopReason};
use ridgeguard_io::{Frame, LatLon, ReadOptions};
use ridgeguard_report::{Claim, Places};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::{FORMAT, KIND};
use crate::certificate::exact;
use crate::ground::Grid;
use crate::question::{Mast, Question, name_of};
use crate::radio::SavedNetwork;
use crate::{Bounds, Error, Siting};

/// Towers to be checked or drawn: a saved siting, or a list in any format that `--sites` takes.
#[derive(Debug)]
pub struct Towers {
    list: Places,
    saved: Option<Box<Saved>>,
    pub(crate) certificate: Option<Certificate>,
}

/// What tells the kinds of JSON apart.
#[derive(Deserialize)]
struct Signature {
    format: Option<u32>,
    kind: Option<String>,
    guards: Option<IgnoredAny>,
}

impl Towers {
    /// Takes a file or a table, which is read now if it is a saved siting, and else once the model is known.
    pub fn new(list: Places) -> Result<Self, Error> {
        let name = name_of(&list);
        let from_file = match &list {
            Places::File(path) if path.is_file() => {
                std::fs::read(path).map_err(|error| Error::file(&name, error))?
            }
            _ => Vec::new(),
        };
        let bytes = &*without_mark(if let Places::Table { bytes, .. } = &list { bytes } else { &from_file });
        let saved = match serde_json::from_slice(bytes) {
            _ if SavedNetwork::is_one(bytes) => {
                return Err(Error::file(name, "it has links or relays, and no towers that must see"));
            }
            _ if Self::is_for_profile(bytes) => {
                return Err(Error::file(
                    name,
                    "it is the answer for a profile; write its guards as .csv or .geojson to check them on a model",
                ));
            }
            Ok(Signature { format: Some(format), .. }) if format > FORMAT => {
                return Err(Error::file(
                    name,
                    format!("it has format {format}, which needs a newer ridgeguard"),
                ));
            }
            Ok(Signature { guards: Some(_), .. }) => {
                Some(serde_json::from_slice(bytes).map_err(|error| Error::file(&name, error))?)
            }
            Err(error) if Self::is_siting(bytes) => return Err(Error::file(name, error)),
            _ => None,
        };
        Ok(Self { list, saved, certificate: None })
    }

    /// Adds a certificate. The check then also fails if the plan claims more than that proves.
    #[must_use]
    pub fn with_certificate(self, certificate: Option<Certificate>) -> Self {
        Self { certificate, ..self }
    }

    /// Tells whether these are the contents of a saved siting, whole or not.
    pub fn is_siting(bytes: &[u8]) -> bool {
        is_of_kind(bytes, KIND)
    }

    /// Tells whether these are the contents, or the start, of a saved answer for a profile.
    pub fn is_for_profile(bytes: &[u8]) -> bool {
        let bytes = &*without_mark(bytes);
        let has = |word: &[u8]| memmem::find(bytes, word).is_some();
        let is_answer = bytes.trim_ascii_start().starts_with(b"{") && has(b"\"guards\"");
        is_answer && (has(b"\"x_exact\"") || has(b"\"parts\"")) && !Self::is_siting(bytes)
    }

    /// Returns the files of the model that a saved siting was made on, and how they were read.
    pub fn input(&self) -> Option<(&[PathBuf], &ReadOptions)> {
        self.saved()?.input.as_ref().map(|input| (&input.files[..], &input.options))
    }

    pub(crate) fn saved(&self) -> Option<&Saved> {
        self.saved.as_deref()
    }

    pub(crate) fn list(&self) -> &Places {
        &self.list
    }

    pub(crate) fn name(&self) -> String {
        name_of(&self.list)
    }
}

/// Tells whether these are the contents of a saved answer of this kind, whole or not.
pub(crate) fn is_of_kind(bytes: &[u8], kind: &str) -> bool {
    let bytes = without_mark(bytes);
    let bytes = bytes.trim_ascii_start();
    // Ours say so on their third line, but an editor may have sorted the fields.
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(64)]);
    let may_be = || bytes.starts_with(b"{") && memmem::find(bytes, kind.as_bytes()).is_some();
    start.contains(&format!("\"kind\": \"{kind}\""))
        || may_be()
            && serde_json::from_slice(bytes).is_ok_and(|it: Signature| it.kind.as_deref() == Some(kind))
}

/// Returns the contents as UTF-8 without a byte-order mark. A shell on Windows may have saved them as UTF-16.
pub(crate) fn without_mark(bytes: &[u8]) -> Cow<'_, [u8]> {
    match encoding_rs::Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding.decode_with_bom_removal(bytes).0.into_owned().into_bytes().into(),
        None => bytes.into(),
    }
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct InputRecord {
    pub name: String,
    pub files: Vec<PathBuf>,
    pub options: ReadOptions,
}

/// The grid whose rows and columns a file speaks of.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct GridRecord {
    columns: usize,
    rows: usize,
    geotransform: [f64; 6],
    crs: Option<String>,
}

impl GridRecord {
    pub fn of(frame: &Frame) -> Self {
        let crs = frame.crs().map(|crs| crs.definition().to_owned());
        Self { columns: frame.width(), rows: frame.height(), geotransform: frame.geotransform(), crs }
    }
}

/// A saved siting. All but its guards may be missing.
#[derive(Debug, Deserialize)]
pub(crate) struct Saved {
    pub guards: Vec<SavedGuard>,
    /// The nodes of a network.
    #[serde(default)]
    pub nodes: Vec<SavedGuard>,
    pub problem: Option<Question>,
    input: Option<InputRecord>,
    grid: Option<GridRecord>,
    status: Option<Status>,
    count: Option<usize>,
    lower_bound: Option<usize>,
    cost_lower_bound: Option<f64>,
    scope: Option<String>,
    site_count: Option<usize>,
    stopped: Option<StopReason>,
    coverage: Option<CoverageRecord>,
}

#[derive(Debug, Deserialize)]
struct CoverageRecord {
    seen_cells: Option<usize>,
    seen_cells_bound: Option<usize>,
}

#[derive(Debug, Deserialize)]
pub(crate) struct SavedGuard {
    pub row: Option<usize>,
    pub column: Option<usize>,
    x: Option<f64>,
    y: Option<f64>,
    lat: Option<f64>,
    lon: Option<f64>,
    /// The rest. Its own row and column are 0.
    #[serde(flatten)]
    pub mast: Mast,
}

impl SavedGuard {
    /// Returns the column and row of its coordinates, if it has any.
    pub fn position(&self, grid: &Grid) -> Result<Option<[f64; 2]>, String> {
        match (self.lat.zip(self.lon).filter(|_| grid.frame.crs().is_some()), self.x.zip(self.y)) {
            (Some((lat, lon)), _) => grid.project_position(LatLon::checked(lat, lon)?).map(Some),
            (_, Some((x, y))) => grid.project([x, y], None).map(Some),
            _ => Ok(None),
        }
    }
}

impl Saved {
    /// Tells whether its rows and columns are those of `frame`, to a thousandth of a cell.
    pub fn is_for(&self, frame: &Frame) -> bool {
        self.grid.as_ref().is_none_or(|&GridRecord { columns, rows, geotransform, .. }| {
            let Ok(own) = Frame::new(columns, rows, geotransform, None) else { return false };
            let agrees = |(column, row): (usize, usize)| {
                let [there_column, there_row] = frame.to_grid(own.to_map(column as f64, row as f64));
                (there_column - column as f64).hypot(there_row - row as f64) < 1e-3
            };
            (columns, rows) == (frame.width(), frame.height())
                && [(0, 0), (columns, 0), (0, rows)].into_iter().all(agrees)
        })
    }

    /// Returns what it claims of the best plan.
    pub fn bounds(&self) -> Option<Bounds> {
        Some(Bounds {
            status: self.status?,
            lower_bound: self.lower_bound?,
            cost_lower_bound: self.cost_lower_bound,
            seen_cells_bound: self.coverage.as_ref().and_then(|coverage| coverage.seen_cells_bound),
            stopped: self.stopped,
        })
    }

    /// Returns all that a certificate would have to prove.
    pub fn claim(&self) -> Claim {
        let mut claim = Claim::default();
        (claim.status, claim.lower_bound) = (self.status, self.lower_bound);
        claim.cost_lower_bound = exact(self.cost_lower_bound);
        let anywhere = (self.scope.as_deref() == Some("terrain")).then_some(Scope::Terrain);
        claim.scope = anywhere.or(self.site_count.map(Scope::Sites));
        claim
    }

    /// Lists what it says of its own towers that the check found untrue.
    pub fn false_claims(&self, check: &Siting) -> Vec<String> {
        let (count, seen) = (self.guards.len(), check.seen_cells());
        let claimed_seen = self.coverage.as_ref().and_then(|coverage| coverage.seen_cells);
        let is_optimal = self.status == Some(Status::Optimal);
        let claims = [
            self.count
                .filter(|&claimed| claimed != count)
                .map(|claimed| format!("it says that it has {claimed} towers, but lists {count}")),
            claimed_seen
                .filter(|&claimed| claimed > seen)
                .map(|claimed| format!("it says that {claimed} cells are seen, but {seen} are")),
            self.lower_bound
                .filter(|&bound| is_optimal && bound != count)
                .map(|bound| format!("it says that it is optimal, but its bound is {bound}")),
        ];
        claims.into_iter().flatten().collect()
    }
}
