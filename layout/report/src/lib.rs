//! Reports from plain rows: the work that an RPG program does on IBM i, described by a plan.
//!
//! [`report`] turns rows into the writes of a printer file, with headings, control breaks and totals. [`list`] does so
//! with a printer file of its own making, and [`draft_plan`] guesses a first [`ReportPlan`].

mod cycle;
mod draft;
mod expression;
mod groups;
pub mod limits;
mod listing;
mod pager;
mod plan;
mod program;
mod resolver;
mod roles;
mod running_totals;
mod scope;
mod source;
mod toml_file;

use std::io::Read;

use greenbar_dds::{Library, PrinterFile};
use greenbar_engine::{LayoutSettings, LayoutSummary, Printer};
use greenbar_input::Error;
use greenbar_message::Code;
use greenbar_page::Sink;
use greenbar_rows::Table;

use program::ReportProgram;
use roles::FormatRoles;

pub use draft::{DraftPlan, draft_plan};
pub use listing::list;
pub use plan::ReportPlan;
pub use toml_file::read_toml;

/// Makes a report of the rows of a table. With no plan, the file must have one obvious detail format.
///
/// # Errors
/// The plan does not suit the printer file or the data, a row is refused, a limit is passed, or the input or the sink
/// fails. Pages may have gone to the sink.
pub fn report(
    file: &PrinterFile,
    plan: Option<&ReportPlan>,
    settings: &LayoutSettings,
    library: &dyn Library,
    mut input: impl Read,
    sink: &mut dyn Sink,
) -> Result<LayoutSummary, Error> {
    run(file, plan, settings, library, &mut input, sink)
}

fn run(
    file: &PrinterFile,
    plan: Option<&ReportPlan>,
    settings: &LayoutSettings,
    library: &dyn Library,
    input: &mut dyn Read,
    sink: &mut dyn Sink,
) -> Result<LayoutSummary, Error> {
    if !settings.on_overflow.is_empty() {
        return Err(Error::refused(
            Code::InvalidOption,
            "a report answers overflow by itself: name those formats as the plan's `heading`",
        ));
    }
    let mut printer = Printer::open(file, settings, library)?;
    let prepared = printer.prepared_file();
    // A misspelt format should not wait for a long input to be read.
    plan.into_iter()
        .flat_map(ReportPlan::formats)
        .try_for_each(|name| resolver::format_named(&prepared, name).map(drop))?;
    let warnings = printer.warnings_mut();
    let Table { columns, rows } = source::load(file, plan, settings, library, input, warnings)?;
    let obvious;
    let plan = match plan {
        Some(plan) => plan,
        None => {
            obvious = FormatRoles::of(file, &columns)?.obvious_plan(warnings)?;
            &obvious
        }
    };
    let (program, totals) = ReportProgram::new(plan, &prepared, &columns, rows.count > 0, settings, warnings)?;
    cycle::run(&program, totals, rows, &mut printer, sink)?;
    if program.part.is_some() && !printer.has_written() {
        return Ok(LayoutSummary { warnings: printer.warnings().to_vec(), ..LayoutSummary::default() });
    }
    printer.close(sink)
}
