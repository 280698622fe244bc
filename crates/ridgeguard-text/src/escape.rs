//! Keeps a user's text mere text in the files that we write.

/// The first line of an XML file.
pub const XML_DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;

/// Puts `text` on one line, and replaces what XML forbids or no font shows.
pub fn printable(text: &str) -> String {
    let replace = |c: char| match c {
        '\t'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => ' ',
        _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(replace).collect()
}

/// Makes `text` safe in the content and in the double-quoted attributes of XML, SVG and HTML.
///
/// ```
/// assert_eq!(ridgeguard_text::escape_xml("<a & \"b\">\n\0"), "&lt;a &amp; &quot;b&quot;&gt; \u{fffd}");
/// ```
pub fn escape_xml(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Quotes a user's text as a CSV cell, and keeps a spreadsheet from running it as a formula.
///
/// ```
/// assert_eq!(ridgeguard_text::csv_text(" =A1&\"x\""), r#""'=A1&""x""""#);
/// ```
pub fn csv_text(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    let text = text.trim();
    let guard = if text.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}
