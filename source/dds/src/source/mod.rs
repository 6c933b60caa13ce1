//! Source members, as people export them: from bytes to lines that start at column 1.

mod decode;
mod margin;
mod marks;
mod not_dds;
mod reading;
mod rpg;

use greenbar_ccsid::Encoding;

pub(crate) use marks::is_mark;
pub(crate) use reading::SourceReading;

use crate::limits::{MAX_SOURCE_BYTES, MAX_SOURCE_LINES};
use crate::reporter::{Reporter, SourceSpan};
use marks::StrayRemover;

/// Starts a run of double-byte characters.
pub(crate) const SHIFT_OUT: char = '\u{E}';
/// Ends a run of double-byte characters.
pub(crate) const SHIFT_IN: char = '\u{F}';

/// The DDS of one file.
#[derive(Debug, Clone, Copy)]
pub struct Source<'a> {
    path: &'a str,
    bytes: &'a [u8],
    encoding: Option<Encoding>,
}

impl<'a> Source<'a> {
    /// A source in any encoding. Diagnostics show `path`, and the file is named for it.
    pub fn new(path: &'a str, bytes: &'a [u8]) -> Self {
        Self { path, bytes, encoding: None }
    }

    /// Names the encoding, which is otherwise guessed.
    #[must_use]
    pub fn encoding(self, encoding: Option<Encoding>) -> Self {
        Self { encoding, ..self }
    }

    /// The source as an editor shows it: decoded, with a line feed after each record, and otherwise as it is.
    pub fn text(&self) -> String {
        decode::lines(self.bytes, self.encoding).lines.iter().flat_map(|line| [line, "\n"]).collect()
    }

    /// The name of the file that it defines.
    pub(crate) fn name(&self) -> String {
        member_name(self.path)
    }

    /// Decodes the source into a reporter, which holds its lines and any warning about how they were read.
    pub(crate) fn open(&self, reading: SourceReading) -> Reporter {
        let refuse_as_past = |limit: String| {
            self.refuse(format!("the source is past the limit of {limit}"), "check that this is the DDS, and not data")
        };
        let refuse_as = |kind: &str| {
            let hint = match kind.ends_with("source") {
                true => "give the file's own member",
                false => {
                    "DDS has a line with R in column 17 for each record format; if two files are given, the DDS comes first"
                }
            };
            self.refuse(format!("this looks like {kind}, and not DDS"), hint)
        };
        if let Some(kind) = not_dds::by_signature(self.bytes) {
            return refuse_as(kind);
        }
        if self.bytes.len() > MAX_SOURCE_BYTES {
            return refuse_as_past(format!("{} MiB", MAX_SOURCE_BYTES >> 20));
        }
        let decoded = decode::lines(self.bytes, self.encoding);
        if decoded.lines.len() > MAX_SOURCE_LINES {
            return refuse_as_past(format!("{MAX_SOURCE_LINES} lines"));
        }
        // Tabs are sought before `clean` turns them into blanks.
        let has_tab =
            |line: &String| line.trim_end().contains('\t') && !decode::is_comment(line.replace(is_mark, "").as_bytes());
        let tab = decoded.lines.iter().position(has_tab);
        let mut remover = StrayRemover::new(decoded.encoding);
        let has_strays = decoded.lines.iter().any(|line| line.contains(|character| remover.is_stray(character)));
        let PlacedLines { written, margin, from_column_1 } = match reading {
            SourceReading::Usual if has_strays => remover.place(&decoded.lines),
            _ => PlacedLines::new(decoded.lines.iter().map(|line| clean(line)).collect()),
        };
        if let Some(kind) = not_dds::by_lines(&written, &from_column_1) {
            return refuse_as(kind);
        }
        let mut reporter = Reporter::new(self.path, from_column_1);
        reporter.ccsid = decoded.encoding.ccsid();
        reporter.reading = reading;
        reporter.depends_on_reading = has_strays;

        if let Some(span) = remover.lost_character {
            let message = "U+FFFD stands here for a colour byte, or for a character that the export lost";
            reporter.warning(span, message, "in a literal it prints as a blank; if it was a letter, type that again");
        }
        if let Some(index) = tab {
            let message = "the source has tabs, which were read as stops every 8 columns";
            reporter.warning(SourceSpan::new(index as u32 + 1, 1..=6), message, "DDS goes by columns: use blanks");
        }
        if !margin::USUAL.contains(&margin) {
            let side = if margin < 0 { "left" } else { "right" };
            let message = format!("the source was read as lying {} columns too far to the {side}", margin.abs());
            reporter.warning(SourceSpan::FILE, message, "the form type A belongs in column 6");
        }
        if let Some(span) = first_doubtful(reporter.source_lines()).filter(|_| decoded.is_doubtful) {
            let message = format!("the source is not UTF-8, and was read as {}", decoded.encoding);
            reporter.warning(span, message, "if this character looks wrong, convert the source to UTF-8");
        }
        reporter
    }

    /// A reporter with no lines, and one error that says why the source was not read.
    fn refuse(&self, message: String, hint: &str) -> Reporter {
        let mut reporter = Reporter::new(self.path, Vec::new());
        reporter.error(SourceSpan::FILE, message, hint);
        reporter
    }
}

/// The cleaned lines of a source, and where their column 1 is.
struct PlacedLines {
    written: Vec<String>,
    margin: isize,
    from_column_1: Vec<String>,
}

impl PlacedLines {
    fn new(written: Vec<String>) -> Self {
        let margin = margin::find(&written);
        let from_column_1 = written.iter().map(|line| margin::remove(line, margin)).collect();
        Self { written, margin, from_column_1 }
    }
}

/// The name of the object that a file holds: its name in upper case, without its extensions or a `-Description` suffix.
pub fn member_name(path: &str) -> String {
    let file_name = path.rsplit(['/', '\\']).next().unwrap_or_default();
    let stem = file_name.split('.').next().unwrap_or_default();
    // An object's name has at most 10 characters, so only a longer stem has a description.
    let described = stem.split_once('-').filter(|(name, _)| !name.is_empty() && stem.chars().count() > 10);
    described.map_or(stem, |(name, _)| name).to_ascii_uppercase()
}

/// The first character outside a comment that depends on the code page.
fn first_doubtful(lines: &[String]) -> Option<SourceSpan> {
    let code = (1..).zip(lines).filter(|(_, line)| line.chars().nth(6) != Some('*'));
    code.into_iter().find_map(|(number, line)| {
        let (column, _) = (1..=80).zip(line.chars()).skip(6).find(|(_, character)| !character.is_ascii())?;
        Some(SourceSpan::new(number, column..=column))
    })
}

/// A line in which colour bytes, tabs and a web page's no-break spaces have become blanks.
fn clean(line: &str) -> String {
    // A no-break space among the first columns stands for a blank. In a line that has none there, it may be part of a
    // literal.
    let is_from_web = line.chars().take(18).any(|character| character == '\u{A0}');
    let mut cleaned = String::with_capacity(line.len());
    let mut column = 0;
    for character in line.trim_start_matches('\u{FEFF}').chars() {
        let (character, count) = match character {
            '\t' => (' ', 8 - column % 8),
            SHIFT_OUT | SHIFT_IN => (character, 1),
            '\u{A0}' if is_from_web => (' ', 1),
            _ if character.is_control() => (' ', 1),
            _ => (character, 1),
        };
        cleaned.extend(std::iter::repeat_n(character, count));
        column += count;
    }
    cleaned.truncate(cleaned.trim_end_matches(' ').len());
    cleaned
}

/// The text of a CL member or a listing in any encoding, without sequence numbers, dates and invisible marks.
pub(crate) fn plain_text(bytes: &[u8]) -> String {
    plain_lines(&decode::lines(bytes, None).lines)
}

/// As [`plain_text`], for a member that is known to be CL. Its colour bytes can be told from text by its quotes.
pub(crate) fn cl_text(bytes: &[u8]) -> String {
    let mut decoded = decode::lines(bytes, None);
    if decoded.encoding == Encoding::WINDOWS_1252 {
        decoded.lines.iter_mut().for_each(|line| *line = marks::without_western_colour_bytes(line));
    }
    plain_lines(&decoded.lines)
}

fn plain_lines(lines: &[String]) -> String {
    let lines: Vec<String> = lines.iter().map(|line| marks::without_marks(line)).collect();
    let written = || lines.iter().filter(|line| !line.trim().is_empty());
    let numbered = written().filter(|line| margin::has_sequence_number(line)).count();
    let margin = if numbered * 2 > written().count() { margin::PREFIX } else { 0 };
    let plain = lines.iter().map(|line| clean(&margin::remove(line, margin)).replace([SHIFT_OUT, SHIFT_IN], ""));
    plain.map(|line| line + "\n").collect()
}

/// The CRTPRTF command that Report Layout Utility saved in `A*%%CP` comments, and the line on which it starts.
pub(crate) fn saved_command(lines: &[String]) -> Option<(u32, String)> {
    const TEXT_COLUMNS: usize = 65;
    let is_saved = |line: &str| line.chars().skip(6).take(5).collect::<String>().eq_ignore_ascii_case("*%%CP");
    let mut saved = (1..).zip(lines).filter(|(_, line)| is_saved(line)).peekable();
    let first = saved.peek()?.0;
    let part = |line: &str| format!("{:TEXT_COLUMNS$}", line.chars().skip(15).take(TEXT_COLUMNS).collect::<String>());
    Some((first, saved.map(|(_, line)| part(line)).collect()))
}
