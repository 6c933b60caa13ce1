//! `greenbar submit`.

use std::path::{Path, PathBuf};

use clap::Args;
use greenbar_spooler::Name;
use serde::Serialize;

use crate::arguments::{AttributeArguments, is_printer_source, table_form};
use crate::client::{Client, Item, ServiceArguments, cell, warn};
use crate::failure::Failure;
use crate::input;
use crate::messages::counted;

const ROWS: &str = "Rows";

#[derive(Args, Debug)]
pub struct Arguments {
    /// The records; with --plan, rows; with no printer file, text, SCS, PCL or a PDF [default: standard input]
    input: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    attributes: AttributeArguments,
    /// The output queue: short for --attrs 'OUTQ(NAME)'
    #[arg(short, long, value_name = "NAME")]
    queue: Option<Name>,
    /// Keep the file from printing until it is released: short for --attrs 'HOLD(*YES)'
    #[arg(long)]
    hold: bool,
    /// Short for --attrs 'COPIES(N)'
    #[arg(long, value_name = "N")]
    copies: Option<u8>,
    /// Any text that makes a repeat of this command within 24 hours spool nothing
    #[arg(long, value_name = "KEY")]
    idempotency_key: Option<String>,
    #[command(flatten)]
    service: ServiceArguments,
}

/// What goes into the query as it is typed.
#[derive(Args, Debug, Serialize)]
struct Options {
    /// The stored printer file to run the records through
    #[arg(short, long, value_name = "[LIBRARY/]NAME")]
    printer_file: Option<String>,
    /// The libraries in which to look for the printer file and its resources, before QGPL
    #[arg(long, value_name = "LIBRARY", value_delimiter = ',')]
    libraries: Vec<String>,
    /// The job that the file belongs to: an id, or a name, which begins a job if you have none of that name
    #[arg(long)]
    job: Option<String>,
    /// Leave the file open, for `greenbar files write` and `greenbar files close`
    #[arg(long)]
    open: bool,
    /// The record formats to write when overflow is signalled, such as the page heading
    #[arg(long, value_name = "FORMAT", value_delimiter = ',')]
    on_overflow: Vec<String>,
    /// Cut text that is too long for its field, with a warning, rather than refusing it
    #[arg(long)]
    truncate: bool,
    /// Store these fields with the pages although they do not print, such as a mail address
    #[arg(long, value_name = "FIELD", value_delimiter = ',')]
    keep: Vec<String>,
    /// The job's local date and time, for DATE and TIME [default: the service's clock]
    #[arg(long, value_name = "TIME")]
    now: Option<String>,
    /// The input's form, when guessing is not wanted: json, csv, tsv, xlsx, buffers, text, fcfc, prtctl, machine or scs
    #[arg(long, value_name = "FORM")]
    from: Option<String>,
    /// The input's encoding, as a name or a CCSID, when guessing is not wanted
    #[arg(long)]
    encoding: Option<String>,
    /// The bytes in each record, for input that has no line ends
    #[arg(long, value_name = "BYTES")]
    record_length: Option<usize>,
    /// The stored report plan that makes a report of plain rows
    #[arg(long, value_name = "RESOURCE")]
    plan: Option<String>,
    /// The stored physical file whose fixed-length records the rows are
    #[arg(long, value_name = "RESOURCE")]
    layout: Option<String>,
    /// The stored logical file whose keys and selection apply to those records
    #[arg(long, value_name = "RESOURCE")]
    view: Option<String>,
    /// What stands before the decimals: point or comma [default: what the column shows]
    #[arg(long, value_name = "MARK", help_heading = ROWS)]
    decimal_mark: Option<String>,
    /// The order in dates such as 01/02/26: dmy, mdy or ymd [default: what the column shows]
    #[arg(long, value_name = "ORDER", help_heading = ROWS)]
    date_order: Option<String>,
    /// The character between cells, or tab [default: as the header shows]
    #[arg(long, value_name = "CHARACTER", help_heading = ROWS)]
    delimiter: Option<String>,
    /// The sheet of a workbook [default: the one whose header suits best]
    #[arg(long, value_name = "NAME", help_heading = ROWS)]
    sheet: Option<String>,
    /// The row, from 1, that names the columns [default: the one that looks most like a header]
    #[arg(long, value_name = "ROW", help_heading = ROWS)]
    header_row: Option<u64>,
    /// Keep the blanks at the start of a cell
    #[arg(long, help_heading = ROWS)]
    keep_blanks: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    if let Some(path) = arguments.options.printer_file.as_deref().filter(|name| is_source_file(name)) {
        return Err(Failure::Usage(format!(
            "--printer-file takes a stored printer file's name; store this one with `greenbar printer-files put {path}`"
        )));
    }
    let client = arguments.service.connect()?;
    let mut attributes = arguments.attributes.clone();
    attributes.attrs.extend(arguments.queue.iter().map(|queue| format!("OUTQ({queue})")));
    attributes.attrs.extend(arguments.copies.map(|copies| format!("COPIES({copies})")));
    attributes.attrs.extend(arguments.hold.then(|| "HOLD(*YES)".to_owned()));
    let request = client.post(&["spooled-files"]).query(&arguments.options);
    let by_extension = arguments.input.as_deref().filter(|_| arguments.options.from.is_none()).and_then(table_form);
    let from = by_extension.map(|form| form.to_string());
    let request = request.query(&serde_json::json!({"attrs": attributes.resolve()?.to_string(), "from": from}));
    let request = request.header("Idempotency-Key", arguments.idempotency_key.as_deref());
    let file = request.stream(input::open(arguments.input.as_deref())?).item()?;
    warn(&file);
    show_receipt(&client, &file)
}

fn is_source_file(name: &str) -> bool {
    is_printer_source(Path::new(name)) && Path::new(name).is_file()
}

/// Shows a file that has just been made or written to.
pub(super) fn show_receipt(client: &Client, file: &Item) -> Result<(), Failure> {
    let [id, name, queue, status, page, line] =
        ["id", "name", "queue", "status", "page", "line"].map(|member| cell(file, member));
    let extent = match file["pages"].as_u64() {
        _ if file["open"] == true => {
            format!("at page {page}, line {line}{}", if file["overflow"] == true { ", overflow" } else { "" })
        }
        _ if file["data_stream"] != "pages" => format!("{} as it came", cell(file, "data_stream")),
        pages => counted(pages.unwrap_or_default(), "page"),
    };
    client.display.line(file, &format!("spooled file {id}: {name}, {status} on {queue}, {extent}"))
}
