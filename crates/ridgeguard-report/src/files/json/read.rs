//! Reads a solution file. Only `guards` is needed, and of a guard only `x`; unknown fields are passed over.

use ridgeguard::{Number, Problem, Scope, Status, StopReason, Stretch};
use ridgeguard_io::ReadOptions;
use serde::de::IgnoredAny;
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::FORMAT;
use crate::Claim;
use crate::files::entry::{Entry, Label};

/// A solution file.
#[derive(Debug)]
pub(crate) struct Saved {
    pub claims: Claims,
    pub problem: Option<Problem>,
    pub input: Option<SavedInput>,
    pub parts: Vec<SavedPart>,
    pub guards: Vec<Entry>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct SavedInput {
    pub name: String,
    pub options: ReadOptions,
    pub points: Option<usize>,
}

#[derive(Debug, Deserialize)]
pub(crate) struct SavedPart {
    pub part: usize,
    pub problem: Option<Problem>,
    #[serde(flatten)]
    pub claims: Claims,
}

/// What a file says of its guards, on one part or on all.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct Claims {
    pub status: Option<Status>,
    pub lower_bound: Option<usize>,
    pub stopped: Option<StopReason>,
    at_most: Option<usize>,
    count: Option<usize>,
    scope: Option<String>,
    site_count: Option<usize>,
    cost_lower_bound: Option<f64>,
    cost_lower_bound_exact: Option<Number>,
    coverage: Option<SavedCoverage>,
    #[serde(skip)]
    pub unseen: Vec<Stretch>,
}

#[derive(Clone, Debug, Deserialize)]
struct SavedCoverage {
    seen_length_bound: Option<f64>,
}

impl Claims {
    pub fn scope(&self) -> Option<Scope> {
        let whole = (self.scope.as_deref() == Some("terrain")).then_some(Scope::Terrain);
        whole.or(self.site_count.map(Scope::Sites))
    }

    /// Returns all that a certificate would have to prove.
    pub fn claim(&self) -> Claim {
        let exact = self.cost_bound().unwrap_or_default();
        // The float is what people read, so an edit of it alone is a claim too.
        let edited = self.cost_lower_bound.filter(|&float| float > exact.to_f64() && !agree(float, &exact));
        Claim {
            status: self.status,
            lower_bound: self.lower_bound,
            cost_lower_bound: edited.and_then(|float| Number::from_f64(float).ok()).or(self.cost_bound()),
            scope: self.scope(),
            at_most: self.at_most,
        }
    }

    pub fn cost_bound(&self) -> Option<Number> {
        self.cost_lower_bound_exact.clone()
    }

    pub fn coverage_bound(&self) -> Option<f64> {
        self.coverage.as_ref()?.seen_length_bound
    }
}

impl Saved {
    /// Returns a sentence for each place where the file disagrees with itself.
    pub fn contradictions(&self) -> Vec<String> {
        let listed = self.guards.len();
        let count = self.claims.count.filter(|&count| count != listed);
        let count =
            count.map(|count| format!("\"count\" is {count}, but the number of guards listed is {listed}"));
        let stale = self.guards.iter().filter_map(|entry| {
            let (x, exact) = (entry.label.as_ref()?.stale_x?, &entry.x);
            Some(format!(
                "a guard has \"x\": {x} but \"x_exact\": \"{exact}\", which disagree; remove the one that is out of date"
            ))
        });
        count.into_iter().chain(stale).collect()
    }
}

/// The top level. It repeats the fields of [`Claims`], as flattening would buffer unknown fields.
#[derive(Deserialize)]
#[serde(expecting = "a solution: an object with a list of \"guards\"")]
struct File {
    format: Option<u64>,
    status: Option<Status>,
    count: Option<usize>,
    lower_bound: Option<usize>,
    at_most: Option<usize>,
    stopped: Option<StopReason>,
    scope: Option<String>,
    site_count: Option<usize>,
    cost_lower_bound: Option<f64>,
    cost_lower_bound_exact: Option<Number>,
    coverage: Option<SavedCoverage>,
    problem: Option<Problem>,
    input: Option<SavedInput>,
    parts: Option<Vec<SavedPart>>,
    unseen: Option<Vec<SavedStretch>>,
    guards: Vec<Entry>,
}

#[derive(Deserialize)]
struct SavedStretch {
    from_exact: Option<Number>,
    to_exact: Option<Number>,
    part: Option<usize>,
}

/// Reads the text of a solution file, or says what is wrong with it and where.
pub(crate) fn read(text: &str) -> Result<Saved, String> {
    if text.trim().is_empty() {
        return Err("the file is empty".into());
    }
    if text.trim_start().starts_with('[') {
        return Err("this is a list, but a solution is one object with a list of \"guards\"".into());
    }
    let file: File = serde_json::from_str(text).map_err(|error| explain(text, &error))?;
    file.format.map_or(Ok(()), check_format)?;
    let mut claims = Claims {
        status: file.status,
        lower_bound: file.lower_bound,
        stopped: file.stopped,
        at_most: file.at_most,
        count: file.count,
        scope: file.scope,
        site_count: file.site_count,
        cost_lower_bound: file.cost_lower_bound,
        cost_lower_bound_exact: file.cost_lower_bound_exact,
        coverage: file.coverage,
        unseen: Vec::new(),
    };
    let mut parts = file.parts.unwrap_or_default();
    for gap in file.unseen.into_iter().flatten() {
        let is_whole = parts.len() <= 1;
        let own = parts.iter_mut().find(|part| !is_whole && Some(part.part) == gap.part);
        let stretch = gap.from_exact.zip(gap.to_exact).map(|(from, to)| Stretch::new(from, to));
        own.map_or(&mut claims, |part| &mut part.claims).unseen.extend(stretch);
    }
    Ok(Saved { claims, problem: file.problem, input: file.input, parts, guards: file.guards })
}

fn check_format(format: u64) -> Result<(), String> {
    match format {
        1..=FORMAT => Ok(()),
        0 => Err("there is no format 0".into()),
        _ => Err(format!(
            "this solution has format {format}, but this release reads up to {FORMAT}: upgrade ridgeguard"
        )),
    }
}

/// Names the cause of a failure. A newer format may well fail to parse, and is then the cause.
fn explain(text: &str, error: &serde_json::Error) -> String {
    #[derive(Deserialize)]
    struct Outline {
        format: Option<u64>,
        guards: Option<IgnoredAny>,
    }
    match serde_json::from_str(text) {
        Ok(Outline { format: Some(format), .. }) if format > FORMAT => check_format(format).err(),
        Ok(Outline { guards: None, .. }) => Some("this is not a solution: it has no \"guards\"".into()),
        _ if error.is_eof() => Some(format!("the file is cut short at line {}", error.line())),
        _ if error.is_syntax() => Some(format!("this is not valid JSON: {error}")),
        _ => None,
    }
    .unwrap_or_else(|| error.to_string())
}

/// A guard's fields, as yet unparsed. A number keeps its digits, so `0.1` is exactly a tenth.
#[derive(Deserialize)]
#[serde(expecting = "a guard such as {\"x\": 12.5}")]
struct RawGuard<'a> {
    #[serde(borrow)]
    x: Option<&'a RawValue>,
    x_exact: Option<&'a RawValue>,
    y_exact: Option<&'a RawValue>,
    height: Option<&'a RawValue>,
    height_exact: Option<&'a RawValue>,
    cost: Option<&'a RawValue>,
    range: Option<&'a RawValue>,
    site: Option<u32>,
    part: Option<u32>,
    name: Option<String>,
    existing: Option<bool>,
}

impl<'de> Deserialize<'de> for Entry {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        RawGuard::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

impl RawGuard<'_> {
    fn parse(self) -> Result<Entry, String> {
        let (x, stale_x) = match (number("x_exact", self.x_exact)?, self.x) {
            (Some(exact), Some(x)) => {
                let x = x
                    .get()
                    .parse()
                    .or_else(|_| number("x", self.x).map(|x| x.unwrap_or_default().to_f64()))?;
                let stale = Some(x).filter(|&x| !agree(x, &exact));
                (exact, stale)
            }
            (Some(exact), None) => (exact, None),
            (None, x) => (number("x", x)?.ok_or("a guard has neither \"x\" nor \"x_exact\"")?, None),
        };
        let height = match (number("height", self.height)?, number("height_exact", self.height_exact)?) {
            (Some(height), Some(exact)) if agree(height.to_f64(), &exact) => Some(exact),
            (height, exact) => height.or(exact),
        };
        // Without `x_exact` the guard was rounded or moved, and the old ground no longer binds it.
        let y = number("y_exact", self.x_exact.and(self.y_exact))?;
        let (name, existing) = (self.name, self.existing.unwrap_or(false));
        let label = Label {
            name,
            cost: number("cost", self.cost)?,
            range: number("range", self.range)?,
            existing,
            stale_x,
        }
        .boxed();
        Ok(Entry { x, y, height, site: self.site, part: self.part, label })
    }
}

/// Allows for the digits that other programs drop when they write a float again.
fn agree(float: f64, exact: &Number) -> bool {
    (float - exact.to_f64()).abs() <= 1e-9 + 1e-13 * float.abs()
}

fn number(field: &str, raw: Option<&RawValue>) -> Result<Option<Number>, String> {
    let Some(raw) = raw.map(RawValue::get) else { return Ok(None) };
    // Serde takes what a user's text may not hold: escapes, and the longest exact positions.
    let parsed =
        raw.trim_matches('"').trim().parse().or_else(|error| serde_json::from_str(raw).map_err(|_| error));
    parsed.map(Some).map_err(|error| format!("\"{field}\": {raw:.40} {error}"))
}
