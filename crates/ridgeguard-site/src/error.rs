//! Why there is no siting or viewshed.

use std::fmt::Display;

use ridgeguard_io::ReadError;
use ridgeguard_report::ListAccount;
use ridgeguard_text::Message;

/// Why there is no answer. A problem without a plan and a plan that fails its check are not errors.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A model, a shape or a list could not be read.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// The solver refused the surface or the problem.
    #[error(transparent)]
    Grid(#[from] ridgeguard_grid::Error),
    /// A profile, or what is asked on it, was refused.
    #[error(transparent)]
    Profile(#[from] ridgeguard_report::Error),
    /// A map could not be drawn.
    #[error(transparent)]
    Plot(#[from] ridgeguard_plot::Error),
    /// The request makes no sense, by itself or on this model.
    #[error("{0}")]
    Request(String),
    /// A file was read, but cannot be used.
    #[error("{name}: {cause}")]
    #[non_exhaustive]
    File {
        /// The file's name.
        name: String,
        /// What is wrong, and where.
        cause: String,
    },
}

impl Error {
    /// Returns the message, with the options that it names as data.
    pub fn message(&self) -> Message {
        match self {
            Self::Read(error) => error.message(),
            Self::Profile(error) => error.message(),
            Self::File { name, cause } => Message::new(cause).about(name),
            _ => Message::new(&self.to_string()),
        }
    }

    pub(crate) fn file(name: impl Display, cause: impl Display) -> Self {
        Self::File { name: name.to_string(), cause: cause.to_string() }
    }

    pub(crate) fn option(option: &str, cause: impl Display) -> Self {
        Self::Request(format!("--{option} {cause}"))
    }
}

impl From<ridgeguard::Error> for Error {
    fn from(error: ridgeguard::Error) -> Self {
        Self::Profile(error.into())
    }
}

/// What the user should hear of, besides the answer.
#[derive(Clone, Debug, Default)]
pub(crate) struct Remarks {
    /// Doubts, and things that were left out or changed.
    pub warnings: Vec<String>,
    /// How each list was understood.
    pub lists: Vec<ListAccount>,
}

impl Remarks {
    pub fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub fn warn_about(&mut self, file: &str, warnings: impl IntoIterator<Item = impl Display>) {
        warnings.into_iter().for_each(|warning| self.warn(format!("{file}: {warning}")));
    }
}
