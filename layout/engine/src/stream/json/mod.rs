//! The record stream: JSON Lines, or one JSON array, with an object for each write.

mod fast_path;
mod record;
mod window;

use std::io::Read;
use std::sync::Arc;

use greenbar_ccsid::DecodingReader;
use greenbar_input::{Error, quoted};
use greenbar_message::{Code, Message, OptionName};
use greenbar_page::Sink;

use crate::Printer;
use record::{ParseOutcome, RecordParser};
use window::TextWindow;

/// What may come next in the stream.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ExpectedNext {
    /// A record, an array or the end.
    Anything,
    /// A record or the end of the array.
    Element,
    /// A comma or the end of the array.
    Separator,
}

/// Writes every record of a stream.
pub(crate) fn read(printer: &mut Printer<'_>, input: &mut dyn Read, sink: &mut dyn Sink) -> Result<(), Error> {
    let mut reader = DecodingReader::new(input, printer.settings.encoding).map_err(Error::reading)?;
    let mut window = TextWindow::new(&mut reader);
    let prepared = Arc::clone(&printer.prepared);
    let mut parser = RecordParser::new(&prepared);
    let mut expect = ExpectedNext::Anything;
    loop {
        let number = printer.records + 1;
        match (window.next_byte(number)?, expect) {
            (Some(b'{'), ExpectedNext::Anything | ExpectedNext::Element) => {
                while let ParseOutcome::Incomplete =
                    parser.parse(&mut window, number, &mut printer.write_state.warnings)?
                {
                    if !window.extend(number)? {
                        return Err(Error::record(number, "the input ends in the middle of it"));
                    }
                }
                printer.write(&parser.record, sink)?;
                expect = if expect == ExpectedNext::Element { ExpectedNext::Separator } else { expect };
                continue;
            }
            (Some(b'['), ExpectedNext::Anything) | (Some(b','), ExpectedNext::Separator) => {
                expect = ExpectedNext::Element
            }
            (Some(b']'), ExpectedNext::Element | ExpectedNext::Separator) => expect = ExpectedNext::Anything,
            (None, ExpectedNext::Anything) => break,
            (None, _) => return Err(Error::record(number, "the input ends before the array's closing bracket")),
            (Some(_), ExpectedNext::Separator) => {
                return Err(Error::record(number, "a comma must come before it in the array"));
            }
            (Some(_), _) => return Err(not_a_record(number, window.rest())),
        }
        window.consume(1);
    }
    printer.write_state.warnings.extend(reader.guess().warning());
    Ok(())
}

fn not_a_record(number: u64, text: &str) -> Error {
    let line = quoted(text.lines().next().unwrap_or_default());
    let words = format!("{line} is not a JSON object such as {{\"format\": \"DETAIL\", \"fields\": {{...}}}}");
    let mut cause = Message::new(Code::InvalidInput, words);
    if number == 1 {
        cause = cause.then("; for CSV or record buffers, say so with ").then_option(OptionName::FROM);
    }
    Error::in_record(number, None, cause)
}
