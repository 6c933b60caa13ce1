//! What a caller asks of one run, and what it gets back.

use greenbar_ccsid::Encoding;
use greenbar_dds::Attributes;
use greenbar_input::{InputForm, StatedInput, TextOrder};
use greenbar_message::Message;
use greenbar_rows::TableOptions;
use jiff::civil::DateTime;

use crate::PageSummary;

/// What a run asks of the layout.
#[derive(Clone, Debug, Default)]
pub struct LayoutSettings {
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
    pub from: Option<InputForm>,
    /// The input's encoding. `None` recognises it.
    pub encoding: Option<Encoding>,
    /// The bytes in each record, for input that has no line ends.
    pub record_length: Option<usize>,
    /// The order of right-to-left text that is not in EBCDIC. `None` prints it as it comes, with a warning.
    pub text_order: Option<TextOrder>,
    /// How to read input that comes as rows.
    pub table: TableOptions,
    /// Makes a report of its own, with its own totals and page numbers, for each value of this field. Only reports
    /// from rows heed it.
    pub split_by: Option<String>,
}

impl LayoutSettings {
    /// The settings of a run at a local date and time, with no other option set.
    pub fn at(now: DateTime) -> LayoutSettings {
        LayoutSettings { now, ..LayoutSettings::default() }
    }

    /// Whether the input is said to be in EBCDIC, which has right-to-left text in the order in which it prints.
    pub fn is_ebcdic(&self) -> bool {
        self.encoding.is_some_and(|encoding| encoding.code_page().is_some())
    }

    /// What these settings say about the input's bytes.
    pub fn stated_input(&self) -> StatedInput {
        StatedInput { from: self.from, encoding: self.encoding, record_length: self.record_length }
    }
}

/// How many pages a finished run made, and what it warned of.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LayoutSummary {
    /// The pages that went to the sink.
    pub pages: u64,
    /// The page that was in effect, if any was made.
    pub page: Option<PageSummary>,
    /// What did not print as asked, each said once.
    pub warnings: Vec<Message>,
}
