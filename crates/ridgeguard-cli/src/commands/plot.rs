//! `ridgeguard plot`

use std::path::PathBuf;

use ridgeguard::{Options, Status};

use super::plan::{Checked, PlanArgs};
use crate::args::ViewArgs;
use crate::{Failure, Outcome, terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ridgeguard plot hills.tif towers.json -o map.png
  ridgeguard plot road.gpx towers.json -o towers.html
  ridgeguard plot walk.terrain guards.json -o detail.svg --range 200:260 --show-candidates")]
pub(crate) struct Plot {
    /// Where to draw: .svg, .png or .html; may repeat
    #[arg(short, long, value_name = "FILE", required = true, help_heading = "Pictures")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    view: ViewArgs,
    #[command(flatten)]
    plan: PlanArgs,
}

impl Plot {
    pub fn run(&self) -> Result<Outcome, Failure> {
        let pictures = self.plan.outputs().pictures(&self.output)?;
        let check = match self.plan.check(Some(false))? {
            Checked::Profile(check) => check,
            Checked::Radio(network) => {
                let title = self.view.map_title()?;
                pictures.draw(|format| network.draw(format, title, self.plan.units()))?;
                terminal::warn(&network.warnings);
                terminal::warn(
                    (!network.is_valid()).then(|| "these hops do not pass verify".into()).as_slice(),
                );
                return Ok(Outcome::Done);
            }
            Checked::Model(siting) => {
                let title = self.view.map_title()?;
                pictures.draw(|format| siting.draw(format, title, self.plan.units()))?;
                terminal::warn(&siting.warnings);
                terminal::warn(
                    (!siting.is_valid()).then(|| "these towers do not pass verify".into()).as_slice(),
                );
                return Ok(Outcome::Done);
            }
        };
        pictures.write(&check.report, &self.view.view(Options::default()))?;
        terminal::warn(&check.report.warnings);
        if !check.is_valid() && check.report.total.status != Status::Infeasible {
            let cause = check.faults.first().map(|fault| format!(": {fault}")).unwrap_or_default();
            terminal::warn(&[format!("these guards do not pass verify{cause}")]);
        }
        Ok(Outcome::Done)
    }
}
