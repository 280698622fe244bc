//! What a user asks for, and how that becomes a [`Problem`] on each part of a profile.

mod earth;
mod limits;
mod method;
mod places;
mod range;
mod share;
mod sight;

use std::path::PathBuf;

use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use ridgeguard::{Cover, GuardKind, Number, Problem, Stretch};
use ridgeguard_io::{Length, ListOptions, Purpose};

pub use self::earth::Earth;
pub use self::limits::LimitRequest;
pub use self::method::{Approach, FilterRequest, MethodName, MethodRequest};
pub(crate) use self::places::Notes;
pub use self::places::{ListAccount, Places};
pub use self::range::Range;
pub use self::share::Share;
pub use self::sight::SightRequest;
use crate::{Error, Input};

const PLACES: &str = "Where guards may stand";
const GOALS: &str = "What must be seen";
const SIGHT: &str = "What a guard sees (lengths take a unit, as in 30ft or 5km)";

/// What is asked, in the user's terms.
///
/// Each field is at once a flag, with its comment as the help, and a keyword in Python. One that is
/// not set takes its default in a solve, and the saved value in a check.
#[derive(Clone, Debug, Default, clap::Args)]
#[non_exhaustive]
pub struct Request {
    /// Anywhere on the terrain, or on its vertices [default: point]
    #[arg(long, value_name = "KIND", help_heading = PLACES, value_parser = PossibleValuesParser::new(["point", "vertex"])
          .map(|name| if name == "point" { GuardKind::Point } else { GuardKind::Vertex }))]
    pub guards: Option<GuardKind>,
    /// On any point, even with masts, a range or stretches, which otherwise keep guards to the vertices.
    #[arg(long, help_heading = PLACES)]
    pub anywhere: bool,
    /// Only at the positions in this table or vector file, with optional name, height, range, cost and existing.
    #[arg(long, value_name = "FILE", help_heading = PLACES, value_parser = PathBufValueParser::new().map(Places::File))]
    pub sites: Option<Places>,
    /// On the vertices, and on a point every LENGTH.
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, help_heading = PLACES)]
    pub site_spacing: Option<Length>,
    /// No new guard on this stretch; may repeat.
    #[arg(long, value_name = "A:B", allow_hyphen_values = true, help_heading = PLACES)]
    pub forbid: Vec<Range>,

    /// Every point, or only the vertices [default: terrain]
    #[arg(long, value_name = "WHAT", help_heading = GOALS, value_parser = PossibleValuesParser::new(["terrain", "vertices"])
          .map(|name| if name == "terrain" { Cover::Terrain } else { Cover::Vertices }))]
    pub cover: Option<Cover>,
    /// Only the positions in this table or vector file.
    #[arg(long, value_name = "FILE", help_heading = GOALS, value_parser = PathBufValueParser::new().map(Places::File))]
    pub targets: Option<Places>,
    /// Only this stretch; may repeat.
    #[arg(long, value_name = "A:B", allow_hyphen_values = true, help_heading = GOALS)]
    pub require: Vec<Range>,
    /// Every place by K guards [default: 1]
    #[arg(long, value_name = "K", help_heading = GOALS)]
    pub redundancy: Option<u32>,
    /// As great a length as N new guards can see, on all parts together.
    #[arg(long, value_name = "N", help_heading = GOALS)]
    pub budget: Option<usize>,
    /// At least this share of the length or of the targets, as in 99%, on all parts together.
    #[arg(long, value_name = "SHARE", help_heading = GOALS)]
    pub share: Option<Share>,

    /// The height of a guard above the ground [default: 0]
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, help_heading = SIGHT)]
    pub observer_height: Option<Length>,
    /// The height above the ground of what must be seen [default: 0]
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, help_heading = SIGHT)]
    pub target_height: Option<Length>,
    /// The greatest horizontal distance at which a guard sees [default: none]
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, help_heading = SIGHT)]
    pub max_distance: Option<Length>,
    /// The earth's shape: optical is k = 7/6 and radio k = 4/3 [default: flat]
    #[arg(long, value_name = "MODEL", ignore_case = true, help_heading = SIGHT,
          value_parser = PossibleValuesParser::new(["flat", "optical", "radio"]).try_map(|name| name.parse::<Earth>()))]
    pub earth: Option<Earth>,
    /// Curve the earth with an effective radius of K times its own.
    #[arg(long, value_name = "K", allow_hyphen_values = true, help_heading = SIGHT)]
    pub k_factor: Option<Number>,

    /// How to read the sites, the targets and a plan.
    #[command(flatten)]
    pub lists: ListOptions,

    /// Whether to measure what each guard sees. By default that is done where it is cheap, and for
    /// problems with planning options or curvature. Only some commands have a flag for it.
    #[arg(skip)]
    pub lengths: Option<bool>,
}

impl Request {
    /// Returns the problem on each part of `input`, and adds any doubts to `warnings`.
    pub fn resolve(&self, input: &Input, warnings: &mut Vec<String>) -> Result<Vec<Problem>, Error> {
        let mut notes = Notes::default();
        let problems = self.problems(input, &mut notes)?;
        warnings.extend(notes.warnings);
        Ok(problems)
    }

    pub(crate) fn problems(&self, input: &Input, notes: &mut Notes) -> Result<Vec<Problem>, Error> {
        let mut problems = vec![Problem::default(); input.parts().len()];
        self.amend(&mut problems, input, notes)?;
        for (problem, part) in problems.iter().zip(input.parts()) {
            problem.validate(part.terrain())?;
        }
        Ok(problems)
    }

    /// Puts what is set here into the problem of each part.
    pub(crate) fn amend(
        &self,
        problems: &mut [Problem],
        input: &Input,
        notes: &mut Notes,
    ) -> Result<(), Error> {
        // No `..` here: a new option must not compile until it has reached the problem.
        let Self {
            guards,
            anywhere,
            sites,
            site_spacing,
            forbid,
            cover,
            targets,
            require,
            redundancy,
            budget,
            share,
            observer_height,
            target_height,
            max_distance,
            earth,
            k_factor,
            lists,
            lengths: _,
        } = self;
        if earth.is_some() && k_factor.is_some() {
            return Err(ridgeguard::Error::Conflict("earth", "k-factor").into());
        }
        for (problem, part) in problems.iter_mut().zip(input.parts()) {
            let length = |option, length| range::resolve(option, length, part.terrain());
            // This flag and those that name other places take each other's place in a saved problem.
            if *anywhere {
                (problem.guards, problem.sites, problem.site_spacing) = (GuardKind::Point, None, None);
                problem.anywhere = true;
            } else if *guards == Some(GuardKind::Vertex) || sites.is_some() || site_spacing.is_some() {
                problem.anywhere = false;
            }
            set(&mut problem.guards, *guards);
            set(&mut problem.cover, *cover);
            set(&mut problem.observer_height, length("observer-height", observer_height)?);
            set(&mut problem.target_height, length("target-height", target_height)?);
            set(&mut problem.max_distance, length("max-distance", max_distance)?);
            set(&mut problem.site_spacing, length("site-spacing", site_spacing)?);
            set(&mut problem.k_factor, earth.map(Earth::k_factor));
            set(&mut problem.k_factor, k_factor.clone());
            set(&mut problem.redundancy, *redundancy);
            // Each of these two takes the place of the other in a saved problem.
            if budget.is_some() || share.is_some() {
                (problem.budget, problem.share) = (*budget, share.map(Number::from));
            }
            set(&mut problem.forbid, stretches("forbid", forbid, input)?);
            set(&mut problem.require, stretches("require", require, input)?);
        }
        let options = |purpose| lists.for_list(purpose, input.options());
        if let Some(places) = sites {
            for (problem, sites) in
                problems.iter_mut().zip(places.read(input, &options(Purpose::Sites), notes)?)
            {
                problem.sites = Some(sites);
            }
        }
        if let Some(places) = targets {
            let targets = places.read(input, &options(Purpose::Targets), notes)?;
            if targets.iter().flatten().any(|target| target.height.is_some()) {
                notes
                    .warnings
                    .push("the heights in --targets are not used: --target-height sets them all".into());
            }
            for (problem, sites) in problems.iter_mut().zip(targets) {
                problem.targets = Some(sites.into_iter().map(|site| site.x).collect());
            }
        }
        Ok(())
    }

    /// Returns the files that the request reads.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.sites, &self.targets].into_iter().filter_map(|places| match places {
            Some(Places::File(path)) => Some(path),
            _ => None,
        })
    }
}

/// Replaces `field` if there is a `value`.
fn set<T>(field: &mut T, value: Option<impl Into<T>>) {
    if let Some(value) = value {
        *field = value.into();
    }
}

/// Returns the stretches of `option`, if it has any. They need an input of one part.
fn stretches(option: &str, ranges: &[Range], input: &Input) -> Result<Option<Vec<Stretch>>, Error> {
    if ranges.is_empty() {
        return Ok(None);
    }
    let terrain = input.only_part(&format!("--{option}"))?.terrain();
    ranges.iter().map(|range| range.resolve(option, terrain)).collect::<Result<_, _>>().map(Some)
}
