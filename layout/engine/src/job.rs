//! What a caller asks of one run, and what it gets back.

use greenbar_ccsid::Encoding;
use greenbar_dds::Attributes;
use jiff::civil::DateTime;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::limits::RECORD_BYTES;
use crate::{Error, Form, TableOptions, Warnings};

/// The settings of one run. It serialises, so that an open file can be continued later with the same ones.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Job {
    /// Overrides of the printer file's attributes.
    pub attributes: Attributes,
    /// The job's local date and time, for DATE and TIME.
    pub now: DateTime,
    /// The record formats to write when overflow is signalled.
    pub on_overflow: Vec<String>,
    /// Fields to store with the pages although they do not print. They need not be in the DDS.
    pub keep: Vec<String>,
    /// Cuts text that is too long for its field, with a warning, rather than refusing it.
    pub truncate: bool,
    /// The input's form. `None` recognises it.
    pub from: Option<Form>,
    /// The input's encoding. `None` recognises it.
    #[serde(serialize_with = "write_encoding", deserialize_with = "read_encoding")]
    pub encoding: Option<Encoding>,
    /// The bytes in each record, for input that has no line ends.
    pub record_length: Option<usize>,
    /// How to read input that comes as rows.
    pub table: TableOptions,
    /// Makes a report of its own, with its own totals and page numbers, for each value of this field. Only reports
    /// from rows heed it.
    pub split_by: Option<String>,
}

impl Job {
    /// A job that runs at a local date and time, with no other settings.
    pub fn at(now: DateTime) -> Job {
        Job { now, ..Job::default() }
    }

    /// Names the options that are set and mean nothing to input of this form, which is a table or else a record stream.
    pub(crate) fn warn_of_unused(&self, form: Form, is_table: bool, warnings: &mut Warnings) {
        let (table, is_delimited) = (&self.table, matches!(form, Form::Csv | Form::Tsv));
        let options = [
            ("--record-length", self.record_length.is_some(), form == Form::Buffers),
            ("--sheet", table.sheet.is_some(), form == Form::Xlsx),
            ("--delimiter", table.delimiter.is_some(), is_delimited),
            ("--header-row", table.header_row.is_some(), is_delimited || form == Form::Xlsx),
            ("--decimal-mark", table.decimal_mark.is_some(), is_table),
            ("--date-order", table.date_order.is_some(), is_table),
            ("--keep-blanks", table.keep_blanks, is_table),
        ];
        for (option, ..) in options.into_iter().filter(|&(_, is_set, is_used)| is_set && !is_used) {
            warnings.add(format!("{option} has no effect on {form} input"));
        }
    }

    /// `record_length`, if it is one that a record can have.
    pub(crate) fn checked_record_length(&self) -> Result<Option<usize>, Error> {
        match self.record_length {
            Some(0) => Err(Error::refused("the record length must be at least 1")),
            Some(length) if length > RECORD_BYTES => {
                Err(Error::Limit(format!("a record length of {length} is past the limit of {RECORD_BYTES} bytes")))
            }
            length => Ok(length),
        }
    }
}

fn write_encoding<S: Serializer>(encoding: &Option<Encoding>, serializer: S) -> Result<S::Ok, S::Error> {
    encoding.map(|encoding| encoding.to_string()).serialize(serializer)
}

fn read_encoding<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Encoding>, D::Error> {
    let name = Option::<String>::deserialize(deserializer)?;
    name.map(|name| name.parse().map_err(serde::de::Error::custom)).transpose()
}

/// What a finished run made.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The pages that went to the sink.
    pub pages: u64,
    /// What did not print as asked, each said once.
    pub warnings: Vec<String>,
}
