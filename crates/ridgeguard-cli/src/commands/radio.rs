//! `ridgeguard link` and `ridgeguard relay`

use std::path::PathBuf;

use ridgeguard_report::{Input, LimitRequest};
use ridgeguard_site::radio::{self, Landscape, Network};
use ridgeguard_site::{Format, LinkRequest, RadioRequest};

use crate::args::{InputArgs, UnitArgs};
use crate::outputs::{Outputs, data_and_pictures};
use crate::progress::Bar;
use crate::session::Session;
use crate::{Failure, Outcome, radio_summary};

/// The ground, and where the answer goes.
#[derive(clap::Args)]
struct FileArgs {
    /// A profile, or - for standard input; or an elevation model, of which several tiles make one grid
    #[arg(value_name = "FILE")]
    ground: Vec<PathBuf>,
    /// Write the masts and hops as .json, .csv, .geojson, .gpx, .kml or .kmz; may repeat
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Vec<PathBuf>,
    /// Print the answer as JSON instead of a summary
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Draw it as .png, .svg or .html; may repeat
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    plot: Vec<PathBuf>,
    /// The picture's heading [default: the input's name]
    #[arg(long, value_name = "TEXT", help_heading = "Output")]
    title: Option<String>,
    #[command(flatten)]
    shown: UnitArgs,
}

#[derive(clap::Args)]
#[command(after_help = "\
The exit code is 1 if the link is blocked. This is geometry, not a model of propagation.

Examples:
  ridgeguard link path.csv --from-height 20m --to-height 8m --frequency 868MHz --plot link.png
  ridgeguard link hills.tif --from 43.73,7.28 --to 43.78,7.36 --observer-height 10m --frequency 5.8GHz")]
pub(crate) struct Link {
    #[command(flatten)]
    files: FileArgs,
    #[command(flatten)]
    request: LinkRequest,
}

#[derive(clap::Args)]
#[command(after_help = "\
On a model the search ends by itself after a fixed effort; with --time-limit it may go on for that long instead.

Examples:
  ridgeguard relay path.csv --observer-height 10m --frequency 868MHz --plot chain.html
  ridgeguard relay hills.tif --from 43.73,7.28 --to 43.78,7.36 --observer-height 10m --max-hop 10km -o chain.kml
  ridgeguard relay hills.tif --nodes farms.csv --observer-height 6m --frequency 2.4GHz --plot mesh.html")]
pub(crate) struct Relay {
    #[command(flatten)]
    files: FileArgs,
    #[command(flatten)]
    request: RadioRequest,
    #[command(flatten)]
    limits: LimitRequest,
}

impl Link {
    pub fn run(&self) -> Result<Outcome, Failure> {
        let request = &self.request.request;
        self.files.answer(request, |landscape| Ok(radio::link(landscape, request)?))
    }
}

impl Relay {
    pub fn run(&self, session: &Session) -> Result<Outcome, Failure> {
        session.use_threads(&self.limits)?;
        self.files.answer(&self.request, |landscape| {
            session.catch_interrupt()?;
            let mut options = session.options(&self.limits, session.start);
            let _bar = Bar::watch(&mut options);
            Ok(radio::relay(landscape, &self.request, &options)?)
        })
    }
}

/// Is [`Landscape::open`] that also reads a profile from standard input.
pub(super) fn open(paths: &[PathBuf], request: &RadioRequest) -> Result<Landscape, Failure> {
    match paths {
        [path] if path.as_os_str() == "-" => {
            let (bytes, name) = InputArgs::contents(path)?;
            Ok(Landscape::Profile(Input::from_bytes(&bytes, &name, request.read_options())?))
        }
        _ => Ok(Landscape::open(paths, request)?),
    }
}

impl FileArgs {
    /// Opens the files, lets `find` work, and shows and writes what it found.
    fn answer(
        &self,
        request: &RadioRequest,
        find: impl FnOnce(&Landscape) -> Result<Network, Failure>,
    ) -> Result<Outcome, Failure> {
        let (landscape, units) = (open(&self.ground, request)?, self.shown.units);
        if let Landscape::Profile(input) = &landscape {
            input.clone().shown_in(units)?;
        }
        let mut outputs = Outputs::beside(self.ground.iter().chain(request.files()));
        let (data, pictures) = data_and_pictures(&self.output, &self.plot);
        let mut files = Vec::new();
        for path in &data {
            let format = Format::from_path(path)?;
            landscape.check(format)?;
            files.push((format, outputs.open(path)?));
        }
        let pictures = outputs.pictures(&pictures)?;
        let network = find(&landscape)?;

        // The answer is shown even if a file cannot be written, so that the work is not lost.
        let written: Vec<_> = files
            .into_iter()
            .map(|(format, file)| file.write_with(|out| network.write(format, out)))
            .collect();
        let outcome = radio_summary::show(&network, self.json, units)?;
        pictures.draw(|format| network.draw(format, self.title.as_deref(), units))?;
        written.into_iter().collect::<Result<(), _>>()?;
        Ok(outcome)
    }
}
