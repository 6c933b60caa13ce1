//! Telling from its first bytes what form output is in.

use greenbar_ccsid::{CodePage, Confidence, Encoding, Guess, guess};
use greenbar_input::{Error, InputForm, Warnings};
use greenbar_message::{Code, Message, OptionName};

use crate::controls::{STRUCTURED_FIELD, fcfc_motion, machine_motion, prtctl_motion};
use crate::encoding_family::{contradiction, contradicts_encoding};
use crate::form::{LaidOutForm, LineForm};
use crate::records::{RecordFraming, counted_length};
use crate::{foreign, line_end, scs};

/// The widths that a copy of a spooled file usually has, without its carriage control.
const COMMON_WIDTHS: [usize; 4] = [132, 198, 80, 378];

/// The records in a row that are too many to have carriage control by chance.
const LONG_STRETCH: usize = 10;

/// The first bytes of the input.
pub(crate) struct InputHead<'a> {
    pub bytes: &'a [u8],
    /// The input has no more.
    pub complete: bool,
    pub encoding: Option<Encoding>,
    pub record_length: Option<usize>,
    /// The page's width, which a copy's records are likely to have.
    pub columns: usize,
    /// CHLVAL is given, so a record may well skip to any channel.
    pub has_channels: bool,
}

impl InputHead<'_> {
    /// The form that the input seems to be in.
    pub fn form(&self, warnings: &mut Warnings) -> Result<LaidOutForm, Error> {
        if self.encoding.is_none_or(|encoding| encoding.code_page().is_some()) && scs::is_scs(self.bytes) {
            return self.check_language().map(|()| LaidOutForm::Scs);
        }
        if let Some(form) =
            [LineForm::Machine, LineForm::Prtctl, LineForm::Fcfc].into_iter().find(|&form| self.is(form))
        {
            let has_number = |record: &Vec<u8>| matches!(record[..], [b'0'..=b'9' | b'-', b'0'..=b'9', ..]);
            // Lines that start with a number may be plain text whose first digit has been taken for a control.
            if form == LineForm::Fcfc && self.records(form).0.iter().any(has_number) {
                let message = Message::new(Code::Guessed, "the first column was read as FCFC: say so with ")
                    .then_option(OptionName::FROM)
                    .then(" fcfc, or keep it with ");
                warnings.add(message.then_option(OptionName::FROM).then(" text"));
            }
            return Ok(LaidOutForm::Lines(form));
        }
        self.check_language()?;
        self.check_text(warnings)?;
        Ok(LaidOutForm::Lines(LineForm::Text))
    }

    /// The encoding that was named, if the input is plainly not in it.
    pub fn contradicted_encoding(&self) -> Option<Encoding> {
        self.encoding.filter(|&named| contradicts_encoding(self.bytes, named))
    }

    /// Refuses what only looks like text or SCS.
    fn check_language(&self) -> Result<(), Error> {
        foreign::language_in(self.bytes)
            .map_or(Ok(()), |language| Err(Error::refused(Code::InvalidInput, LaidOutForm::lacks(language))))
    }

    /// Refuses binary input, and warns of text that may be meant as something else.
    fn check_text(&self, warnings: &mut Warnings) -> Result<(), Error> {
        let text = self.guess(LineForm::Text).encoding.decode(self.bytes);
        if foreign::is_binary_text(&text) {
            let words = format!("the input is not {}: if it is, say which with ", LaidOutForm::titles("or"));
            return Err(Error::Refused(match self.contradicted_encoding() {
                Some(named) => contradiction(Code::InvalidInput, named),
                None => Message::new(Code::InvalidInput, words).then_option(OptionName::FROM),
            }));
        }
        if text.trim_start_matches(['\u{FEFF}', '[', ' ', '\r', '\n']).starts_with('{') && text.contains("\"format\"") {
            warnings.warn(
                Code::Guessed,
                "the input looks like a record stream, but with no printer file it prints as text",
            );
        }
        for (form, name) in [(LineForm::Prtctl, InputForm::Prtctl), (LineForm::Fcfc, InputForm::Fcfc)] {
            if self.is_partly(form) {
                let title = name.title();
                let words = format!("the input was read as text, but part of it looks like {title}: if it is, give ");
                warnings.add(Message::new(Code::Guessed, words).then_option(OptionName::FROM).then(format!(" {name}")));
                break;
            }
        }
        Ok(())
    }

    /// Guesses the encoding. Machine codes would mislead the ordinary guess, so with them the input is EBCDIC if it has
    /// more of EBCDIC's blanks and line ends than of ASCII's.
    pub fn guess(&self, form: LineForm) -> Guess {
        let count = |wanted: &[u8]| self.bytes.iter().filter(|byte| wanted.contains(byte)).count();
        match self.encoding {
            Some(encoding) => Guess { encoding, confidence: Confidence::Certain },
            None if form != LineForm::Machine => guess(self.bytes),
            None if count(b"@\x15\x25") > count(b" \n")
                || count(b" \n") == 0 && !self.bytes[1.min(self.bytes.len())..].is_ascii() =>
            {
                let data: Vec<u8> =
                    self.bytes.iter().copied().filter(|&byte| byte >= 0x40 || byte | 1 == 0x0F).collect();
                let unsure = Guess { encoding: CodePage::us().into(), confidence: Confidence::Doubtful };
                Some(guess(&data)).filter(|guess| guess.encoding.code_page().is_some()).unwrap_or(unsure)
            }
            None => {
                let lines = self.bytes.split_inclusive(|&byte| byte == b'\n');
                let found = guess(&lines.flat_map(|line| &line[1..]).copied().collect::<Vec<u8>>());
                if self.bytes.contains(&b'\n') { found } else { Guess { encoding: Encoding::UTF_8, ..found } }
            }
        }
    }

    /// How the records are separated, in the input's own bytes.
    pub fn framing(&self, form: LineForm, encoding: Encoding) -> RecordFraming {
        if let Some(length) = self.record_length {
            return RecordFraming::Fixed(length);
        }
        if form != LineForm::Text && self.counted_records().is_some() {
            return RecordFraming::Counted;
        }
        let (one, other) = if encoding.code_page().is_some() { (0x15, 0x25) } else { (b'\n', b'\n') };
        let is_end = |byte: &u8| [one, other, b'\r', 0x0C].contains(byte);
        let body =
            &self.bytes[..self.bytes.len() - self.bytes.iter().rev().take(2).take_while(|byte| is_end(byte)).count()];
        // With no line ends, the records may be of fixed length. Try the likely lengths for one that gives each a
        // control.
        let mut fitting = self.likely_lengths(form).filter(|&length| {
            let is_whole = !self.complete || self.bytes.len().is_multiple_of(length);
            is_whole && self.bytes.chunks(length).all(|record| has_control(form, record, encoding))
        });
        match fitting.next() {
            Some(length) if !body.iter().any(is_end) && (form != LineForm::Text || one == 0x15) => {
                RecordFraming::Fixed(length)
            }
            _ => RecordFraming::Ended(one, other),
        }
    }

    fn counted_records(&self) -> Option<Vec<&[u8]>> {
        let mut rest = self.bytes;
        let mut records = Vec::new();
        while rest.len() >= 4 {
            let Some((record, after)) = rest[4..].split_at_checked(counted_length(rest)?) else { break };
            records.push(record);
            rest = after;
        }
        (!records.is_empty() && (rest.is_empty() || !self.complete)).then_some(records)
    }

    /// The whole records that are not empty, and their encoding. Those without machine codes are turned to UTF-8.
    fn records(&self, form: LineForm) -> (Vec<Vec<u8>>, Encoding) {
        let encoding = self.guess(form).encoding;
        let is_raw = form == LineForm::Machine;
        let own = |record: &[u8]| if is_raw { record.to_vec() } else { encoding.decode(record).as_bytes().to_vec() };
        let mut records: Vec<Vec<u8>> = match self.framing(form, encoding) {
            RecordFraming::Fixed(length) => self.bytes.chunks(length).map(own).collect(),
            RecordFraming::Counted => self.counted_records().into_iter().flatten().map(own).collect(),
            RecordFraming::Ended(one, other) if is_raw => {
                self.bytes.split(|&byte| byte == one || byte == other).map(own).collect()
            }
            RecordFraming::Ended(..) => {
                let text = encoding.decode(self.bytes);
                let lines = text.split(char::from(line_end(&text)));
                lines.map(|line| line.trim_end_matches('\r').into()).collect()
            }
        };
        // The last record may have been cut off where the first bytes end.
        records.truncate(records.len().saturating_sub(usize::from(!self.complete)));
        records.retain(|record| !matches!(record[..], [] | [0x1A]));
        (records, if is_raw { encoding } else { Encoding::UTF_8 })
    }

    /// Whether the input is in this form.
    fn is(&self, form: LineForm) -> bool {
        let (records, encoding) = self.records(form);
        // Machine codes are small numbers, with which many a binary file starts too.
        let is_binary = || {
            let lines = records.iter().filter(|record| record[0] != STRUCTURED_FIELD);
            foreign::is_binary_text(&lines.map(|record| encoding.decode(&record[1..])).collect::<String>())
        };
        self.are_in(form, &records, encoding) && !(form == LineForm::Machine && is_binary())
    }

    /// Whether a stretch of the input is in this form, among lines of another kind such as a banner or JCL. The form is
    /// FCFC or PRTCTL.
    fn is_partly(&self, form: LineForm) -> bool {
        let (records, _) = self.records(form);
        let [unbroken] = &records[..] else { return self.has_stretch_in(form, &records) };
        // With no line ends, the records may be of fixed length.
        let characters: Vec<char> = String::from_utf8_lossy(unbroken).chars().collect();
        self.likely_lengths(form).filter(|&length| !self.complete || characters.len().is_multiple_of(length)).any(
            |length| {
                let records: Vec<Vec<u8>> =
                    characters.chunks(length).map(|record| String::from_iter(record).into()).collect();
                self.has_stretch_in(form, &records)
            },
        )
    }

    fn has_stretch_in(&self, form: LineForm, records: &[Vec<u8>]) -> bool {
        let has_one = |record: &Vec<u8>| has_control(form, record, Encoding::UTF_8);
        let page_start = if form == LineForm::Fcfc { b'1' } else { b'0' };
        records.chunk_by(|one, next| has_one(one) && has_one(next)).any(|stretch| {
            let pages = &stretch[stretch.iter().take_while(|record| record[0] != page_start).count()..];
            // Plain text too can have a line that starts with a 1 above indented lines. So the stretch must have a
            // control that text would not, or else be long and not start with a number.
            let has_clear_control = pages.iter().skip(1).any(|record| is_clear_control(record));
            let is_long = pages.len() >= LONG_STRETCH || pages.len() * 2 >= records.len();
            let starts_with_number = matches!(pages.first().map(Vec::as_slice), Some([b'1', b'0'..=b'9' | b'.', ..]));
            pages.len() > 1
                && (has_clear_control || (is_long && !starts_with_number))
                && self.are_in(form, pages, Encoding::UTF_8)
        })
    }

    /// The lengths that records of fixed length are likely to have.
    fn likely_lengths(&self, form: LineForm) -> impl Iterator<Item = usize> {
        [self.columns].into_iter().chain(COMMON_WIDTHS).map(move |width| width + control_bytes(form))
    }

    /// Whether every record has one of the form's controls, and some are unlikely to start plain text.
    fn are_in(&self, form: LineForm, records: &[Vec<u8>], encoding: Encoding) -> bool {
        let Some(first) = records.first() else { return false };
        let count = |wanted: fn(u8) -> bool| records.iter().filter(|record| wanted(record[0])).count();
        let is_telling = match form {
            // In ASCII, two of the codes are a tab and an escape.
            LineForm::Machine if encoding.code_page().is_none() => {
                count(|code| code < 0x1B && code != b'\t') > 0 || first[0] | 2 == 0x8B
            }
            LineForm::Machine => count(|code| code < 0x1C) > 0,
            LineForm::Prtctl => {
                first[0] == b'0' && records.iter().any(|record| record.starts_with(b"   ") && record.len() > 3)
            }
            LineForm::Text => false,
            LineForm::Fcfc => {
                let spacings = count(|code| b" 0+-".contains(&code));
                let other_channels = records.len() - spacings - count(|code| code == b'1');
                first[0] == b'1' && spacings * 2 >= records.len() && (self.has_channels || other_channels == 0)
            }
        };
        let suits = |record: &Vec<u8>| {
            has_control(form, record, encoding) && (form == LineForm::Machine || !record.contains(&0x0C))
        };
        is_telling && records.iter().all(suits)
    }
}

fn has_control(form: LineForm, record: &[u8], encoding: Encoding) -> bool {
    let start = encoding.decode(&record[..record.len().min(4)]);
    match form {
        LineForm::Fcfc => start.chars().next().and_then(fcfc_motion).is_some(),
        LineForm::Prtctl => prtctl_motion(&start).is_some_and(|(skip, space, _)| skip.is_some() || space.is_some()),
        LineForm::Machine => {
            record.first().is_some_and(|&code| machine_motion(code).is_some() || code == STRUCTURED_FIELD)
        }
        LineForm::Text => true,
    }
}

/// Whether a record starts with a spacing control that is no part of a number, a rule of dashes or a list's bullet.
fn is_clear_control(record: &[u8]) -> bool {
    match *record {
        [b'0' | b'+', b' ', ..] => true,
        [b'0' | b'+' | b'-', next, ..] => next.is_ascii_alphabetic() || next == b'_',
        _ => false,
    }
}

fn control_bytes(form: LineForm) -> usize {
    match form {
        LineForm::Prtctl => 4,
        LineForm::Fcfc | LineForm::Machine => 1,
        LineForm::Text => 0,
    }
}
