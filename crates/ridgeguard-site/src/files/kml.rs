//! Masts and hops as KML 2.2, over a picture of what towers see.

use std::io::{self, Cursor, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use rayon::prelude::*;
use ridgeguard_io::LatLon;
use ridgeguard_plot::map::{State, encode_png};
use ridgeguard_report::json::Plain;
use ridgeguard_text::{XML_DECLARATION, escape_xml};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::marks::{Marks, Place};
use crate::ground::Ground;

/// The picture has this many pixels for a cell, to follow a grid that is turned, and at most this many a side.
const PIXELS_PER_CELL: usize = 3;
const MOST_PIXELS: usize = 2048;
/// The name of the picture in a KMZ.
const PICTURE: &str = "coverage.png";
/// The colours of a hop, as opacity, blue, green and red.
const CLEAR: &str = "ffb27200";
const BLOCKED: &str = "ff005ed5";

/// The coverage as a picture whose pixels follow latitude and longitude.
pub(crate) struct Overlay {
    png: Vec<u8>,
    south_and_north: [f64; 2],
    west_and_east: [f64; 2],
}

impl Overlay {
    pub fn new(ground: &Ground, states: &[State]) -> io::Result<Self> {
        const RIM_STEPS: usize = 32;

        let (grid, window) = (&ground.grid, ground.window);
        let at = |[right, down]: [f64; 2]| {
            grid.position_at(
                window.column as f64 + right * window.width as f64,
                window.row as f64 + down * window.height as f64,
            )
        };
        let steps = (0..=RIM_STEPS).map(|step| step as f64 / RIM_STEPS as f64);
        let rim: Vec<LatLon> = steps
            .flat_map(|along| [[along, 0.0], [along, 1.0], [0.0, along], [1.0, along]])
            .filter_map(at)
            .collect();
        // A picture across the antimeridian has longitudes past 180, which KML allows for an overlay.
        let middle = at([0.5; 2]).map_or(0.0, |middle| middle.lon);
        let span = |value: &dyn Fn(&LatLon) -> f64| {
            [f64::min, f64::max].map(|pick| rim.iter().map(value).reduce(pick).unwrap_or(0.0))
        };
        let ([south, north], [west, east]) =
            (span(&|it| it.lat), span(&|it| it.lon - 360.0 * ((it.lon - middle) / 360.0).round()));

        let [width, height] =
            [window.width, window.height].map(|cells| (cells * PIXELS_PER_CELL).min(MOST_PIXELS));
        let state = |pixel: usize| {
            let lat = north - (north - south) * ((pixel / width) as f64 + 0.5) / height as f64;
            let lon = west + (east - west) * ((pixel % width) as f64 + 0.5) / width as f64;
            let cell = grid.cell_at(grid.project_position(LatLon::checked(lat, lon).ok()?).ok()?)?;
            Some(states[ground.surface.number(ground.on_land(cell)?) as usize])
        };
        let pixels: Vec<[u8; 4]> = (0..width * height)
            .into_par_iter()
            .map(|pixel| state(pixel).unwrap_or(State::Void).overlay_colour())
            .collect();
        let png = encode_png(width, height, &pixels).map_err(io::Error::other)?;
        Ok(Self { png, south_and_north: [south, north], west_and_east: [west, east] })
    }
}

/// Writes one file, with the picture inside it.
pub(super) fn write_kml(all: &Marks, overlay: Option<&Overlay>, out: &mut dyn Write) -> io::Result<()> {
    let picture =
        overlay.map(|overlay| format!("data:image/png;base64,{}", BASE64_STANDARD.encode(&overlay.png)));
    write_document(all, overlay.zip(picture.as_deref()), out)
}

pub(super) fn write_kmz(all: &Marks, overlay: Option<&Overlay>, out: &mut dyn Write) -> io::Result<()> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    archive.start_file("doc.kml", options)?;
    write_document(all, overlay.zip(Some(PICTURE)), &mut archive)?;
    if let Some(overlay) = overlay {
        archive.start_file(PICTURE, options)?;
        archive.write_all(&overlay.png)?;
    }
    out.write_all(archive.finish()?.get_ref())
}

/// A mast stands on the viewer's own ground, which is seldom at quite the model's height.
fn write_document(all: &Marks, overlay: Option<(&Overlay, &str)>, out: &mut dyn Write) -> io::Result<()> {
    let data = |(name, value): (&str, Plain)| format!(r#"<Data name="{name}"><value>{value}</value></Data>"#);
    let top = |Place { lon, lat, height, .. }| format!("{lon},{lat},{height}");
    writeln!(out, "{XML_DECLARATION}")?;
    writeln!(out, r#"<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>{}</name>"#, all.name)?;
    for mark in &all.marks {
        let (name, facts) = (escape_xml(&mark.title), mark.facts().map(data).collect::<String>());
        writeln!(
            out,
            "<Placemark><name>{name}</name><ExtendedData>{facts}</ExtendedData><Point><extrude>1</extrude>\
             <altitudeMode>relativeToGround</altitudeMode><coordinates>{}</coordinates></Point></Placemark>",
            top(mark.place)
        )?;
    }
    for line in &all.lines {
        let (name, facts) = (escape_xml(&line.title), line.facts().map(data).concat());
        let colour = if line.link.clear { CLEAR } else { BLOCKED };
        writeln!(
            out,
            "<Placemark><name>{name}</name><Style><LineStyle><color>{colour}</color><width>3</width></LineStyle></Style>\
             <ExtendedData>{facts}</ExtendedData><LineString><altitudeMode>relativeToGround</altitudeMode>\
             <coordinates>{}</coordinates></LineString></Placemark>",
            line.ends.map(top).join(" ")
        )?;
    }
    if let Some((Overlay { south_and_north: [south, north], west_and_east: [west, east], .. }, picture)) =
        overlay
    {
        writeln!(
            out,
            "<GroundOverlay><name>Coverage</name><Icon><href>{picture}</href></Icon><LatLonBox><north>{north}</north>\
             <south>{south}</south><east>{east}</east><west>{west}</west></LatLonBox></GroundOverlay>"
        )?;
    }
    writeln!(out, "</Document></kml>")
}
