//! From a user's request to a finished report: what the command and the Python package share.
//!
//! An [`Input`] is a profile with its origin. A [`Request`] says what is asked, in the user's units.
//! [`solve`] turns the two into a [`Report`] on all parts, which writes files and draws pictures.
//! [`verify`] checks a saved [`Plan`].
//!
//! ```
//! use ridgeguard::Options;
//! use ridgeguard_io::ReadOptions;
//! use ridgeguard_report::{Format, Input, Plan, Request, solve, verify};
//!
//! let table = "distance (km),elevation (m)\n0,40\n1,10\n2,90\n3,20\n4,35\n";
//! let input = Input::from_bytes(table.as_bytes(), "ridge.csv", ReadOptions::default())?;
//! let mut request = Request::default();
//! request.observer_height = Some("30ft".parse()?);
//! let report = solve(&input, &request, &Options::default())?;
//! assert_eq!(report.total.count, 1);
//!
//! let mut json = Vec::new();
//! report.write(Format::Json, &mut json)?;
//! let plan = Plan::from_bytes(json, "ridge.json")?;
//! assert!(verify(&input, plan, &Request::default())?.is_valid());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Messages name options as the command line spells them. The files are described in `docs/outputs.md`.

mod check;
mod error;
mod files;
mod input;
mod proof;
mod region;
mod report;
mod request;
mod solve;

pub use check::{Plan, verify};
pub use error::Error;
// The pieces of JSON that ridgeguard-site shares. They are no part of the promised interface.
#[doc(hidden)]
pub use files::json;
pub use files::{Export, Format};
pub use input::Input;
pub use proof::{Claim, Proved, read_certificate};
pub use region::{Region, Viewpoint, visibility};
pub use report::{Check, Decision, GuardRow, PartReport, Report, Total, View};
pub use request::{
    Approach, Earth, FilterRequest, LimitRequest, ListAccount, MethodName, MethodRequest, Places, Range,
    Request, Share, SightRequest,
};
pub use ridgeguard_text::csv_text;
pub use solve::solve;
