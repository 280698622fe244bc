//! Guards and unseen stretches as GPX 1.1 and KML 2.2.

use std::io::{self, Write};

use ridgeguard::Number;
use ridgeguard_text::{XML_DECLARATION, escape_xml};

use super::json::{GuardRecord, Plain};
use super::{Gap, gaps, write_each};
use crate::{GuardRow, Report};

pub(super) fn write_gpx(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{XML_DECLARATION}")?;
    writeln!(out, r#"<gpx version="1.1" creator="ridgeguard" xmlns="http://www.topografix.com/GPX/1/1">"#)?;
    write_each(out, report.guards(), |out, index, row: GuardRow| {
        let guard = GuardRecord::from(row);
        let facts: Vec<String> = facts(&guard).map(|(name, value)| format!("{name} {value}")).collect();
        writeln!(
            out,
            r#"<wpt lat="{}" lon="{}"><ele>{}</ele><name>{}</name><desc>{}</desc><type>guard</type></wpt>"#,
            guard.lat.unwrap_or_default(),
            gpx_longitude(guard.lon.unwrap_or_default()),
            guard.y.0,
            title(&guard, index),
            facts.join(", ")
        )
    })?;
    for gap in gaps(report) {
        write!(out, "<trk><name>{}</name><type>unseen</type><trkseg>", gap_title(&gap))?;
        gap.line
            .iter()
            .try_for_each(|at| write!(out, r#"<trkpt lat="{}" lon="{}"/>"#, at.lat, gpx_longitude(at.lon)))?;
        writeln!(out, "</trkseg></trk>")?;
    }
    writeln!(out, "</gpx>")
}

/// The schema of GPX allows -180, but not 180.
fn gpx_longitude(degrees: f64) -> f64 {
    if degrees >= 180.0 { degrees - 360.0 } else { degrees }
}

/// A mast stands on the viewer's own ground, which is seldom at quite the profile's elevation.
pub(super) fn write_kml(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{XML_DECLARATION}")?;
    writeln!(out, r#"<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Guards</name>"#)?;
    writeln!(
        out,
        r#"<Style id="unseen"><LineStyle><color>ff005ed5</color><width>4</width></LineStyle></Style>"#
    )?;
    write_each(out, report.guards(), |out, index, row: GuardRow| {
        let guard = GuardRecord::from(row);
        write!(out, "<Placemark><name>{}</name><ExtendedData>", title(&guard, index))?;
        for (name, value) in facts(&guard) {
            write!(out, r#"<Data name="{name}"><value>{value}</value></Data>"#)?;
        }
        writeln!(
            out,
            "</ExtendedData><Point><extrude>1</extrude><altitudeMode>relativeToGround</altitudeMode>\
             <coordinates>{},{},{}</coordinates></Point></Placemark>",
            guard.lon.unwrap_or_default(),
            guard.lat.unwrap_or_default(),
            guard.height.0
        )
    })?;
    for gap in gaps(report) {
        write!(out, "<Placemark><name>{}</name><styleUrl>#unseen</styleUrl>", gap_title(&gap))?;
        write!(out, "<LineString><tessellate>1</tessellate><coordinates>")?;
        gap.line.iter().try_for_each(|at| write!(out, "{},{} ", at.lon, at.lat))?;
        writeln!(out, "</coordinates></LineString></Placemark>")?;
    }
    writeln!(out, "</Document></kml>")
}

fn facts(guard: &GuardRecord) -> impl Iterator<Item = (&'static str, String)> {
    let facts = [
        ("part", Some(Plain(guard.part as f64))),
        ("x", Some(guard.x)),
        ("y", Some(guard.y)),
        ("height", Some(guard.height)),
        ("top", Some(guard.top)),
        ("cost", guard.cost),
        ("range", guard.range),
        ("existing", guard.existing.map(|existing| Plain(u8::from(existing).into()))),
        ("length_seen", guard.length_seen),
        ("length_alone", guard.length_alone),
    ];
    // A guard may have to stand on one exact point, which a decimal would miss when the plan is read back.
    let is_rounded = !Number::from_f64(guard.x.0).is_ok_and(|x| x == *guard.x_exact);
    let exact = [("x_exact", is_rounded.then_some(guard.x_exact)), ("height_exact", guard.height_exact)];
    let exact = exact.map(|(name, value)| (name, value.map(Number::to_string)));
    let facts = facts.map(|(name, value)| (name, value.map(|value| value.to_string())));
    facts.into_iter().chain(exact).filter_map(|(name, value)| Some((name, value?)))
}

fn title(guard: &GuardRecord, index: usize) -> String {
    guard.name.map_or_else(|| format!("Guard {}", index + 1), escape_xml)
}

fn gap_title(Gap { stretch, .. }: &Gap) -> String {
    format!("Unseen from {:.0} to {:.0} m", stretch.from.to_f64(), stretch.to.to_f64())
}
