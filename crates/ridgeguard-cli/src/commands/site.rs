//! `ridgeguard site`

use std::path::PathBuf;

use ridgeguard_report::LimitRequest;
use ridgeguard_site::{Format, Model, SiteRequest};

use crate::args::UnitArgs;
use crate::outputs::{Outputs, data_and_pictures};
use crate::progress::Bar;
use crate::session::Session;
use crate::{Failure, Outcome, radio_summary, siting_summary, terminal};

/// Where a map goes, and what it says.
#[derive(clap::Args)]
pub(super) struct MapArgs {
    /// Draw the map as .png, .svg or .html; may repeat
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub plot: Vec<PathBuf>,
    /// The map's heading [default: the model's name]
    #[arg(long, value_name = "TEXT", help_heading = "Output")]
    pub title: Option<String>,
    #[command(flatten)]
    pub shown: UnitArgs,
}

#[derive(clap::Args)]
#[command(after_help = "\
The search ends by itself after a fixed effort; with --time-limit it goes on for that long instead.

Examples:
  ridgeguard site hills.tif --observer-height 30m --target-height 2m --max-distance 5km --plot towers.html
  ridgeguard site tiles/ --route road.gpx --within 300m --observer-height 10m -o towers.kml
  ridgeguard site hills.tif --area park.geojson --sites hilltops.csv --share 90% -o towers.csv -o seen.tif
  ridgeguard site hills.tif --observer-height 30m --linked --frequency 5.8GHz --max-hop 8km --hub 43.73,7.28
  ridgeguard site country/ --observer-height 40m --max-distance 8km --checkpoint so-far.json -o towers.geojson")]
pub(crate) struct Site {
    /// An elevation model: GeoTIFF, .hgt, .asc or VRT; several tiles or a folder make one grid
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    /// Write the towers as .json, .csv, .geojson, .gpx, .kml or .kmz, or what they see as .tif; may repeat
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Vec<PathBuf>,
    /// Print the answer as JSON instead of a summary
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Write the proof of the lower bound, for verify to check
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    map: MapArgs,
    #[command(flatten)]
    request: SiteRequest,
    /// Run the tiles on this Dask scheduler; it takes the command of the Python package
    #[arg(long, value_name = "ADDRESS", help_heading = "Large models")]
    scheduler: Option<String>,
    #[command(flatten)]
    limits: LimitRequest,
}

impl Site {
    pub fn run(&self, session: &Session) -> Result<Outcome, Failure> {
        session.use_threads(&self.limits)?;
        let model = Model::open(&self.models, &self.request.reading)?;
        let mut outputs = Outputs::beside(self.models.iter().chain(self.request.files()));
        let (data, pictures) = data_and_pictures(&self.output, &self.map.plot);
        let mut files = Vec::new();
        for path in &data {
            let format = Format::from_path(path)?;
            format.check(&model)?;
            files.push((format, outputs.open(path)?));
        }
        let mut request = self.request.clone();
        request.tiles.needs_map = !pictures.is_empty() || files.iter().any(|file| file.0 == Format::GeoTiff);
        let (pictures, proof) =
            (outputs.pictures(&pictures)?, outputs.certificate(self.certificate.as_deref())?);
        request.tiles.checkpoint.iter().try_for_each(|path| outputs.open(path).map(drop))?;
        request.tiles.cluster =
            self.scheduler.as_deref().map(|address| session.connect(address)).transpose()?;

        session.catch_interrupt()?;
        let mut options = session.options(&self.limits, session.start);
        options.evidence = self.certificate.is_some();
        let bar = Bar::watch(&mut options);
        let siting = ridgeguard_site::site(&model, &request, &options)?;
        drop(bar);

        // The answer is shown even if a file cannot be written, so that the work is not lost.
        let written: Vec<_> = files
            .into_iter()
            .map(|(format, file)| file.write_with(|out| siting.write(format, out)))
            .collect();
        let (certified, units) = (proof.write(siting.certificate.as_ref()), self.map.shown.units);
        if self.json {
            terminal::print(|out| siting.write(Format::Json, out))?;
        } else {
            terminal::print_lines(
                &[
                    siting.inputs(units),
                    siting.verdict(units),
                    siting_summary::towers(&siting, units),
                    radio_summary::hops(&siting.links, Some(units)),
                ]
                .concat(),
            )?;
            terminal::warn(&siting.warnings);
        }
        pictures.draw(|format| siting.draw(format, self.map.title.as_deref(), units))?;
        written.into_iter().collect::<Result<(), _>>()?;
        certified?;
        Ok(if siting.is_valid() { Outcome::Done } else { Outcome::NoCover })
    }
}
