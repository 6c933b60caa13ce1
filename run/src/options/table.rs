//! Every option of a run.
//!
//! A row here gives the option to the command, its help, manifests, the HTTP routes, their OpenAPI description and the
//! library. The compiler then asks what it does, in `RunRequest::layout_settings` or in `DocumentSettings::of_pages`.
//!
//! A row reads `name = "PLACEHOLDER": Type, in Group, for tasks;`.
//!
//! - The comment is the help, in which `{choices}` stands for the values that the type lists.
//! - The name is what users type, and the placeholder is what help calls the value.
//! - The type says how a value is read and checked.
//! - The [`OptionGroup`] says which routes and client commands take the option, and under which heading help shows it.
//! - The tasks say which of `print`, `report` and `convert` have the flag. Another task warns that it has no effect.
//!
//! An open file stores its options by name, and reads them again at each write. So once an option is released, its name
//! stays, and so does every value that it takes.

use std::num::NonZeroU64;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use greenbar_ccsid::Encoding;
use greenbar_dds::Attributes;
use greenbar_input::{InputForm, TextOrder};
use greenbar_render::{Format, Paper, PdfEngine, Stationery};
use greenbar_rows::{DateOrder, DecimalMark, Delimiter, StringDelimiter, StringEscape};

use super::value::OptionType;
use super::{JobTime, OptionGroup, RunOption};
use crate::Task;

/// Declares the struct [`RunOptions`] and the table [`RunOption::ALL`] from the same rows.
macro_rules! run_options {
    ($(
        $(#[doc = $help:literal])+
        $name:ident $(= $placeholder:literal)?: $type:ty, in $group:ident, for $tasks:expr;
    )+) => {
        /// The options of a run, each read into its type.
        #[derive(Clone, Debug, Default)]
        pub struct RunOptions {
            $($(#[doc = $help])+ pub $name: $type,)+
        }

        impl RunOption {
            /// Every option, in the order in which help shows them.
            pub const ALL: &[RunOption] = &[$(RunOption {
                name: stringify!($name),
                placeholder: concat!($($placeholder)?),
                shape: <$type>::SHAPE,
                group: OptionGroup::$group,
                tasks: $tasks,
                help: concat!($($help),+),
                choices: <$type>::choices,
                read: |options, value| options.$name.read(value),
            },)+];
        }
    };
}

const EVERY_TASK: &[Task] = &[Task::Print, Task::Report, Task::List, Task::Convert];
const TASKS_WITH_FIELDS: &[Task] = &[Task::Print, Task::Report, Task::List];

run_options! {
    /// CRTPRTF and OVRPRTF parameters in CL syntax, such as 'PAGESIZE(66 198) CPI(15)'. Repeatable; the later wins
    attrs = "CL": Attributes, in Input, for EVERY_TASK;
    /// The job's date and time, for DATE and TIME, such as 2026-12-21T09:30:00. A time with Z or an offset is converted
    /// to the time zone of the machine or service that prints [default: the clock there]
    now = "TIME": Option<JobTime>, in Input, for EVERY_TASK;
    /// The input's form, when guessing is not wanted: {choices}
    from = "FORM": Option<InputForm>, in Input, for EVERY_TASK;
    /// The input's encoding, as a name or a CCSID, when guessing is not wanted
    encoding = "ENCODING": Option<Encoding>, in Input, for EVERY_TASK;
    /// The bytes in each record, for input that has no line ends
    record_length = "BYTES": Option<usize>, in Input, for EVERY_TASK;
    /// The order of Hebrew and Arabic that is not in EBCDIC: logical, as it is read, has it ordered for printing;
    /// visual prints it as it comes [default: as it comes, with a warning]
    text_order = "ORDER": Option<TextOrder>, in Input, for EVERY_TASK;
    /// The record formats to write when overflow is signalled, such as the page heading
    on_overflow = "FORMAT": Vec<String>, in Input, for &[Task::Print];
    /// Cut text that is too long for its field, with a warning, rather than refusing it
    truncate: bool, in Input, for TASKS_WITH_FIELDS;
    /// Store these fields with the pages although they do not print, such as a mail address. They need not be in the
    /// DDS
    keep = "FIELD": Vec<String>, in Input, for TASKS_WITH_FIELDS;
    /// The report plan, which says which record formats to write for plain rows and what to add up: a TOML file, or in
    /// the service a stored resource [default: the one obvious detail format]
    plan = "PLAN.toml": Option<PathBuf>, in Input, for &[Task::Report];
    /// The physical file that lays out fixed-length records: its DDS, or in the service a stored resource. With no
    /// printer file, the records are listed
    layout = "FILE.pf": Option<PathBuf>, in Input, for &[Task::Report, Task::List];
    /// The logical file whose keys, select and omit rules and fields apply to the rows: its DDS, or in the service a
    /// stored resource
    view = "FILE.lf": Option<PathBuf>, in Input, for &[Task::Report, Task::List];

    /// What stands before the decimals: point or comma [default: what the column shows]
    decimal_mark = "MARK": Option<DecimalMark>, in Rows, for TASKS_WITH_FIELDS;
    /// The order in dates such as 01/02/26 or 10226: dmy, mdy or ymd [default: what the column shows]
    date_order = "ORDER": Option<DateOrder>, in Rows, for TASKS_WITH_FIELDS;
    /// The character between cells, or tab [default: a comma, semicolon, tab or bar, as the header shows]
    delimiter = "CHARACTER": Option<Delimiter>, in Rows, for TASKS_WITH_FIELDS;
    /// The character around text, or none, as CPYTOIMPF's STRDLM [default: a quote, or what the rows show]
    string_delimiter = "CHARACTER": Option<StringDelimiter>, in Rows, for TASKS_WITH_FIELDS;
    /// What marks a quote inside text: double, none or a character, as CPYTOIMPF's STRESCCHR [default: what the rows
    /// show]
    string_escape = "ESCAPE": Option<StringEscape>, in Rows, for TASKS_WITH_FIELDS;
    /// The text of a cell that has no value, such as - or NULL
    null_value = "TEXT": Option<String>, in Rows, for TASKS_WITH_FIELDS;
    /// The sheet of a workbook [default: the one whose header suits best]
    sheet = "NAME": Option<String>, in Rows, for TASKS_WITH_FIELDS;
    /// The row, from 1, that names the columns [default: the one that looks most like a header]
    header_row = "ROW": Option<NonZeroU64>, in Rows, for TASKS_WITH_FIELDS;
    /// No row names the columns: they are the fields of the physical file, or of a record format, in order
    no_header: bool, in Rows, for TASKS_WITH_FIELDS;
    /// The names of the columns, in order, for rows that have no header
    columns = "NAME": Vec<String>, in Rows, for TASKS_WITH_FIELDS;
    /// Keep the blanks at the start of a cell
    keep_blanks: bool, in Rows, for TASKS_WITH_FIELDS;

    /// {choices} [default: text, unless the command's -o has another format's extension]
    to = "FORMAT": Option<Format>, in Document, for EVERY_TASK;
    /// Only these pages, such as 3, 3-5 or 3-. A PNG or an SVG has the first of them
    pages = "RANGE": Option<RangeInclusive<u64>>, in Document, for EVERY_TASK;
    /// The sheet to fit pages on, such as letter, a4 or 14.875x11in [default: the page's own size; for PCL, letter]
    paper = "PAPER": Option<Paper>, in Document, for EVERY_TASK;
    /// What to draw behind the pages: plain or greenbar
    stationery = "STATIONERY": Option<Stationery>, in Document, for EVERY_TASK;
    /// One output for each value of this field, with {FIELD} in PATH
    split_by = "FIELD": Option<String>, in Files, for EVERY_TASK;
    /// Give a PDF a bookmark for each new value of this field
    bookmark = "FIELD": Option<String>, in Document, for EVERY_TASK;
    /// Write an archival PDF/A-1b
    pdf_a: bool, in Document, for EVERY_TASK;
    /// What writes PDF: streaming, or printpdf in a build with that feature
    pdf_engine = "ENGINE": Option<PdfEngine>, in OwnDocument, for EVERY_TASK;
    /// The one record format to put into CSV or a workbook
    format = "NAME": Option<String>, in Document, for EVERY_TASK;
    /// Dots an inch in a PNG [default: 144]
    resolution = "DPI": Option<u16>, in Document, for EVERY_TASK;
    /// Let printer commands that the input carries go out in PCL. They can reconfigure a printer
    printer_data: bool, in OwnDocument, for EVERY_TASK;
}
