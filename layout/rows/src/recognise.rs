//! Telling the forms of rows apart by their first bytes.

use std::collections::HashSet;
use std::io::Read;

use greenbar_ccsid::{Encoding, guess};
use greenbar_dds::DatabaseFormat;
use greenbar_input::{Error, HEAD_BYTES, InputForm, StatedInput};

use crate::delimited::DialectSample;
use crate::field_order::{FieldList, loose_names};
use crate::fixed::{self, FixedColumns};
use crate::padded_lines::PaddedLines;
use crate::{Row, TableRequest, loose_name, physical};

pub(crate) const LINE_ENDS: [char; 3] = ['\r', '\n', '\u{85}'];

/// Whether decoded bytes have too many control characters to be text.
pub(crate) fn is_binary(head: &[u8]) -> bool {
    let controls = head.iter().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()).count();
    controls > 4 + head.len() / 20
}

/// Whether bytes that have not been decoded start as JSON does.
pub(crate) fn starts_with_bracket(head: &[u8], stated: StatedInput) -> bool {
    encoding_of(head, stated).decode(&head[..head.len().min(256)]).trim_start().starts_with(['[', '{'])
}

/// The encoding that is stated, or else the one that the first bytes seem to have.
pub(crate) fn encoding_of(head: &[u8], stated: StatedInput) -> Encoding {
    stated.encoding.unwrap_or_else(|| guess(&head[..head.len().min(4 << 10)]).encoding)
}

pub(crate) fn starts_as_json(head: &[u8]) -> bool {
    // JSON under a comment or a Markdown fence counts, so that JSON's parser refuses it and names the line.
    let is_remark = |line: &&[u8]| [&b"#"[..], b"//", b"```"].iter().any(|start| line.starts_with(start));
    let remarks: usize = head.split_inclusive(|&byte| byte == b'\n').take_while(is_remark).map(<[u8]>::len).sum();
    match head[remarks..].trim_ascii_start() {
        [b'{', ..] => true,
        [b'[', rest @ ..] => matches!(rest.trim_ascii_start(), [b'{' | b'[' | b']', ..]),
        _ => false,
    }
}

/// The first bytes of a text without the line that they cut off, if they cut one off.
pub(crate) fn whole_lines(head: &[u8], is_cut: bool) -> &[u8] {
    let last_end = head.iter().rposition(|byte| matches!(byte, b'\r' | b'\n'));
    last_end.filter(|_| is_cut).map_or(head, |end| &head[..=end])
}

/// Whether text that no delimiter divides into expected names has them lined up with blanks.
pub(crate) fn has_aligned_header(sample: &DialectSample, request: &TableRequest<'_>) -> bool {
    let options = request.options;
    let is_aligned = |row: &Row| row.len() == 1 && fixed::expected_names(row.text(0), request) > 1;
    options.delimiter.is_none()
        && options.columns.is_empty()
        && !sample.has_names()
        && sample.rows.iter().any(is_aligned)
}

/// The form of data that comes with a physical file and is no workbook. [`InputForm::Buffers`] stands for the file's own
/// records, and `None` for text whose form is recognised as it is without such a file.
pub(crate) fn form_with_layout(
    head: &[u8],
    layout: &DatabaseFormat,
    stated: StatedInput,
    request: &TableRequest<'_>,
) -> Result<Option<InputForm>, Error> {
    let padded = PaddedLines::of(head, stated)?;
    let mut bytes = Vec::new();
    match padded {
        Some(lines) => _ = lines.ended(head).read_to_end(&mut bytes).map_err(Error::reading)?,
        None => bytes.extend(head),
    }
    let text = encoding_of(head, stated).decode(&bytes);
    let options = request.options;
    let is_said_to_be_text =
        options.string_delimiter.is_some() || options.string_escape.is_some() || !options.columns.is_empty();
    if is_said_to_be_text || names_fields(&text, layout) {
        return Ok(None);
    } else if is_binary(text.as_bytes()) {
        return Ok(Some(InputForm::Buffers));
    }
    let lines = whole_lines(text.as_bytes(), head.len() == HEAD_BYTES);
    let sample = DialectSample::best(lines, None, request);
    let fields = FieldList::of_layout(layout);
    let has_line_ends = padded.is_none() && text.contains(LINE_ENDS);
    let has_delimiters = sample.is_regular() || (has_line_ends && sample.is_divided());
    // Records and fixed-width text can have a delimiter in every line by chance, but not quotes around it as well.
    if sample.is_quoted() && (has_delimiters || sample.starts_with_quote(lines)) {
        return Ok(Some(InputForm::Csv));
    } else if physical::fits(head, layout, stated)? {
        return Ok(Some(InputForm::Buffers));
    } else if sample.is_regular() && (sample.has_names() || sample.rows.iter().all(|row| fields.suits(row))) {
        return Ok(Some(InputForm::Csv));
    }
    // Such records are taken even with bad data, which is refused only if its field is used.
    if physical::has_line_ends(head, layout, stated)? {
        return Ok(Some(InputForm::Buffers));
    }
    let columns = has_line_ends.then(|| FixedColumns::of(lines, request));
    Ok(Some(match columns {
        Some(Ok(columns)) if columns.are_sure() => InputForm::Fixed,
        _ if has_delimiters => InputForm::Csv,
        Some(Ok(_)) => InputForm::Fixed,
        // Quoted values that cannot be divided in one way are still delimited text, whose reader says why.
        Some(Err(_)) if text.starts_with('"') && text.contains("\",\"") => InputForm::Csv,
        // Reading the lines says what is wrong with them, unless records with some bad data only seemed to be lines.
        Some(Err(_)) if !physical::divides(head, layout, stated)? && text.ends_with(LINE_ENDS) => InputForm::Fixed,
        _ => InputForm::Buffers,
    }))
}

/// Whether the start of a text has the names of a physical file's fields, as JSON or a header does.
fn names_fields(text: &str, layout: &DatabaseFormat) -> bool {
    let start = &text[..text.floor_char_boundary(4 << 10)];
    let words: HashSet<String> = start.split([',', ';', '\t', '|', '"', '\r', '\n']).map(loose_name).collect();
    let named = layout.fields.iter().filter(|field| loose_names(field).any(|name| words.contains(&name)));
    named.count() >= layout.fields.len().clamp(1, 2)
}
