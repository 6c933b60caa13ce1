//! The record stream: JSON Lines, or one JSON array, with an object for each write.

mod nesting;
mod record;
mod usual;
mod window;

use std::io::Read;
use std::sync::Arc;

use greenbar_ccsid::Reader;
use greenbar_page::Sink;

use crate::error::quoted;
use crate::{Error, Printer};
pub(crate) use nesting::is_deeper;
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
    let mut reader = Reader::new(input, printer.job.encoding).map_err(Error::reading)?;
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
    printer.press.warnings.extend(reader.guess().warning().map(|warning| warning.for_command_line()));
    Ok(())
}

/// The end of a message about JSON's syntax, where the parser's own words leave the likely cause unsaid.
pub(crate) fn hint(error: &serde_json::Error) -> &'static str {
    let is_vague = ["expected value", "key must be a string"].iter().any(|start| error.to_string().starts_with(start));
    if is_vague { "; JSON has no comments, NaN or Infinity, and its text needs straight double quotes" } else { "" }
}

fn not_a_record(number: u64, text: &str) -> Error {
    let line = quoted(text.lines().next().unwrap_or_default());
    let hint = if number == 1 { "; for CSV or record buffers, say so with --from" } else { "" };
    Error::record(
        number,
        format!("{line} is not a JSON object such as {{\"format\": \"DETAIL\", \"fields\": {{...}}}}{hint}"),
    )
}
