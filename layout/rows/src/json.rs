//! Rows as JSON objects: an array of them, one after another, or an array inside a wrapping object.

use std::cell::Cell;
use std::collections::HashMap;
use std::fmt;
use std::io::{BufReader, Read};

use greenbar_input::json::{hint, is_deeper, too_deep};
use greenbar_input::limits::{JSON_DEPTH, RECORD_BYTES};
use greenbar_input::{Error, InputUnit};
use greenbar_message::Code;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::limited_reader::LimitedReader;
use crate::limits::long_row;
use crate::{CellKind, GapCounter, Row, TableBuilder, TableOptions, ValueType, loose_name, number};

/// The members under which web services put their rows.
const WRAPPERS: [&str; 7] = ["data", "items", "records", "result", "results", "rows", "value"];

pub(crate) fn read(input: impl Read, builder: &mut TableBuilder<'_>) -> Result<(), Error> {
    let allowance = Cell::new(RECORD_BYTES as u64);
    let mut parser =
        serde_json::Deserializer::from_reader(LimitedReader { inner: BufReader::new(input), allowance: &allowance });
    let mut rows = JsonRows {
        builder,
        allowance: &allowance,
        columns: HashMap::new(),
        count: 0,
        row: Row::default(),
        gaps: GapCounter::default(),
        failure: None,
    };
    while parser.end().is_err() {
        let Err(error) = (RowsVisitor { rows: &mut rows, depth: 0 }).deserialize(&mut parser) else { continue };
        let number = rows.count + 1;
        let refuse =
            |fault: String| Error::refused(Code::InvalidInput, format!("row {number} is {fault}")).at(number, None);
        return Err(match rows.failure {
            Some(failure) => failure,
            None if allowance.get() == 0 => long_row(number, ""),
            None if error.is_io() => Error::reading(error.into()),
            None if error.is_data() => refuse(format!("not a JSON object: {error}")),
            None => refuse(format!("not valid JSON: {error}{}", hint(&error))),
        });
    }
    Ok(())
}

struct JsonRows<'a, 'r> {
    builder: &'a mut TableBuilder<'r>,
    allowance: &'a Cell<u64>,
    /// The column of each member name, in lower case.
    columns: HashMap<String, usize>,
    count: u64,
    row: Row,
    gaps: GapCounter,
    /// What stopped the parser, if it was not the JSON.
    failure: Option<Error>,
}

impl JsonRows<'_, '_> {
    fn stop<E: de::Error>(&mut self, failure: Error) -> E {
        self.failure = Some(failure);
        E::custom("stopped")
    }

    fn push(&mut self, members: Vec<(String, Box<RawValue>)>) -> Result<(), Error> {
        self.count += 1;
        // Each row may be as long as the limit, however long the rows before it were.
        self.allowance.set(RECORD_BYTES as u64);
        let mut cells = Vec::with_capacity(members.len());
        for (name, value) in &members {
            let column = match self.columns.entry(name.trim().to_lowercase()) {
                std::collections::hash_map::Entry::Occupied(known) => *known.get(),
                std::collections::hash_map::Entry::Vacant(new) => {
                    *new.insert(self.builder.add_column(name.trim(), None).map_err(|error| error.at(self.count, None))?)
                }
            };
            cells.push((column, value.get()));
        }
        // Members come in any order, and a row is filled from left to right.
        cells.sort_by_key(|&(column, _)| column);
        self.row.start(self.count);
        for same in cells.chunk_by(|a, b| a.0 == b.0) {
            self.gaps.fill(&mut self.row, same[0].0)?;
            match same {
                [(_, value)] => push_value(value, self.builder.request.options, &mut self.row),
                _ => self.row.push(CellKind::Fault, "the object has two members of that name"),
            }
        }
        self.builder.push(&self.row)
    }
}

fn push_value(json: &str, options: &TableOptions, row: &mut Row) {
    let mut plain = String::new();
    match json.as_bytes()[0] {
        b'n' => row.push(CellKind::TEXT, ""),
        b't' => row.push(CellKind::Value(ValueType::Truth), "1"),
        b'f' => row.push(CellKind::Value(ValueType::Truth), "0"),
        b'[' | b'{' => row.push(CellKind::Fault, "it holds an array or an object, not a value"),
        b'"' => match serde_json::from_str::<String>(json) {
            Ok(text) => options.push_text(&text, row),
            Err(error) => row.push(CellKind::Fault, &format!("the string is not valid: {error}")),
        },
        _ if number::write_plain(json, &mut plain) => row.push(CellKind::Value(ValueType::Number), &plain),
        _ => row.push(CellKind::Fault, "the number is too long for any field"),
    }
}

/// A value that is a row or holds rows.
struct RowsVisitor<'t, 'a, 'r> {
    rows: &'t mut JsonRows<'a, 'r>,
    depth: usize,
}

impl<'de> DeserializeSeed<'de> for RowsVisitor<'_, '_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for RowsVisitor<'_, '_, '_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object for each row")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<(), A::Error> {
        if self.depth > 1 {
            return Err(de::Error::invalid_type(de::Unexpected::Seq, &self));
        }
        while elements.next_element_seed(RowsVisitor { rows: self.rows, depth: 2 })?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let mut members = Vec::new();
        let mut wraps = false;
        // Only an outermost object can be a wrapper. Once it shows a member that is an expected column, it is a row,
        // even if a later member is called `data`.
        let mut may_wrap = self.depth == 0;
        while let Some(name) = map.next_key::<String>()? {
            if may_wrap && self.rows.count == 0 {
                let name = loose_name(&name);
                may_wrap = !self.rows.builder.request.names.contains(&name);
                if may_wrap && WRAPPERS.contains(&name.as_str()) {
                    map.next_value_seed(RowsVisitor { rows: self.rows, depth: 1 })?;
                    wraps = true;
                    continue;
                }
            }
            let value: Box<RawValue> = map.next_value()?;
            if value.get().starts_with(['[', '{']) && is_deeper(value.get(), JSON_DEPTH - 1) {
                return Err(self.rows.stop(too_deep(InputUnit::Row, self.rows.count + 1)));
            }
            members.push((name, value));
        }
        if wraps { Ok(()) } else { self.rows.push(members).map_err(|failure| self.rows.stop(failure)) }
    }
}
