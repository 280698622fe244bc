//! The arguments that `verify` and `plot` share: some ground, and guards on it.

use std::io::Read;
use std::path::{Path, PathBuf};

use ridgeguard_io::{Units, is_raster};
use ridgeguard_report::{Check, Places, Plan, Request, read_certificate};
use ridgeguard_site::radio::{self, Network, SavedNetwork};
use ridgeguard_site::{GridRequest, Model, RadioRequest, SiteRequest, Siting, Towers};

use crate::Failure;
use crate::args::InputArgs;
use crate::outputs::Outputs;

/// How much of a plan is read to tell what kind it is.
const PEEK_BYTES: u64 = 1 << 22;

#[derive(clap::Args)]
pub(super) struct PlanArgs {
    /// The profile, or the tiles of an elevation model; it may be left out if the solution names it
    #[arg(value_name = "FILE")]
    first: PathBuf,
    /// Last, an answer from solve, site, link or relay, or a table or vector file of positions; flags replace what it has saved
    #[arg(value_name = "SOLUTION")]
    rest: Vec<PathBuf>,
    /// Check the lower bound too, by this file from solve or site
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    problem: Request,
    #[command(flatten)]
    grid: GridRequest,
    #[command(flatten)]
    input: InputArgs,
}

/// A plan that has been checked.
pub(super) enum Checked {
    Profile(Box<Check>),
    Model(Box<Siting>),
    Radio(Box<Network>),
}

impl PlanArgs {
    pub fn outputs(&self) -> Outputs {
        let named = [&self.first].into_iter().chain(&self.rest).chain(&self.certificate);
        Outputs::beside(named.chain(self.problem.files()).chain(self.grid.files()).chain(self.input.files()))
    }

    pub fn units(&self) -> Units {
        self.input.shown.units
    }

    pub fn check(&self, lengths: Option<bool>) -> Result<Checked, Failure> {
        let files: Vec<&PathBuf> = [&self.first].into_iter().chain(&self.rest).collect();
        let (path, ground) = (files[files.len() - 1], &files[..files.len() - 1]);
        // What comes through a pipe can be read only once.
        let is_piped = path == Path::new("-") || path.exists() && !path.is_file();
        let piped = is_piped.then(|| InputArgs::contents(path)).transpose()?;
        let start = piped.as_ref().map_or_else(|| peek(path), |(bytes, _)| bytes.clone());
        let certificate = self.certificate.as_ref().map(read_certificate).transpose()?;
        if SavedNetwork::is_one(&start) {
            if certificate.is_some() {
                return Err(
                    "--certificate is for the answers of solve and site, not for links or relays".into()
                );
            }
            let (bytes, name) = piped.map_or_else(|| InputArgs::contents(path), Ok)?;
            return Ok(Checked::Radio(Box::new(
                self.check_hops(ground, &SavedNetwork::from_bytes(&bytes, &name)?)?,
            )));
        }
        // A line drawn on a model is a profile, though its file is a raster.
        let is_line = self.input.options.from.is_some() || Towers::is_for_profile(&start);
        if Towers::is_siting(&start) || !is_line && ground.first().is_some_and(is_raster) {
            let list =
                piped.map_or(Places::File(path.clone()), |(bytes, name)| Places::Table { name, bytes });
            let towers = Towers::new(list)?.with_certificate(certificate);
            return Ok(Checked::Model(Box::new(self.check_on_model(ground, &towers)?)));
        }
        if let Some(flag) = self.grid.hops.any_flag() {
            return Err(format!(
                "{flag} is for the JSON of link or relay, or for towers on an elevation model"
            )
            .into());
        }
        if let Some(flag) = self.grid.any_flag() {
            return Err(format!("{flag} is for towers on an elevation model, and this is a profile").into());
        }
        if ground.len() > 1 {
            return Err("give one profile, and then the solution".into());
        }
        let (plan, name) = match piped {
            Some((bytes, name)) => (Plan::from_bytes(bytes, &name)?, name),
            None => (Plan::read(path)?, path.display().to_string()),
        };
        Ok(Checked::Profile(Box::new(self.check_on_profile(
            ground.first().copied(),
            plan.with_certificate(certificate),
            &name,
            lengths,
        )?)))
    }

    fn check_on_profile(
        &self,
        file: Option<&PathBuf>,
        plan: Plan,
        name: &str,
        lengths: Option<bool>,
    ) -> Result<Check, Failure> {
        let file = match (file, plan.input()) {
            (Some(file), _) => Some(file.as_path()),
            (None, Some((_, options))) if options.from.is_some() => None,
            (None, Some((name, _))) if Path::new(name).is_file() => Some(Path::new(name)),
            (None, _) => {
                return Err(format!(
                    "{name} names no profile that is at hand: give the profile and then the solution"
                )
                .into());
            }
        };
        let input = self
            .input
            .read_over(file, plan.input().map(|(_, options)| options.clone()).unwrap_or_default())?;
        let mut request = self.problem.clone();
        request.lengths = lengths;
        Ok(ridgeguard_report::verify(&input, plan, &request)?)
    }

    fn check_hops(&self, ground: &[&PathBuf], saved: &SavedNetwork) -> Result<Network, Failure> {
        let given: Vec<PathBuf> = ground.iter().copied().cloned().collect();
        let files = if given.is_empty() { saved.files() } else { &given };
        if given.is_empty() && !files.iter().all(|file| file.is_file() || is_raster(file)) {
            let name = self.first.display();
            return Err(format!(
                "{name} names no ground that is at hand: give the profile or the model first"
            )
            .into());
        }
        let mut request = RadioRequest::default();
        (request.grid, request.common) = (self.grid.clone(), self.problem.clone());
        request.reading = saved.reading(self.input.options.clone(), files);
        Ok(radio::verify(&super::radio::open(files, &request)?, saved, &request)?)
    }

    fn check_on_model(&self, tiles: &[&PathBuf], towers: &Towers) -> Result<Siting, Failure> {
        let (saved_tiles, saved_options) = towers.input().unzip();
        let mut request = SiteRequest::default();
        (request.grid, request.common) = (self.grid.clone(), self.problem.clone());
        request.reading = self.input.options.clone().or(saved_options.cloned().unwrap_or_default());
        let model = match saved_tiles {
            _ if !tiles.is_empty() => Model::open(tiles, &request.reading)?,
            Some(tiles) if !tiles.is_empty() && tiles.iter().all(is_raster) => {
                Model::open(tiles, &request.reading)?
            }
            _ => {
                return Err(format!(
                    "{} names no model that is at hand: give the model and then the plan",
                    self.first.display()
                )
                .into());
            }
        };
        Ok(ridgeguard_site::verify(&model, towers, &request)?)
    }
}

/// Returns the start of a file. One that cannot be read is reported when it is read in earnest.
fn peek(path: &Path) -> Vec<u8> {
    let mut start = Vec::new();
    let _ = std::fs::File::open(path).and_then(|file| file.take(PEEK_BYTES).read_to_end(&mut start));
    start
}
