//! Reports from plain rows: the work that an RPG program does on IBM i, described by a plan.

mod binder;
mod cycle;
mod draft;
mod expression;
mod groups;
mod listing;
mod pager;
mod plan;
mod program;
mod roles;
mod scope;
mod source;
mod tally;

use std::io::Read;

use greenbar_dds::{Library, PrinterFile};
use greenbar_page::Sink;

use crate::table::Table;
use crate::{Error, Job, Printer, Summary};
pub use draft::{Draft, draft_plan};
pub use listing::list;
pub use plan::Plan;
use program::Program;
use roles::Roles;

/// Makes a report of the rows of a table. With no plan, the file must have one obvious detail format.
///
/// # Errors
/// The plan does not suit the printer file or the data, a row is refused, a limit is passed, or the input or the sink
/// fails. Pages may have gone to the sink.
pub fn report(
    file: &PrinterFile,
    plan: Option<&Plan>,
    job: &Job,
    library: &dyn Library,
    mut input: impl Read,
    sink: &mut dyn Sink,
) -> Result<Summary, Error> {
    run(file, plan, job, library, &mut input, sink)
}

fn run(
    file: &PrinterFile,
    plan: Option<&Plan>,
    job: &Job,
    library: &dyn Library,
    input: &mut dyn Read,
    sink: &mut dyn Sink,
) -> Result<Summary, Error> {
    if !job.on_overflow.is_empty() {
        return Err(Error::refused("a report answers overflow by itself: name those formats as the plan's `heading`"));
    }
    let mut printer = Printer::open(file, job, library)?;
    // A misspelt format should not wait for a long input to be read.
    plan.into_iter()
        .flat_map(Plan::formats)
        .try_for_each(|name| binder::format_named(&printer.plan, name).map(drop))?;
    let warnings = &mut printer.press.warnings;
    let Table { columns, rows } = source::load(file, plan, job, library, input, warnings)?;
    let obvious;
    let plan = match plan {
        Some(plan) => plan,
        None => {
            obvious = Roles::of(file, &columns)?.obvious_plan(warnings)?;
            &obvious
        }
    };
    let (program, totals) = Program::new(plan, &printer.plan, &columns, rows.count > 0, job, warnings)?;
    cycle::run(&program, totals, rows, &mut printer, sink)?;
    if program.part.is_some() && printer.records == 0 {
        return Ok(Summary { warnings: printer.warnings().to_vec(), ..Summary::default() });
    }
    printer.close(sink)
}
