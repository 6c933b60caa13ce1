//! Bytes to lines, whatever the encoding and however the records are separated.

use greenbar_ccsid::{CodePage, Confidence, Encoding, guess, is_double_byte};

use super::{SHIFT_IN, SHIFT_OUT, is_mark, margin, rpg};

pub(super) struct DecodedLines {
    pub lines: Vec<String>,
    pub encoding: Encoding,
    /// The encoding is a guess that another might better.
    pub is_doubtful: bool,
}

pub(super) fn lines(bytes: &[u8], named: Option<Encoding>) -> DecodedLines {
    let (encoding, confidence) = named.map_or_else(|| recognise(bytes), |encoding| (encoding, Confidence::Certain));
    let lines = match encoding.code_page() {
        Some(page) => ebcdic_lines(bytes, page),
        // Japanese systems show X'5C' as a yen sign, and that is what the member had.
        None if Some(encoding) == Encoding::from_ccsid(932) => text_lines(&encoding.decode(bytes).replace('\\', "¥")),
        None => text_lines(&encoding.decode(bytes)),
    };
    DecodedLines { lines, encoding, is_doubtful: confidence == Confidence::Doubtful }
}

/// Whether a line has an asterisk in column 7, with or without a sequence and date prefix.
pub(super) fn is_comment(line: &[u8]) -> bool {
    line.get(6) == Some(&b'*') || line.get(18) == Some(&b'*')
}

/// Guesses the encoding. Among single-byte code pages the guess leaves out comments, whose colour bytes would
/// mislead it.
fn recognise(bytes: &[u8]) -> (Encoding, Confidence) {
    let whole = guess(bytes);
    if whole.confidence != Confidence::Doubtful || whole.encoding.code_page().is_some() {
        return (whole.encoding, whole.confidence);
    }
    if is_ascii_with_colour_bytes(bytes) {
        return (Encoding::WINDOWS_1252, Confidence::Doubtful);
    }
    let text = whole.encoding.decode(bytes);
    if text.contains(is_double_byte) && !text.contains(char::REPLACEMENT_CHARACTER) {
        return (whole.encoding, whole.confidence);
    }
    let code = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !is_comment(line));
    let code: Vec<u8> = code.flat_map(|line| line.iter().skip(6)).copied().collect();
    let encoding = if code.is_ascii() { Encoding::WINDOWS_1252 } else { guess(&code).encoding };
    (encoding, Confidence::Doubtful)
}

/// Whether the lines that are not comments have colour bytes, and are otherwise ASCII. In Latin-1 the commonest colour
/// bytes are X'80' to X'9F', which Shift JIS would join to the next letter. They stand alone, and outside literals.
fn is_ascii_with_colour_bytes(bytes: &[u8]) -> bool {
    let code = || bytes.split(|&byte| byte == b'\n').filter(|line| !is_comment(line));
    let has_only_colour_bytes = |line: &[u8]| {
        let pieces: Vec<&[u8]> = line.split(|&byte| byte == b'\'').collect();
        // With an odd number of quotes, a literal is continued and any piece may be part of it.
        let may_be_literal = |index: usize| index % 2 == 1 || pieces.len().is_multiple_of(2);
        line.iter().all(|&byte| byte <= 0x9F)
            && line.windows(2).all(|pair| pair.iter().any(u8::is_ascii))
            && pieces.iter().enumerate().all(|(index, piece)| piece.is_ascii() || !may_be_literal(index))
    };
    code().any(|line| !line.is_ascii()) && code().all(has_only_colour_bytes)
}

fn text_lines(text: &str) -> Vec<String> {
    let body = text.trim_end_matches(['\n', '\r', '\u{1A}']);
    // U+0085 is EBCDIC's new line, as iconv leaves it.
    match ['\n', '\r', '\u{85}'].into_iter().find(|&end| body.contains(end)) {
        Some(end) => body.split(end).map(|line| without_terminal_colours(line.trim_matches('\r'))).collect(),
        None => {
            let cut = |text: &str| records(&text.chars().collect::<Vec<_>>(), |record| record.iter().collect());
            // A mark that an editor added is no part of a record, but one that came from an EBCDIC byte is.
            let without_marks = body.contains(is_mark).then(|| cut(&body.replace(is_mark, "")));
            let with_marks = cut(body);
            without_marks.filter(|lines| likeness(lines) > likeness(&with_marks)).unwrap_or(with_marks)
        }
    }
}

/// Drops what a highlighter or grep adds for a terminal, which takes no column. A lone escape is a 5250 colour byte.
fn without_terminal_colours(line: &str) -> String {
    let mut pieces = line.split('\u{1B}');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let is_parameter = |character: char| matches!(character, '0'..='9' | ';');
        let rest =
            piece.strip_prefix('[').and_then(|code| code.trim_start_matches(is_parameter).strip_prefix(['m', 'K']));
        plain.extend(rest.is_none().then_some('\u{1B}'));
        plain.push_str(rest.unwrap_or(piece));
    }
    plain
}

fn ebcdic_lines(bytes: &[u8], page: &CodePage) -> Vec<String> {
    const CARRIAGE_RETURN: u8 = 0x0D;
    const NEW_LINE: u8 = 0x15;
    /// This is also a colour byte, so it is taken as the line end only if every line that it gives is short enough.
    const LINE_FEED: u8 = 0x25;
    let decode = |record: &[u8]| with_shifts(record, page).trim_end_matches('\r').to_owned();
    let ends_lines =
        |end: u8| bytes.split(|&byte| byte == end).all(|line| line.len() <= LONGEST_RECORD) && bytes.contains(&end);
    let fixed = records(bytes, decode);
    let Some(end) = [NEW_LINE, LINE_FEED, CARRIAGE_RETURN, b'\n'].into_iter().find(|&end| ends_lines(end)) else {
        return fixed;
    };
    let ended: Vec<String> = bytes.split(|&byte| byte == end).map(decode).collect();
    // A member of fixed-length records may hold such a byte by chance, so the reading that is more like source wins.
    if likeness(&fixed) > likeness(&ended) { fixed } else { ended }
}

/// Decodes a record, keeping its shifts, which take a column each.
fn with_shifts(record: &[u8], page: &CodePage) -> String {
    let mut line = String::new();
    let mut shifted = false;
    for run in record.split_inclusive(|&byte| page.is_mixed() && [SHIFT_OUT, SHIFT_IN].contains(&char::from(byte))) {
        let shift = run.last().map(|&byte| char::from(byte)).filter(|last| [SHIFT_OUT, SHIFT_IN].contains(last));
        let data = &run[..run.len() - usize::from(shift.is_some())];
        if shifted {
            page.decode_graphic(data, &mut line);
        } else {
            line.extend(data.iter().map(|&byte| page.character(byte)));
        }
        line.extend(shift);
        shifted = shift == Some(SHIFT_OUT);
    }
    line
}

const LONGEST_RECORD: usize = 252;

/// How much lines look like a member's. RPG and sequence numbers count too, so that another language can be named.
fn likeness(lines: &[String]) -> usize {
    let sample = &lines[..lines.len().min(margin::SAMPLE)];
    let numbered = sample.iter().filter(|line| margin::has_sequence_number(line)).count();
    margin::likeness(lines).max(2 * rpg::likeness(sample)).max(numbered)
}

/// Cuts a member that has no line ends into records of the length that makes it most like source.
fn records<T>(member: &[T], decode: impl Fn(&[T]) -> String) -> Vec<String> {
    const USUAL: [usize; 4] = [92, 80, 112, 100];
    const SAMPLE: usize = 64;
    let divisors = (80..=LONGEST_RECORD).filter(|&length| member.len().is_multiple_of(length));
    let likeness_at = |length: usize| {
        let sample = &member[..member.len().min(SAMPLE * 92)];
        likeness(&sample.chunks(length).map(&decode).collect::<Vec<_>>())
    };
    // Of lengths that do equally well, the first in this order wins.
    let best =
        USUAL.into_iter().chain(divisors).map(|length| (likeness_at(length), length)).rev().max_by_key(|found| found.0);
    let is_numbered = member.len() > 92 && margin::has_sequence_number(&decode(&member[..92]));
    match best {
        Some((likeness, length)) if likeness > margin::ONE_LINE || is_numbered => {
            member.chunks(length).map(decode).collect()
        }
        _ => vec![decode(member)],
    }
}
