//! Which field each column is, where the rows have no header or one of headings.

use greenbar_dds::{DatabaseField, DatabaseFormat, FieldContent, FieldDefinition};
use greenbar_input::{Error, in_words};
use greenbar_message::{Code, Message, OptionName};

use crate::number::SpelledNumber;
use crate::{Columns, DecimalMark, Row, TableRequest, ValueType, date, loose_name};

/// The fields of a record format that take values, in order.
pub(crate) struct FieldList<'a> {
    /// The name of the record format.
    pub format: &'a str,
    pub fields: Vec<(&'a str, FieldDefinition)>,
}

impl<'a> FieldList<'a> {
    pub fn of_layout(layout: &'a DatabaseFormat) -> FieldList<'a> {
        let fields = layout.fields.iter().map(|field| (field.name.as_str(), field.definition)).collect();
        FieldList { format: &layout.name, fields }
    }

    /// What the columns may be: the physical file's fields, or with no such file those of any format that prints.
    pub fn candidates(request: &TableRequest<'a>) -> Vec<FieldList<'a>> {
        if let Some(layout) = request.layout() {
            return vec![FieldList::of_layout(layout)];
        }
        let formats = request.printer_file.iter().flat_map(|file| &file.formats);
        let lists = formats.map(|format| {
            let data = format.fields.iter().filter(|field| field.content == FieldContent::Data);
            let fields = data.filter_map(|field| Some((field.name.as_deref()?, field.definition))).collect();
            FieldList { format: &format.name, fields }
        });
        lists.filter(|list| !list.fields.is_empty()).collect()
    }

    /// The candidate for rows of so many cells. A lone one is taken as it is, and each row is held to it later.
    pub fn for_width(request: &TableRequest<'a>, width: usize) -> Result<FieldList<'a>, Error> {
        let mut lists = FieldList::candidates(request);
        if lists.len() > 1 {
            lists.retain(|list| list.fields.len() == width);
        }
        let (code, fault) = match &lists[..] {
            [_] => return Ok(lists.remove(0)),
            [] => (Code::InvalidInput, "no record format has that many fields".to_owned()),
            all => (Code::Ambiguous, in_words(all.iter().map(|list| list.format), "and") + " have that many fields"),
        };
        let words = format!("the rows have {width} cells, and {fault}: name the columns with ");
        Err(Error::Refused(Message::new(code, words).then_option(OptionName::COLUMNS)))
    }

    /// Whether each cell of a row could be a value of its field.
    pub fn suits(&self, row: &Row) -> bool {
        self.fields.iter().zip(row.texts()).all(|((_, field), text)| text.is_empty() || is_value_of(field, text))
    }

    /// Whether a row has a number, a date or a time where one belongs, as a header has not.
    pub fn has_typed_value(&self, row: &Row) -> bool {
        let mut cells = self.fields.iter().zip(row.texts());
        cells.any(|((_, field), text)| ValueType::of(field.data_type) != ValueType::Text && is_value_of(field, text))
    }

    /// Whether a row has words throughout, even where numbers or dates belong.
    pub fn is_headed_by(&self, row: &Row) -> bool {
        let has_typed_field = self.fields.iter().any(|(_, field)| ValueType::of(field.data_type) != ValueType::Text);
        has_typed_field
            && row.len() == self.fields.len()
            && row.texts().all(|text| text.contains(char::is_alphabetic))
            && !self.has_typed_value(row)
    }
}

/// Whether a text could be a value of a field.
pub(crate) fn is_value_of(field: &FieldDefinition, text: &str) -> bool {
    match ValueType::of(field.data_type) {
        ValueType::Number => SpelledNumber::of(text)
            .is_some_and(|number| number.fits(DecimalMark::Point) || number.fits(DecimalMark::Comma)),
        ValueType::Date | ValueType::Timestamp => date::is_no_date(text) || date::SpelledDate::expected(text).is_some(),
        ValueType::Time => text == "-" || date::clock_time(text).is_some(),
        ValueType::Text | ValueType::Truth => text.chars().count() <= field.length,
    }
}

/// What an export with headings, and not names, may call a field: its COLHDG or its TEXT.
fn labels(field: &DatabaseField) -> impl Iterator<Item = String> {
    [field.headings.join(" ")].into_iter().chain(field.text.clone()).filter(|label| !loose_name(label).is_empty())
}

/// The [`loose_name`] of all that a header may call a field.
pub(crate) fn loose_names(field: &DatabaseField) -> impl Iterator<Item = String> {
    [field.name.clone()].into_iter().chain(field.alias.clone()).chain(labels(field)).map(|name| loose_name(&name))
}

/// The column of each field of a physical file: the one with its name, or else one with its heading.
pub(crate) fn columns_of_fields(columns: &Columns, layout: &DatabaseFormat) -> Result<Vec<Option<usize>>, Error> {
    let by_name = layout.fields.iter().map(|field| columns.find_any([&field.name].into_iter().chain(&field.alias)));
    let mut found: Vec<Option<usize>> = by_name.collect::<Result<_, _>>()?;
    let mut is_taken = vec![false; columns.all.len()];
    found.iter().flatten().for_each(|&column| is_taken[column] = true);
    // Fields may share a heading. They then take its columns in order, as an export writes them.
    for (field, found) in layout.fields.iter().zip(&mut found).filter(|(_, found)| found.is_none()) {
        let mut headed = labels(field).filter_map(|label| columns.loosely.get(&loose_name(&label))).flatten();
        *found = headed.find(|&&column| !is_taken[column]).copied();
        found.iter().for_each(|&column| is_taken[column] = true);
    }
    Ok(found)
}
