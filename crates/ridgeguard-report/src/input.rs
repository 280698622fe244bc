//! A profile together with where it came from and how it was read.

use std::path::Path;
use std::sync::Arc;

use ridgeguard::{Problem, Terrain};
use ridgeguard_io::{Part, Profile, ReadOptions, Units};

use crate::request::Notes;
use crate::{Error, ListAccount, Request};

/// A profile together with where it came from and how it was read. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Input {
    name: String,
    options: ReadOptions,
    profile: Arc<Profile>,
    units: Units,
}

impl Input {
    /// Wraps a profile that `options` gave when `name` was read.
    pub fn new(name: impl Into<String>, options: ReadOptions, profile: impl Into<Arc<Profile>>) -> Self {
        Self { name: name.into(), options, profile: profile.into(), units: Units::Metric }
    }

    /// Reads a file.
    pub fn read(path: impl AsRef<Path>, options: ReadOptions) -> Result<Self, Error> {
        let profile = ridgeguard_io::read(&path, &options)?;
        Ok(Self::new(path.as_ref().display().to_string(), options, profile))
    }

    /// Reads a file's contents. `name` stands in messages, and its extension is a hint of the format.
    pub fn from_bytes(bytes: &[u8], name: &str, options: ReadOptions) -> Result<Self, Error> {
        let profile = ridgeguard_io::read_bytes(bytes, name, &options)?;
        Ok(Self::new(name, options, profile))
    }

    /// Drapes the straight line that `options` gives on its elevation models.
    pub fn line(options: ReadOptions) -> Result<Self, Error> {
        let profile = ridgeguard_io::read_line(&options)?;
        let name = options.dem.first().map(|path| path.display().to_string());
        Ok(Self::new(name.unwrap_or_default(), options, profile))
    }

    /// Sets the units in which summaries and pictures show lengths. Files of data stay in metres.
    pub fn shown_in(self, units: Units) -> Result<Self, Error> {
        self.check_units(units).map(|()| Self { units, ..self })
    }

    /// Returns the units in which lengths are shown.
    pub fn units(&self) -> Units {
        self.units
    }

    pub(crate) fn check_units(&self, units: Units) -> Result<(), Error> {
        if units == Units::Metric || self.profile.description.in_metres {
            return Ok(());
        }
        Err(Error::option("units", "needs the profile's own units: name them with --x-unit and --y-unit"))
    }

    /// Returns the file's name as it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Returns how the file was read.
    pub fn options(&self) -> &ReadOptions {
        &self.options
    }

    /// Returns what was read.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// Tells whether every place on the profile has a latitude and a longitude.
    pub fn is_geographic(&self) -> bool {
        self.parts().iter().all(|part| part.track().is_some())
    }

    pub(crate) fn parts(&self) -> &[Part] {
        &self.profile.parts
    }

    /// Returns the one part, or an error that says that `what` works on only one.
    pub fn only_part(&self, what: &str) -> Result<&Part, Error> {
        match self.parts() {
            [part] => Ok(part),
            parts => Err(Error::Request(format!(
                "{what} needs --part: the input has {} parts, and each has its own x",
                parts.len()
            ))),
        }
    }

    /// Puts what is set in `request` into a `problem` on the only part. Returns the warnings, and how each
    /// list was understood.
    pub fn amend(
        &self,
        problem: &mut Problem,
        request: &Request,
    ) -> Result<(Vec<String>, Vec<ListAccount>), Error> {
        let (part, mut notes) = (self.only_part("a single problem")?, Notes::default());
        request.amend(std::slice::from_mut(problem), self, &mut notes)?;
        problem.validate(part.terrain())?;
        Ok((notes.warnings, notes.lists))
    }

    /// Begins a message about `part` with its number, if there are several.
    pub(crate) fn about(&self, part: &Part, message: &str) -> String {
        match self.parts() {
            [_] => message.to_owned(),
            _ => format!("part {}: {message}", part.number()),
        }
    }
}

impl From<Terrain> for Input {
    fn from(terrain: Terrain) -> Self {
        Self::new("", ReadOptions::default(), Profile::from(terrain))
    }
}
