//! Output that is already laid out: plain text, records with carriage control, and SCS.

mod controls;
mod overprint;
mod paper;
mod recognise;
mod records;
mod scs;
mod stock;
mod text;

use std::io::Read;

use greenbar_ccsid::{Encoding, Reader};
use greenbar_dds::{CarriageControl, Library};
use greenbar_page::Sink;

use crate::finish::Finisher;
use crate::foreign::foreign;
use crate::layout::Layout;
use crate::place::resources::Resources;
use crate::{Error, Form, Job, Summary, Warnings};
use paper::Paper;
use recognise::Head;
use records::Framing;
use stock::Stock;

/// How much of an input is looked at to recognise it.
const HEAD_BYTES: usize = 64 << 10;

/// Makes pages of output that is already laid out.
///
/// Its form is the job's `from`, or else that of CTLCHAR, or else the one that its first bytes show. The library is for
/// the overlays that the attributes name.
///
/// # Errors
/// The input is in none of the forms or passes a limit, or it or the sink fails. Pages may have gone to the sink.
pub fn convert(job: &Job, library: &dyn Library, mut input: impl Read, sink: &mut dyn Sink) -> Result<Summary, Error> {
    run(job, library, &mut input, sink)
}

fn run(job: &Job, library: &dyn Library, mut input: &mut dyn Read, sink: &mut dyn Sink) -> Result<Summary, Error> {
    let mut warnings = Warnings::default();
    let layout = Layout::new(job.attributes.clone(), &mut warnings);
    let bytes = read_head(&mut input)?;
    let head = Head {
        bytes: &bytes,
        complete: bytes.len() < HEAD_BYTES,
        encoding: job.encoding,
        record_length: job.checked_record_length()?,
        columns: job.attributes.page_size().columns.into(),
        has_channels: !job.attributes.channels().is_empty(),
    };
    let form = form_of(job, &head, &mut warnings)?;
    warn_of_record_options(job, &mut warnings);
    let mut resources = Resources::new(library, job.attributes.absolute_fidelity());
    let finisher = Finisher::new(&layout, false, &mut resources, &mut warnings)?;
    let stock = Stock::new(&layout, form, &mut warnings);
    let mut paper = Paper::new(stock, finisher, warnings, sink);
    read(form, &head, &mut bytes.chain(input), &mut paper)?;
    let pages = paper.finish()?;
    if bytes.is_empty() {
        paper.warnings.add("the input is empty, so the output is one blank page".to_owned());
    }
    if paper.breaks.asked && paper.breaks.forced && form != Form::Scs && job.attributes.get("PAGESIZE").is_none() {
        paper.warnings.add(format!(
            "a page ran past line {} and went on to another: if the pages are longer, give their PAGESIZE and LPI",
            job.attributes.page_size().lines
        ));
    }
    Ok(Summary { pages, warnings: paper.warnings.into_messages() })
}

/// The first bytes of an input, which are all of it if it is short.
pub(crate) fn read_head(input: &mut impl Read) -> Result<Vec<u8>, Error> {
    let mut head = Vec::new();
    input.take(HEAD_BYTES as u64).read_to_end(&mut head).map_err(Error::reading)?;
    Ok(head)
}

fn form_of(job: &Job, head: &Head<'_>, warnings: &mut Warnings) -> Result<Form, Error> {
    let of_attributes = job.attributes.carriage_control().map(|control| match control {
        CarriageControl::Fcfc => Form::Fcfc,
        CarriageControl::Machine => Form::Machine,
    });
    match (job.from.or(of_attributes), foreign(head.bytes)) {
        (Some(form @ (Form::Json | Form::Csv | Form::Tsv | Form::Xlsx | Form::Buffers)), _) => {
            Err(Error::refused(format!(
                "{form} needs a printer file: output that is already laid out is text, fcfc, prtctl, machine or scs"
            )))
        }
        // Line data may start with an AFP structured field.
        (Some(Form::Machine), _) if head.bytes.starts_with(&[controls::STRUCTURED_FIELD]) => Ok(Form::Machine),
        (_, Some(name)) => Err(Error::refused(format!(
            "the input is {name}, which Greenbar cannot make into pages: it reads text, FCFC, PRTCTL, machine code and SCS"
        ))),
        (Some(form), None) => Ok(form),
        (None, None) => head.form(warnings),
    }
}

fn warn_of_record_options(job: &Job, warnings: &mut Warnings) {
    let given = [("--on-overflow", !job.on_overflow.is_empty()), ("--keep", !job.keep.is_empty())];
    for (option, _) in given.into_iter().filter(|(_, is_given)| *is_given) {
        warnings.add(format!("{option} has no effect: output that is already laid out has no formats or fields"));
    }
}

/// Prints the whole input.
fn read(form: Form, head: &Head<'_>, input: &mut dyn Read, paper: &mut Paper<'_>) -> Result<(), Error> {
    if form == Form::Scs {
        let not_ebcdic = |other| Error::refused(format!("SCS is EBCDIC, not {other}: give a CCSID such as 37"));
        let code_page = head.encoding.map(|encoding| encoding.code_page().ok_or_else(|| not_ebcdic(encoding)));
        return scs::read(input, code_page.transpose()?, paper);
    }
    let mut guess = head.guess(form);
    match head.framing(form, guess.encoding) {
        Framing::Ended(..) if form != Form::Machine => {
            let line_end = line_end(&guess.encoding.decode(head.bytes));
            let mut text = Reader::new(input, head.encoding).map_err(Error::reading)?.keeping_shifts();
            match form {
                Form::Text => text::read(&mut text, line_end, paper)?,
                _ => controls::read(&mut text, form, Framing::Ended(line_end, line_end), Encoding::UTF_8, paper)?,
            }
            guess = text.guess();
        }
        framing => controls::read(input, form, framing, guess.encoding, paper)?,
    }
    paper.warnings.extend(guess.warning().map(|warning| warning.for_command_line()));
    Ok(())
}

/// A carriage return overprints, unless the text has no other line ends.
fn line_end(text: &str) -> u8 {
    let body = text.trim_end();
    if body.contains('\r') && !text.contains(['\n', '\u{85}']) { b'\r' } else { b'\n' }
}
