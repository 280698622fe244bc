//! `ridgeguard verify`

use ridgeguard_report::Check;
use ridgeguard_site::{Format, Siting};
use ridgeguard_text::{asked_percent, counted, percent};

use super::plan::{Checked, PlanArgs};
use crate::lengths::Axis;
use crate::{Failure, Outcome, radio_summary, siting_summary, summary, terminal};

/// The most faults that are listed.
const LISTED: usize = 20;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ridgeguard verify walk.terrain guards.json
  ridgeguard verify walk.terrain guards.json --certificate proof.txt
  ridgeguard verify road.gpx my-towers.csv --observer-height 12m --earth optical
  ridgeguard verify hills.tif my-towers.kml --observer-height 30m --area park.geojson --share 90%")]
pub(crate) struct Verify {
    /// Print the result as JSON instead of a summary
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Measure what each guard sees even on a plain terrain of over 50,000 vertices
    #[arg(long, help_heading = "Output")]
    lengths: bool,
    #[command(flatten)]
    plan: PlanArgs,
}

impl Verify {
    pub fn run(&self) -> Result<Outcome, Failure> {
        match self.plan.check(self.lengths.then_some(true))? {
            Checked::Profile(check) => show(*check, self.json),
            Checked::Model(siting) => self.show_siting(&siting),
            Checked::Radio(network) => radio_summary::show(&network, self.json, self.plan.units()),
        }
    }

    fn show_siting(&self, siting: &Siting) -> Result<Outcome, Failure> {
        if self.json {
            terminal::print(|out| siting.write(Format::Json, out))?;
        } else {
            let (units, mut verdict) = (self.plan.units(), siting.verdict(self.plan.units()));
            verdict[0].insert_str(0, if siting.is_valid() { "verified: " } else { "failed: " });
            let faults = fault_lines(siting.faults.as_deref().unwrap_or_default());
            terminal::print_lines(
                &[siting.inputs(units), verdict, faults, siting_summary::towers(siting, units)].concat(),
            )?;
            terminal::warn(&siting.warnings);
        }
        Ok(if siting.is_valid() { Outcome::Done } else { Outcome::NoCover })
    }
}

/// Prints the result of a check.
pub(super) fn show(check: Check, json: bool) -> Result<Outcome, Failure> {
    if json {
        terminal::print(|out| check.write_json(out))?;
    } else {
        terminal::print_lines(&lines(&check))?;
        terminal::warn(&check.report.warnings);
    }
    let outcome = if check.is_valid() { Outcome::Done } else { Outcome::NoCover };
    std::mem::forget(check);
    Ok(outcome)
}

fn lines(check: &Check) -> Vec<String> {
    let report = &check.report;
    let gaps: usize = report.parts.iter().map(|part| part.solution.unseen.len()).sum();
    let seen = match gaps {
        0 => "all that must be seen is seen".to_owned(),
        _ if summary::has_point_targets(report) => format!("{} unseen", counted(gaps, "target")),
        _ => format!(
            "{} of {} is seen, with {}",
            percent(check.seen_length.min(check.required_length.next_down()), check.required_length),
            Axis::along(&report.input).with_unit(check.required_length),
            counted(gaps, "gap"),
        ),
    };
    let verdict = if check.is_valid() { "verified" } else { "failed" };
    let mut lines = summary::headings(report);
    let asked = report.share().map(|share| format!("; {} is asked for", asked_percent(share.to_f64())));
    let seen = seen + &asked.unwrap_or_default();
    lines.push(format!("{verdict}: {}; {seen}", counted(report.total.count, "guard")));
    lines.extend(bound(check));
    lines.extend(fault_lines(&check.faults));
    lines.extend(summary::guards(report));
    lines.extend(summary::unseen(report));
    lines
}

/// Says what the certificate proves, or without one what the answer claims.
fn bound(check: &Check) -> Option<String> {
    let total = &check.report.total;
    let Some(proved) = &check.report.proved else {
        let claim = format!("{}, with a lower bound of {}", total.status, check.claimed_lower_bound?);
        return Some(format!("claimed, and not checked: {claim} over {}", total.scope));
    };
    let upshot = if check.is_proved_optimal { ", so this is optimal" } else { "" };
    Some(format!("proved over {}: {}{upshot}", proved.scope, proved.statement("guard")))
}

pub(crate) fn fault_lines(faults: &[String]) -> Vec<String> {
    let more = (faults.len() > LISTED).then(|| format!("and {} more faults", faults.len() - LISTED));
    faults.iter().take(LISTED).map(|fault| format!("fault: {fault}")).chain(more).collect()
}
