//! `greenbar submit`.

use std::path::{Path, PathBuf};

use clap::Args;
use greenbar_message::OptionName;
use greenbar_spooler::Name;
use serde::Serialize;

use crate::arguments::{
    AttributeTexts, ForSubmit, OptionArguments, add_form_of_extension, is_printer_source, name_in_cl, named_file,
};
use crate::client::{Client, ReplyObject, ServiceArguments, cell, warn};
use crate::failure::Failure;
use crate::input;
use crate::messages::counted;

#[derive(Args, Debug)]
pub struct Arguments {
    /// The records; with --plan, rows; with no printer file, text, SCS, PCL or a PDF [default: standard input]
    input: Option<PathBuf>,
    #[command(flatten)]
    spooling: SpoolingArguments,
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
    options: OptionArguments<ForSubmit>,
    #[command(flatten)]
    service: ServiceArguments,
}

/// What only a submission has, and no other run. It goes into the query as it is typed.
#[derive(Args, Debug, Serialize)]
struct SpoolingArguments {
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
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    if let Some(path) = arguments.spooling.printer_file.as_deref().filter(|name| is_source_file(name)) {
        return Err(Failure::Usage(format!(
            "--printer-file takes a stored printer file's name; store this one with `greenbar printer-files put {path}`"
        )));
    }
    let client = arguments.service.connect()?;
    let mut options = arguments.options.typed.clone();
    let short_forms = [
        arguments.queue.as_ref().map(|queue| format!("OUTQ({queue})")),
        arguments.copies.map(|copies| format!("COPIES({copies})")),
        arguments.hold.then(|| "HOLD(*YES)".to_owned()),
    ];
    short_forms.into_iter().flatten().for_each(|parameter| options.add(OptionName::ATTRS, parameter));
    // The service reads no file of the client's, so the parameters themselves are sent.
    let attributes = AttributeTexts::take(&mut options)?.select_and_warn(file_name(arguments).as_deref())?;
    options.add(OptionName::ATTRS, attributes.to_string());
    add_form_of_extension(&mut options, arguments.input.as_deref());

    let request = client.post(&["spooled-files"]).query(&arguments.spooling).run_options(&options);
    let request = request.header("Idempotency-Key", arguments.idempotency_key.as_deref());
    let file = request.stream(input::open(arguments.input.as_deref())?).item()?;
    warn(&file);
    show_receipt(&client, &file)
}

/// The name of the printer file without its library, or else that of the input.
fn file_name(arguments: &Arguments) -> Option<String> {
    match &arguments.spooling.printer_file {
        Some(qualified) => qualified.rsplit('/').next().map(str::to_owned),
        None => named_file(arguments.input.as_deref()).map(name_in_cl),
    }
}

fn is_source_file(name: &str) -> bool {
    is_printer_source(Path::new(name)) && Path::new(name).is_file()
}

/// Shows a file that has just been made or written to.
pub(super) fn show_receipt(client: &Client, file: &ReplyObject) -> Result<(), Failure> {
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
