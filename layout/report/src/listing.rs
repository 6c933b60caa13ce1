//! Listing a database file with no printer file, as CPYF to *PRINT does.
//!
//! The listing is an ordinary report. Its printer file is compiled from DDS that only gives places and spacing; the
//! texts, types and editing are then put in, since DDS cannot spell all that a database file can have.

use std::io::Read;

use greenbar_ccsid::shifted_length;
use greenbar_dds::{
    Attributes, DataType, DatabaseField, DatabaseFormat, FieldContent, FieldDefinition, Library, PrinterFile, Source,
    compile,
};
use greenbar_edit::{Editing, FloatEditing, MAX_DIGITS, Protection};
use greenbar_engine::{LayoutSettings, LayoutSummary};
use greenbar_input::Error;
use greenbar_message::{Code, Message, OptionName};
use greenbar_page::Sink;
use greenbar_rows::only_format;

use crate::expression::{Aggregate, Syntax};
use crate::plan::{Final, Formula, PlanInput};
use crate::{ReportPlan, report, source};

/// The blanks between two columns.
const GAP: usize = 2;
/// The page that a wide record gets, if the attributes give no size.
const WIDE_PAGE: &str = "PAGESIZE(*N 198) CPI(15)";
/// The last position at which DDS can start a field.
const LAST_POSITION: usize = 255;
/// The columns that the date, the time and the page number take at the right of the title.
const STAMP_COLUMNS: usize = 30;
/// The field that holds the count of records. No database field can have this name.
const COUNT: &str = "*RECORDS";

/// Lists the records of the settings' `table.layout` or `table.view` under their COLHDG, with their editing.
///
/// # Errors
/// The settings name no database file, a record is refused, or the input or the sink fails.
pub fn list(
    settings: &LayoutSettings,
    library: &dyn Library,
    input: impl Read,
    sink: &mut dyn Sink,
) -> Result<LayoutSummary, Error> {
    let mut settings =
        LayoutSettings { table: source::options(&PlanInput::default(), settings, library)?, ..settings.clone() };
    let Some(database) = settings.table.view.clone().or(settings.table.layout.clone()) else {
        let message = Message::new(Code::InvalidOption, "a listing needs a physical file: name it with ");
        return Err(Error::Refused(message.then_option(OptionName::LAYOUT).then(", or give a printer file")));
    };
    let format = only_format(&database)?;
    let columns: Vec<ListedColumn<'_>> = format.fields.iter().map(ListedColumn::new).collect();
    let needed = columns.iter().map(|column| column.width + GAP).sum::<usize>().saturating_sub(GAP);
    let mut defaults = "FOLD(*YES) ".to_owned();
    if needed > settings.attributes.page_size().columns.into() && settings.attributes.get("PAGESIZE").is_none() {
        defaults.push_str(WIDE_PAGE);
    }
    // A listing relies on folding, which most device types would ignore, and has no keyword that needs one of them.
    if !settings.attributes.can_fold() && settings.attributes.get("FOLD").is_none() {
        settings.attributes = settings.attributes.without("DEVTYPE");
    }
    settings.attributes = defaults.parse::<Attributes>().unwrap_or_default().with(&settings.attributes);
    let file = printer_file(&database.name, format, &columns, &settings.attributes, library)?;
    let totals = [(COUNT.to_owned(), Formula(Syntax::Aggregate(Aggregate::Count, None)))].into();
    let format = |index: usize| vec![file.formats[index].name.clone()];
    let last = Final { write: format(2), totals };
    let plan = ReportPlan { heading: format(0), detail: format(1), last, ..ReportPlan::default() };
    report(&file, Some(&plan), &settings, library, input, sink)
}

/// One field of the listing.
struct ListedColumn<'a> {
    field: &'a DatabaseField,
    definition: FieldDefinition,
    editing: Option<Editing>,
    headings: Vec<&'a str>,
    /// The print positions of a value, and of the wider of that and the headings.
    value_width: usize,
    width: usize,
}

impl<'a> ListedColumn<'a> {
    fn new(field: &'a DatabaseField) -> ListedColumn<'a> {
        let mut definition = field.definition;
        let FieldDefinition { length, decimals, .. } = definition;
        let mut editing = field.editing.clone();
        let value_width = match definition.data_type {
            DataType::Float(_) => FloatEditing::new(length as u8, decimals as u8, false).width(),
            numeric if numeric.is_numeric() => {
                // Two bytes hold 32,767, although DDS calls them four digits.
                let spare = usize::from(numeric == DataType::Binary && editing.is_none());
                definition.data_type = DataType::Zoned;
                definition.length = (length + spare).min(MAX_DIGITS.into());
                editing =
                    editing.or(Editing::code(definition.length as u8, decimals as u8, 'L', Protection::None).ok());
                editing.as_ref().map_or(length, Editing::width)
            }
            DataType::Hexadecimal => {
                definition = FieldDefinition::new(DataType::Character, 2 * length);
                2 * length
            }
            DataType::Graphic => 2 * length + 2,
            _ => length,
        };
        let headings = field.headings.iter().map(|heading| heading.trim());
        let headings: Vec<&str> = if field.headings.is_empty() { vec![&field.name] } else { headings.collect() };
        let width = headings.iter().map(|heading| shifted_length(heading)).fold(value_width, usize::max);
        ListedColumn { field, definition, editing, headings, value_width, width }
    }

    /// Where something of a width starts within the column: numbers stand at the right.
    fn indent(&self, width: usize) -> usize {
        if self.definition.data_type.is_numeric() { self.width - width } else { 0 }
    }
}

/// What a line of the skeleton stands for.
enum SkeletonItem<'a> {
    Text(String),
    Value(&'a ListedColumn<'a>),
    Count,
    /// A constant such as DATE, which the DDS gives in full.
    Own,
}

#[derive(Default)]
struct Skeleton<'a> {
    source: String,
    items: Vec<SkeletonItem<'a>>,
    /// The lines to space before the next item.
    spacing: usize,
}

impl<'a> Skeleton<'a> {
    fn line(&mut self, name: &str, size: &str, position: &str, keyword: &str) {
        self.source.push_str(&format!("     A{name:>22}{size:>9}{position:>7}{keyword}\n"));
    }

    fn record(&mut self, name: &str, keyword: &str) {
        self.line(&format!("R {name:10}"), "", "", keyword);
        self.spacing = 0;
    }

    fn place(&mut self, item: SkeletonItem<'a>, position: usize, keywords: &[&str]) {
        let name = format!("F{:<9}", self.items.len());
        let position = position.min(LAST_POSITION).to_string();
        match item {
            SkeletonItem::Text(_) => self.line("", "", &position, "'X'"),
            SkeletonItem::Value(_) => self.line(&name, "1A  ", &position, ""),
            SkeletonItem::Count => self.line(&name, "9S 0", &position, "EDTCDE(1)"),
            SkeletonItem::Own => self.line("", "", &position, keywords[0]),
        }
        let spacing = (self.spacing > 0).then(|| format!("SPACEB({})", std::mem::take(&mut self.spacing)));
        let others = keywords.iter().copied().skip(usize::from(matches!(item, SkeletonItem::Own)));
        others.chain(spacing.as_deref()).for_each(|keyword| self.line("", "", "", keyword));
        self.items.push(item);
    }
}

/// Divides the columns into lines, and gives each its position.
fn lines<'a>(columns: &'a [ListedColumn<'a>], page_width: usize) -> Vec<Vec<(usize, &'a ListedColumn<'a>)>> {
    let mut lines: Vec<Vec<_>> = Vec::new();
    let mut position = 1;
    for column in columns {
        match lines.last_mut() {
            Some(line) if position + column.width <= page_width.min(LAST_POSITION) + 1 => line.push((position, column)),
            _ => {
                position = 1;
                lines.push(vec![(position, column)]);
            }
        }
        position += column.width + GAP;
    }
    lines
}

fn skeleton<'a>(title: String, columns: &'a [ListedColumn<'a>], page_width: usize) -> Skeleton<'a> {
    let mut skeleton = Skeleton::default();
    let lines = lines(columns, page_width);
    skeleton.record("HEADING", "SKIPB(2) SPACEA(1)");
    let stamp =
        page_width.min(LAST_POSITION).checked_sub(STAMP_COLUMNS).filter(|&stamp| stamp > shifted_length(&title));
    skeleton.place(SkeletonItem::Text(title), 1, &["HIGHLIGHT"]);
    skeleton.spacing = usize::from(stamp.is_none());
    for (offset, keywords) in
        [(1, &["DATE", "EDTCDE(Y)"][..]), (11, &["TIME"]), (22, &["'Page'"]), (27, &["PAGNBR", "EDTCDE(Z)"])]
    {
        skeleton.place(SkeletonItem::Own, stamp.unwrap_or(0) + offset, keywords);
    }
    skeleton.spacing = 1;
    for line in &lines {
        let depth = line.iter().map(|(_, column)| column.headings.len()).max().unwrap_or(0);
        for from_foot in (0..depth).rev() {
            skeleton.spacing += 1;
            for (position, column) in line {
                let heading = column.headings.iter().rev().nth(from_foot).filter(|heading| !heading.is_empty());
                if let Some(&heading) = heading {
                    skeleton.place(
                        SkeletonItem::Text(heading.to_owned()),
                        position + column.indent(shifted_length(heading)),
                        &[],
                    );
                }
            }
        }
    }
    skeleton.spacing += 1;
    let end = lines.iter().flatten().map(|(position, column)| position + column.width - 1).max().unwrap_or(1);
    skeleton.place(SkeletonItem::Text("-".repeat(end.min(page_width))), 1, &[]);
    skeleton.record("DETAIL", if lines.len() > 1 { "SPACEA(2)" } else { "SPACEA(1)" });
    for line in &lines {
        line.iter().for_each(|(position, column)| {
            skeleton.place(SkeletonItem::Value(column), position + column.indent(column.value_width), &[])
        });
        skeleton.spacing = 1;
    }
    skeleton.record("TOTAL", "SPACEB(1)");
    skeleton.place(SkeletonItem::Text("Records listed:".to_owned()), 1, &[]);
    skeleton.place(SkeletonItem::Count, 17, &[]);
    skeleton
}

fn printer_file(
    name: &str,
    format: &DatabaseFormat,
    columns: &[ListedColumn<'_>],
    attributes: &Attributes,
    library: &dyn Library,
) -> Result<PrinterFile, Error> {
    let title = [Some(name), format.text.as_deref()].into_iter().flatten().collect::<Vec<_>>().join("  ");
    let Skeleton { source, items, .. } = skeleton(title, columns, attributes.page_size().columns.into());
    let compilation = compile(Source::new(name, source.as_bytes()), attributes, library);
    let mut file = compilation.file.ok_or_else(|| {
        let cause = compilation.diagnostics.first().map(|diagnostic| diagnostic.message.as_str()).unwrap_or_default();
        Error::refused(
            Code::InvalidOption,
            format!("{name} cannot be listed on this page ({cause}): give a wider PAGESIZE"),
        )
    })?;
    for (field, item) in file.formats.iter_mut().flat_map(|format| &mut format.fields).zip(items) {
        match item {
            SkeletonItem::Text(text) => {
                field.width = shifted_length(&text);
                field.definition = FieldDefinition::new(DataType::Open, field.width);
                field.content = FieldContent::Text(text);
            }
            SkeletonItem::Value(column) => {
                field.name = Some(column.field.name.clone());
                field.alias = column.field.alias.clone();
                field.definition = column.definition;
                field.width = column.value_width;
                field.editing.clone_from(&column.editing);
            }
            SkeletonItem::Count => field.name = Some(COUNT.to_owned()),
            SkeletonItem::Own => {}
        }
    }
    Ok(file)
}
