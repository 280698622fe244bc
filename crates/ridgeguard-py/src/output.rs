//! An answer as the contents of a file, which is a picture or data as its name says.

use std::path::Path;

use ridgeguard_io::Units;
use ridgeguard_plot::Format;

use crate::error::Result;
use crate::keywords::parse;

/// Returns what `draw` makes if the extension of `name` is that of a picture, and else what `write` writes.
pub fn contents(
    name: &Path,
    units: &str,
    draw: impl FnOnce(Format, Units) -> std::result::Result<Vec<u8>, ridgeguard_site::Error>,
    write: impl FnOnce(&mut Vec<u8>) -> Result<()>,
) -> Result<Vec<u8>> {
    if let Ok(picture) = Format::from_path(name) {
        return Ok(draw(picture, parse("--units", units)?)?);
    }
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    Ok(bytes)
}
