//! The record stream: JSON Lines, or one JSON array, with an object for each write.

mod record;
mod usual;
mod window;

use std::io::Read;
use std::sync::Arc;

use greenbar_ccsid::DecodingReader;
use greenbar_input::{Error, quoted};
use greenbar_message::{Code, Message, OptionName};
use greenbar_page::Sink;

use crate::Printer;
use record::{Outcome, Parser};
use window::Window;

/// What may come next in the stream.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Expect {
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
    let mut window = Window::new(&mut reader);
    let plan = Arc::clone(&printer.plan);
    let mut parser = Parser::new(&plan);
    let mut expect = Expect::Anything;
    loop {
        let number = printer.records + 1;
        match (window.next_byte(number)?, expect) {
            (Some(b'{'), Expect::Anything | Expect::Element) => {
                while let Outcome::Incomplete = parser.parse(&mut window, number, &mut printer.press.warnings)? {
                    if !window.extend(number)? {
                        return Err(Error::record(number, "the input ends in the middle of it"));
                    }
                }
                printer.write(&parser.record, sink)?;
                expect = if expect == Expect::Element { Expect::Separator } else { expect };
                continue;
            }
            (Some(b'['), Expect::Anything) | (Some(b','), Expect::Separator) => expect = Expect::Element,
            (Some(b']'), Expect::Element | Expect::Separator) => expect = Expect::Anything,
            (None, Expect::Anything) => break,
            (None, _) => return Err(Error::record(number, "the input ends before the array's closing bracket")),
            (Some(_), Expect::Separator) => {
                return Err(Error::record(number, "a comma must come before it in the array"));
            }
            (Some(_), _) => return Err(not_a_record(number, window.rest())),
        }
        window.consume(1);
    }
    printer.press.warnings.extend(reader.guess().warning());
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
