//! Masts as CSV, and with their hops as GeoJSON and GPX.

use std::io::{self, Write};

use ridgeguard_report::json::Plain;
use ridgeguard_text::{XML_DECLARATION, csv_text, escape_xml};
use serde_json::{Map, Value, json};

use super::marks::{Line, Mark, Marks, Place};

/// Writes a row for each mast. A column that none has a value for is left out.
pub(super) fn write_csv(marks: &[Mark], out: &mut dyn Write) -> io::Result<()> {
    let Some(first) = marks.first() else { return writeln!(out, "name,row,column,height") };
    let is_used = |&column: &usize| marks.iter().any(|mark| mark.columns[column].1.is_some());
    let used: Vec<usize> = (0..first.columns.len()).filter(is_used).collect();
    let names = used.iter().map(|&column| first.columns[column].0).chain(first.role.map(|_| "role"));
    writeln!(out, "name,{}", names.collect::<Vec<_>>().join(","))?;
    for mark in marks {
        write!(out, "{}", csv_text(&mark.title))?;
        for &column in &used {
            match mark.columns[column] {
                ("existing", _) => write!(out, ",{}", if mark.existing { "yes" } else { "no" })?,
                (_, Some(value)) => write!(out, ",{}", Plain(value))?,
                (_, None) => write!(out, ",")?,
            }
        }
        mark.role.iter().try_for_each(|role| write!(out, ",{role}"))?;
        writeln!(out)?;
    }
    Ok(())
}

/// Writes a point on the ground for each mast, and then a line from top to top for each hop.
pub(super) fn write_geojson(all: &Marks, out: &mut dyn Write) -> io::Result<()> {
    let property = |(name, value): (&str, Plain)| (name.to_owned(), json!(value));
    let point = |mark: &Mark| {
        let mut properties: Map<String, Value> = mark.facts().map(property).collect();
        properties.extend([("name".into(), json!(mark.title)), ("existing".into(), mark.existing.into())]);
        properties.extend(mark.role.map(|role| ("role".into(), role.into())));
        (
            json!({ "type": "Point", "coordinates": [mark.place.lon, mark.place.lat, mark.place.ground] }),
            properties,
        )
    };
    let line = |line: &Line| {
        let mut properties: Map<String, Value> = line.facts().map(property).into_iter().collect();
        properties.extend([("name".into(), json!(line.title)), ("clear".into(), line.link.clear.into())]);
        properties.extend([("from".into(), json!(line.link.from)), ("to".into(), json!(line.link.to))]);
        (
            json!({ "type": "LineString", "coordinates": line.ends.map(|end| [end.lon, end.lat, end.ground + end.height]) }),
            properties,
        )
    };
    write!(out, "{{\"type\":\"FeatureCollection\",\"features\":[")?;
    for (index, (geometry, properties)) in
        all.marks.iter().map(point).chain(all.lines.iter().map(line)).enumerate()
    {
        let (separator, properties) = (if index == 0 { "" } else { "," }, Value::from(properties));
        write!(
            out,
            "{separator}\n{{\"type\":\"Feature\",\"geometry\":{geometry},\"properties\":{properties}}}"
        )?;
    }
    writeln!(out, "\n]}}")
}

/// Writes a waypoint for each mast, and a route for each hop.
pub(super) fn write_gpx(all: &Marks, out: &mut dyn Write) -> io::Result<()> {
    let listed = |facts: &mut dyn Iterator<Item = (&str, Plain)>| {
        facts.map(|(name, value)| format!("{name} {value}")).collect::<Vec<_>>().join(", ")
    };
    writeln!(out, "{XML_DECLARATION}")?;
    writeln!(out, r#"<gpx version="1.1" creator="ridgeguard" xmlns="http://www.topografix.com/GPX/1/1">"#)?;
    for mark in &all.marks {
        let (Place { lon, lat, ground, .. }, name) = (mark.place, escape_xml(&mark.title));
        let (facts, role) = (listed(&mut mark.facts()), mark.role.unwrap_or("guard"));
        writeln!(
            out,
            r#"<wpt lat="{lat}" lon="{lon}"><ele>{ground}</ele><name>{name}</name><desc>{facts}</desc><type>{role}</type></wpt>"#
        )?;
    }
    for line in &all.lines {
        let (name, facts) = (escape_xml(&line.title), listed(&mut line.facts().into_iter()));
        let points =
            line.ends.map(|Place { lon, lat, .. }| format!(r#"<rtept lat="{lat}" lon="{lon}"/>"#)).concat();
        writeln!(out, "<rte><name>{name}</name><desc>{facts}</desc><type>link</type>{points}</rte>")?;
    }
    writeln!(out, "</gpx>")
}
