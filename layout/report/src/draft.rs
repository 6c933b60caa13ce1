//! A first plan, written from a printer file and its data for a person to correct.

use std::collections::BTreeSet;
use std::io::Read;

use greenbar_dds::{Field, FieldLocation, Library, PrinterFile, RecordFormat};
use greenbar_engine::LayoutSettings;
use greenbar_input::{Error, Warnings};
use greenbar_message::Message;
use greenbar_rows::{ValueType, loose_name};

use crate::roles::{FormatRoles, column_of, data_fields, names};
use crate::source;

/// Pieces of the names that counts usually have.
const COUNT_WORDS: [&str; 5] = ["CNT", "COUNT", "NBR", "NUM", "RECS"];

/// A plan that was guessed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DraftPlan {
    /// Its TOML, in which comments mark the guesses and what is left to do.
    pub text: String,
    /// What was odd about the data.
    pub warnings: Vec<Message>,
}

/// Writes a first plan from the record formats of a printer file and the columns of its data.
///
/// # Errors
/// The data cannot be read as a table.
pub fn draft_plan(
    file: &PrinterFile,
    settings: &LayoutSettings,
    library: &dyn Library,
    mut input: impl Read,
) -> Result<DraftPlan, Error> {
    let mut warnings = Warnings::default();
    let table = source::load(file, None, settings, library, &mut input, &mut warnings)?;
    let mut writer =
        DraftWriter { roles: FormatRoles::of(file, &table.columns)?, lines: Vec::new(), guessed: Vec::new() };
    writer.write();
    Ok(DraftPlan { text: writer.lines.join("\n") + "\n", warnings: warnings.into_messages() })
}

/// A level of control break, as far as the formats show it.
struct GuessedGroup<'a> {
    key: &'a Field,
    before: Option<&'a RecordFormat>,
    after: Option<&'a RecordFormat>,
}

struct DraftWriter<'a> {
    roles: FormatRoles<'a>,
    lines: Vec<String>,
    /// Fields with no column of their own name, and the column that each seems to mean.
    guessed: Vec<(&'a Field, usize)>,
}

fn name(field: &Field) -> &str {
    field.name.as_deref().unwrap_or_default()
}

fn string(text: &str) -> String {
    // A JSON string is also a TOML string, except that TOML needs the delete character escaped.
    serde_json::Value::from(text).to_string().replace('\u{7F}', "\\u007F")
}

fn list(items: &[String]) -> String {
    format!("[{}]", items.iter().map(|item| string(item)).collect::<Vec<_>>().join(", "))
}

/// A field's name as a TOML key, in which `#`, `@` and `$` need quotes.
fn key(field: &Field) -> String {
    let is_bare = name(field).bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if is_bare { name(field).to_owned() } else { string(name(field)) }
}

/// The position just after a field's last digit, which a total shares with the detail above it.
fn right_edge(field: &Field) -> Option<usize> {
    match field.location {
        FieldLocation::Grid { position, .. } => Some(usize::from(position) + field.width),
        _ => None,
    }
}

impl<'a> DraftWriter<'a> {
    fn line(&mut self, line: impl Into<String>) {
        self.lines.push(line.into().replace(char::is_control, " "));
    }

    fn write(&mut self) {
        self.guess_columns();
        let (groups, last) = self.groups();
        self.line(format!("# A first plan for {}. Check each guess against the report.", self.roles.file.name));
        self.line(format!("# The columns are: {}", self.roles.columns.listed()));
        self.formats(&groups, &last);
        let keys: Vec<String> = groups.iter().map(|group| name(group.key).to_owned()).collect();
        self.line(if keys.is_empty() {
            "# sort = [\"COLUMN\", \"-DESCENDING\"]".to_owned()
        } else {
            format!("sort = {}", list(&keys))
        });
        self.line("# where = \"COLUMN <> 0\"");
        self.fields(&groups);
        self.indicators();
        for group in &groups {
            self.line("");
            self.line("[[break]]");
            self.line(format!("on = [{}]", string(name(group.key))));
            for (part, format) in [("before", group.before), ("after", group.after)] {
                format.into_iter().for_each(|format| self.line(format!("{part} = {}", string(&format.name))));
            }
            let is_in_heading = self.roles.heading.iter().any(|format| format.field_index(name(group.key)).is_some());
            self.line(format!("new_page = {is_in_heading}"));
            self.totals("break", group.after.as_slice(), &groups);
        }
        if !last.is_empty() {
            self.line("");
            self.line("[final]");
            self.line(format!("write = {}", list(&names(&last))));
            self.totals("final", &last, &[]);
        }
    }

    /// Guesses a column for each field that has none, if exactly one free column is like the field's name or TEXT.
    fn guess_columns(&mut self) {
        let FormatRoles { file, columns, detail, .. } = self.roles;
        let all_fields = || file.formats.iter().flat_map(data_fields);
        let mut free: BTreeSet<usize> = (0..columns.all.len()).collect();
        all_fields().filter_map(|field| column_of(field, columns)).for_each(|column| _ = free.remove(&column));
        let formats = [&[detail], self.roles.group_headings.as_slice()].concat().into_iter();
        let names: Vec<String> = columns.all.iter().map(|column| loose_name(&column.name)).collect();
        for field in formats.flat_map(data_fields).filter(|field| column_of(field, columns).is_none()) {
            let own = loose_name(name(field));
            let text = field.text.as_deref().map(loose_name).filter(|text| !text.is_empty());
            let is_like = |column: &&usize| {
                let other = &names[**column];
                let mut letters = other.chars();
                // CSTNAM is short for `customer name`, since its letters occur there in order.
                let is_short_for = own.len() > 2 && own.chars().all(|wanted| letters.any(|letter| letter == wanted));
                is_short_for || text.as_ref() == Some(other)
            };
            let is_new = self.guessed.iter().all(|(earlier, _)| earlier.name != field.name);
            if let (&[&column], true) = (&free.iter().filter(is_like).take(2).collect::<Vec<_>>()[..], is_new) {
                self.guessed.push((field, column));
                free.remove(&column);
            }
        }
    }

    fn column(&self, field: &Field) -> Option<usize> {
        let guessed = || self.guessed.iter().find(|(own, _)| own.name == field.name).map(|(_, column)| *column);
        column_of(field, self.roles.columns).or_else(guessed)
    }

    /// Whether a field of a total format adds up the detail field of its name. A whole number of the same size is
    /// more likely a key.
    fn is_summed(&self, total: &Field) -> bool {
        let same = data_fields(self.roles.detail).find(|field| field.name == total.name);
        let is_amount =
            |same: &Field| total.definition.decimals > 0 || total.definition.length > same.definition.length;
        total.definition.data_type.is_numeric() && same.is_some_and(is_amount)
    }

    /// The breaks from the outermost, and the formats that end the report.
    fn groups(&self) -> (Vec<GuessedGroup<'a>>, Vec<&'a RecordFormat>) {
        let FormatRoles { heading, group_headings, detail, totals, closing, .. } = &self.roles;
        let keys = |format: &'a RecordFormat| {
            data_fields(format).filter(|field| self.column(field).is_some() && field.definition.decimals == 0)
        };
        let own_key = |format: &'a RecordFormat| keys(format).find(|field| !self.is_summed(field));
        let mut groups: Vec<GuessedGroup<'a>> = Vec::new();
        for (format, is_group) in
            heading.iter().map(|format| (format, false)).chain(group_headings.iter().map(|format| (format, true)))
        {
            let key = keys(format).find(|field| groups.iter().all(|group| group.key.name != field.name));
            groups.extend(key.map(|key| GuessedGroup { key, before: is_group.then_some(format), after: None }));
        }
        let is_final = |format: &&&'a RecordFormat| own_key(format).is_none();
        let mut last: Vec<&RecordFormat> = totals.last().filter(is_final).copied().into_iter().collect();
        // From the outermost total, each goes to the group whose key it prints, or else to the next one that has none.
        for &format in totals[..totals.len() - last.len()].iter().rev() {
            let prints = |group: &GuessedGroup<'_>| format.field_index(name(group.key)).is_some();
            let free = |group: &GuessedGroup<'_>| group.after.is_none();
            let by_key = groups.iter().rposition(|group| free(group) && prints(group));
            match (by_key, own_key(format), groups.iter().position(free)) {
                (Some(index), ..) | (None, None, Some(index)) => groups[index].after = Some(format),
                (None, key, _) => {
                    let unused = || keys(detail).find(|field| groups.iter().all(|group| group.key.name != field.name));
                    let key = key.or_else(unused);
                    groups.extend(key.map(|key| GuessedGroup { key, before: None, after: Some(format) }));
                }
            }
        }
        last.extend(closing);
        (groups, last)
    }

    fn formats(&mut self, groups: &[GuessedGroup<'a>], last: &[&RecordFormat]) {
        let FormatRoles { file, heading, detail, footing, rival, .. } = &self.roles;
        let mut written = [heading.as_slice(), &[detail], footing, last].concat();
        written.extend(groups.iter().flat_map(|group| group.before.into_iter().chain(group.after)));
        let unwritten: Vec<_> =
            file.formats.iter().filter(|format| written.iter().all(|own| own.name != format.name)).collect();
        let lines = [
            (!unwritten.is_empty()).then(|| format!("# Not written yet: {}", names(&unwritten).join(", "))),
            Some(format!("heading = {}", list(&names(heading)))),
            rival.map(|rival| format!("# {} suits the columns as well as {} does.", rival.name, detail.name)),
            Some(format!("detail = {}", string(&detail.name))),
            (!footing.is_empty()).then(|| format!("footing = {}", list(&names(footing)))),
        ];
        lines.into_iter().flatten().for_each(|line| self.line(line));
    }

    fn fields(&mut self, groups: &[GuessedGroup<'a>]) {
        self.line("");
        self.line("[fields]");
        for (field, column) in self.guessed.clone() {
            self.line(format!("{} = {}  # a guess", key(field), string(&self.roles.columns.all[column].name)));
        }
        let mut formats = [self.roles.heading.as_slice(), &[self.roles.detail]].concat();
        formats.extend(groups.iter().filter_map(|group| group.before));
        let mut said = BTreeSet::new();
        for field in formats.into_iter().flat_map(data_fields) {
            if self.column(field).is_none() && said.insert(name(field)) {
                self.line(format!("# {} = \"a column or an expression\"  # {}", key(field), field.definition));
            }
        }
    }

    fn indicators(&mut self) {
        let file = self.roles.file;
        let tested: BTreeSet<u8> = file.formats.iter().flat_map(|format| format.indicators.iter().copied()).collect();
        if !tested.is_empty() {
            self.line("");
            self.line("[indicators]");
        }
        for number in tested {
            let text =
                file.indicator_texts.iter().find(|(own, _)| *own == number).map(|(_, text)| format!("  # {text}"));
            self.line(format!("# {number} = \"a condition\"{}", text.unwrap_or_default()));
        }
    }

    fn totals(&mut self, table: &str, formats: &[&'a RecordFormat], groups: &[GuessedGroup<'a>]) {
        let is_key = |field: &Field| groups.iter().any(|group| group.key.name == field.name);
        let fields = formats.iter().flat_map(|format| data_fields(format));
        let mut said = BTreeSet::new();
        for field in fields.filter(|field| field.definition.data_type.is_numeric() && !is_key(field)) {
            if said.is_empty() {
                self.line(format!("[{table}.totals]"));
            }
            if said.insert(name(field)) {
                self.line(match self.total(field) {
                    Some(total) => format!("{} = {}  # a guess", key(field), string(&total)),
                    None => format!("# {} = \"sum(COLUMN)\"", key(field)),
                });
            }
        }
    }

    /// A total adds up the detail field of its own name, or the one that it prints under, or the only one like it.
    fn total(&self, total: &Field) -> Option<String> {
        let holds_numbers = |column: usize| self.roles.columns.all[column].natural_type() == ValueType::Number;
        let is_amount =
            |field: &&Field| field.definition.data_type.is_numeric() && self.column(field).is_some_and(holds_numbers);
        let amounts = || data_fields(self.roles.detail).filter(is_amount);
        let alike: Vec<&Field> =
            amounts().filter(|field| field.definition.decimals == total.definition.decimals).collect();
        let above = |field: &&Field| {
            right_edge(field).zip(right_edge(total)).is_some_and(|(one, other)| one.abs_diff(other) <= 2)
        };
        let summed = match amounts().find(|field| field.name == total.name) {
            None if total.definition.decimals == 0 && COUNT_WORDS.iter().any(|word| name(total).contains(word)) => {
                return Some("count()".to_owned());
            }
            None => alike.iter().copied().find(above).or(alike.first().copied().filter(|_| alike.len() == 1))?,
            Some(same) => Some(same).filter(|_| self.is_summed(total))?,
        };
        Some(format!("{}({})", if name(total).contains("AVG") { "avg" } else { "sum" }, name(summed)))
    }
}
