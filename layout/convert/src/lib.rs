//! Pages from output that is already laid out: plain text, records with carriage control, and SCS.

mod controls;
mod encoding_family;
mod foreign;
mod form;
mod limits;
mod line_printer;
mod overprint;
mod printer_settings;
mod recognise;
mod records;
mod right_to_left;
mod scs;
mod text;

use std::cell::OnceCell;
use std::io::Read;

use greenbar_ccsid::{DecodingReader, Encoding};
use greenbar_dds::{CarriageControl, Library};
use greenbar_engine::{FileFont, FileLayout, LayoutSettings, LayoutSummary, PageFinisher, PageSummary};
use greenbar_input::{Error, HEAD_BYTES, InputForm, TextOrder, Warnings, read_head, unreadable_kind};
use greenbar_message::Code;
use greenbar_page::{Page, Sink};

pub use encoding_family::contradicts_encoding;
use form::{LaidOutForm, LineForm};
use line_printer::LinePrinter;
use printer_settings::PrinterSettings;
use recognise::InputHead;
use records::RecordFraming;

/// Makes pages of output that is already laid out.
///
/// Its form is the settings' `from`, or else that of CTLCHAR, or else the one that its first bytes show. The library is
/// for the overlays and the font that the attributes name.
///
/// # Errors
/// The input is in none of the forms or passes a limit, or it or the sink fails. Pages may have gone to the sink.
pub fn convert(
    settings: &LayoutSettings,
    library: &dyn Library,
    mut input: impl Read,
    sink: &mut dyn Sink,
) -> Result<LayoutSummary, Error> {
    run(settings, library, &mut input, sink)
}

fn run(
    settings: &LayoutSettings,
    library: &dyn Library,
    mut input: &mut dyn Read,
    sink: &mut dyn Sink,
) -> Result<LayoutSummary, Error> {
    let mut warnings = Warnings::default();
    let layout = FileLayout::new(settings.attributes.clone(), &mut warnings);
    let bytes = read_head(&mut input)?;
    let head = InputHead {
        bytes: &bytes,
        complete: bytes.len() < HEAD_BYTES,
        encoding: settings.encoding,
        record_length: settings.stated_input().checked_record_length()?,
        columns: settings.attributes.page_size().columns.into(),
        has_channels: !settings.attributes.channels().is_empty(),
    };
    let form = form_of(settings, &head, &mut warnings)?;
    if form != LaidOutForm::Scs {
        warnings.extend(head.contradicted_encoding().map(|named| encoding_family::contradiction(Code::Changed, named)));
    }

    let finisher = PageFinisher::without_file(&layout, library, &mut warnings)?;
    let font = FileFont::find(&layout, library, &mut warnings)?;
    let printer_settings = PrinterSettings::new(&layout, font, form, &mut warnings);
    // A long line or an SCS stream can change the size that the attributes give, so the first page is asked for it.
    let first_setup = OnceCell::new();
    let mut sink = |page: Page| {
        first_setup.get_or_init(|| page.setup);
        sink.page(page)
    };
    let mut line_printer = LinePrinter::new(printer_settings, finisher, warnings, &mut sink);
    line_printer.text_order = if settings.is_ebcdic() { Some(TextOrder::Visual) } else { settings.text_order };
    let encoding = read(form, &head, &mut bytes.chain(input), &mut line_printer)?;
    let pages = line_printer.finish()?;
    if bytes.is_empty() {
        line_printer.warnings.warn(Code::Empty, "the input is empty, so the output is one blank page");
    }
    if line_printer.breaks.asked
        && line_printer.breaks.forced
        && form != LaidOutForm::Scs
        && settings.attributes.get("PAGESIZE").is_none()
    {
        line_printer.warnings.warn(
            Code::Guessed,
            format!(
                "a page ran past line {} and went on to another: if the pages are longer, give their PAGESIZE and LPI",
                settings.attributes.page_size().lines
            ),
        );
    }
    let page =
        first_setup.get().map(|setup| PageSummary::new(setup, settings.attributes.overflow_line(), encoding.ccsid()));
    Ok(LayoutSummary { pages, page, warnings: line_printer.warnings.into_messages() })
}

fn form_of(settings: &LayoutSettings, head: &InputHead<'_>, warnings: &mut Warnings) -> Result<LaidOutForm, Error> {
    let of_attributes = settings.attributes.carriage_control().map(|control| match control {
        CarriageControl::Fcfc => InputForm::Fcfc,
        CarriageControl::Machine => InputForm::Machine,
    });
    let stated = settings.from.or(of_attributes).map(LaidOutForm::of).transpose()?;
    match (stated, unreadable_kind(head.bytes)) {
        // Line data may start with an AFP structured field.
        (Some(form @ LaidOutForm::Lines(LineForm::Machine)), _)
            if head.bytes.starts_with(&[controls::STRUCTURED_FIELD]) =>
        {
            Ok(form)
        }
        (_, Some(name)) => Err(Error::refused(Code::InvalidInput, LaidOutForm::lacks(&name))),
        (Some(form), None) => Ok(form),
        (None, None) => head.form(warnings),
    }
}

/// Prints the whole input, and gives the encoding that it was read in.
fn read(
    form: LaidOutForm,
    head: &InputHead<'_>,
    input: &mut dyn Read,
    line_printer: &mut LinePrinter<'_>,
) -> Result<Encoding, Error> {
    match form {
        LaidOutForm::Lines(form) => read_lines(form, head, input, line_printer),
        LaidOutForm::Scs => {
            let not_ebcdic = |other| {
                Error::refused(Code::InvalidOption, format!("SCS is EBCDIC, not {other}: give a CCSID such as 37"))
            };
            let code_page = head.encoding.map(|encoding| encoding.code_page().ok_or_else(|| not_ebcdic(encoding)));
            scs::read(input, code_page.transpose()?, line_printer).map(Encoding::from)
        }
    }
}

fn read_lines(
    form: LineForm,
    head: &InputHead<'_>,
    input: &mut dyn Read,
    line_printer: &mut LinePrinter<'_>,
) -> Result<Encoding, Error> {
    let mut guess = head.guess(form);
    match head.framing(form, guess.encoding) {
        RecordFraming::Ended(..) if form != LineForm::Machine => {
            let line_end = line_end(&guess.encoding.decode(head.bytes));
            let mut text = DecodingReader::new(input, head.encoding).map_err(Error::reading)?.keeping_shifts();
            match form {
                LineForm::Text => text::read(&mut text, line_end, line_printer)?,
                LineForm::Fcfc | LineForm::Prtctl | LineForm::Machine => controls::read(
                    &mut text,
                    form,
                    RecordFraming::Ended(line_end, line_end),
                    Encoding::UTF_8,
                    line_printer,
                )?,
            }
            guess = text.guess();
        }
        framing => controls::read(input, form, framing, guess.encoding, line_printer)?,
    }
    line_printer.warnings.extend(guess.warning());
    Ok(guess.encoding)
}

/// A carriage return overprints, unless the text has no other line ends.
fn line_end(text: &str) -> u8 {
    let body = text.trim_end();
    if body.contains('\r') && !text.contains(['\n', '\u{85}']) { b'\r' } else { b'\n' }
}
