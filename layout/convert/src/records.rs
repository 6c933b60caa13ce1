//! Cutting a stream of bytes into lines or records.

use std::io::{BufRead, BufReader, ErrorKind, Read};

use greenbar_input::Error;
use greenbar_input::limits::RECORD_BYTES;
use greenbar_message::{Code, Message, OptionName};

const BUFFER_BYTES: usize = 128 << 10;

/// What separates one record from the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RecordFraming {
    /// Either of these bytes ends a record, and is handed over with it.
    Ended(u8, u8),
    /// Every record has this many bytes.
    Fixed(usize),
    /// Each record starts with a record descriptor word: its length in two bytes, itself included, and two zeros.
    Counted,
}

/// Hands each record to `take`, with its number from 1.
pub(crate) fn for_each(
    input: impl Read,
    framing: RecordFraming,
    mut take: impl FnMut(u64, &[u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut input = BufReader::with_capacity(BUFFER_BYTES, input);
    let mut number = 0;
    let take = |record: &[u8]| {
        number += 1;
        take(number, record)
    };
    match framing {
        RecordFraming::Ended(one, other) => for_each_ended(&mut input, one, other, take),
        RecordFraming::Fixed(length) => for_each_sized(&mut input, |_| Ok(length), take),
        RecordFraming::Counted => for_each_sized(&mut input, descriptor_word, take),
    }
}

fn for_each_ended(
    input: &mut impl BufRead,
    one: u8,
    other: u8,
    mut take: impl FnMut(&[u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    // The start of a record that the buffer ended inside.
    let mut begun = Vec::new();
    loop {
        let buffer = input.fill_buf().map_err(Error::reading)?;
        if buffer.is_empty() {
            return if begun.is_empty() { Ok(()) } else { take(&begun) };
        }
        let mut start = 0;
        for end in memchr::memchr2_iter(one, other, buffer) {
            if begun.is_empty() {
                take(&buffer[start..=end])?;
            } else {
                check_line(begun.len() + end)?;
                begun.extend_from_slice(&buffer[..=end]);
                take(&begun)?;
                begun.clear();
            }
            start = end + 1;
        }
        begun.extend_from_slice(&buffer[start..]);
        check_line(begun.len())?;
        let length = buffer.len();
        input.consume(length);
    }
}

fn check_line(length: usize) -> Result<(), Error> {
    if length > RECORD_BYTES {
        let words =
            format!("a line is longer than the limit of {RECORD_BYTES} bytes: if the records have no line ends, give ");
        return Err(Error::Limit(Message::new(Code::Limit, words).then_option(OptionName::RECORD_LENGTH)));
    }
    Ok(())
}

/// The last record may be short, since transfers drop trailing blanks.
fn for_each_sized<R: BufRead>(
    input: &mut R,
    length: impl Fn(&mut R) -> Result<usize, Error>,
    mut take: impl FnMut(&[u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut record = Vec::new();
    while !input.fill_buf().map_err(Error::reading)?.is_empty() {
        let length = length(input)?;
        record.clear();
        input.take(length as u64).read_to_end(&mut record).map_err(Error::reading)?;
        take(&record)?;
    }
    Ok(())
}

fn descriptor_word(input: &mut impl Read) -> Result<usize, Error> {
    let mut word = [0; 4];
    input.read_exact(&mut word).map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => {
            Error::refused(Code::InvalidInput, "the input ends inside a record descriptor word")
        }
        _ => Error::reading(error),
    })?;
    counted_length(&word)
        .ok_or_else(|| Error::refused(Code::InvalidInput, format!("{word:02X?} is not a record descriptor word")))
}

/// The length of the data that a record descriptor word at the start of `bytes` announces.
pub(crate) fn counted_length(bytes: &[u8]) -> Option<usize> {
    match *bytes {
        [high, low, 0, 0, ..] => usize::from(u16::from_be_bytes([high, low])).checked_sub(4),
        _ => None,
    }
}
