//! A logical file's view of a table: its fields, its select and omit rules, and its keys.

use std::cmp::Ordering;
use std::collections::HashMap;

use greenbar_ccsid::CodePage;
use greenbar_dds::{
    Comparison, DataType, DatabaseField, DatabaseFile, DatabaseFormat, DatabaseKind, FieldDefinition, FieldOrigin,
    FieldTest, Operand, Relation, fold_name,
};
use greenbar_input::limits::RECORD_BYTES;
use greenbar_input::{Error, InputUnit};
use greenbar_message::Code;

use crate::field_order::columns_of_fields;
use crate::limits::long_row;
use crate::{
    CellKind, ColumnReader, Row, RowSorter, RowSource, Table, TableBuilder, ValueType, binary, number, push_key,
};

/// The one record format of a physical file or a simple logical file.
pub fn only_format(file: &DatabaseFile) -> Result<&DatabaseFormat, Error> {
    let what = match &file.formats[..] {
        _ if file.kind == DatabaseKind::Join => "is a join logical file",
        [format] if format.based_on.len() > 1 => "is a logical file over several physical files",
        [format] => return Ok(format),
        _ => "is a multiple-format logical file",
    };
    Err(Error::refused(
        Code::InvalidDefinition,
        format!(
            "{} {what}, and a report reads one physical file: copy the rows that it selects to one file or to CSV",
            file.name
        ),
    ))
}

/// A table as `view` sees it. With no view, its columns only take the physical file's types and headings.
pub(crate) struct ViewedRows<'f> {
    pub table: Table,
    pub physical: &'f DatabaseFormat,
    pub view: Option<&'f DatabaseFormat>,
}

impl RowSource for ViewedRows<'_> {
    fn read_into(self, builder: &mut TableBuilder<'_>) -> Result<(), Error> {
        let ViewedRows { table, physical, view } = self;
        let format = view.unwrap_or(physical);
        let mut readers: Vec<Option<ColumnReader>> = Vec::new();
        let columns = columns_of_fields(&table.columns, physical)?;
        for (field, &column) in physical.fields.iter().zip(&columns) {
            let wanted = ValueType::of(field.definition.data_type);
            let reader =
                column.map(|column| table.columns.reader(column, wanted, Some(&field.definition), builder.warnings));
            readers.push(reader.transpose()?.map(|reader| reader.printing_in(&field.definition)));
        }
        let mut mapper = ViewMapper {
            physical,
            format,
            physical_indexes: indexes(physical),
            indexes: indexes(format),
            code_page: table.columns.code_page.unwrap_or(CodePage::us()),
            unit: table.columns.unit,
            base: Row::default(),
            viewed: Row::default(),
        };

        builder.columns.unit = table.columns.unit;
        for field in &format.fields {
            let index = builder.add_column(&field.name, Some(field))?;
            let first_source = match &field.origin {
                FieldOrigin::Field(name) | FieldOrigin::Substring { field: name, .. } => Some(name),
                FieldOrigin::Concatenation(names) => names.first(),
            };
            let source = first_source.and_then(|name| columns[physical.field_index(name)?]);
            builder.columns.all[index].is_ebcdic = source.and_then(|column| table.columns.all[column].is_ebcdic);
        }
        let mut sorter = RowSorter::default();
        let mut plain = String::new();
        table.rows.for_each(|row| {
            mapper.base.start(row.number);
            for reader in &readers {
                match reader {
                    Some(reader) if row.kind(reader.column).is_fault() => {
                        mapper.base.push(row.kind(reader.column), row.text(reader.column))
                    }
                    Some(reader) => {
                        reader.read(&row, &mut plain, builder.warnings)?;
                        mapper.base.push(CellKind::Value(reader.wanted), &plain);
                    }
                    None => mapper.base.push(CellKind::Fault, "the data has no column of that name"),
                }
            }
            mapper.map()?;
            match view {
                None => builder.push(&mapper.viewed),
                Some(_) if mapper.selects()? => sorter.push(&mapper.key()?, &mapper.viewed),
                Some(_) => Ok(()),
            }
        })?;
        sorter.finish(|row| builder.push(&row))
    }
}

/// The index of each field by its name and alias. Of two with the same name, the first is taken.
fn indexes(format: &DatabaseFormat) -> HashMap<&str, usize> {
    let fields = format.fields.iter().enumerate().rev();
    fields
        .flat_map(|(index, field)| field.alias.iter().chain([&field.name]).map(move |name| (&**name, index)))
        .collect()
}

/// One record, as the physical file has it and as the view does.
struct ViewMapper<'f> {
    physical: &'f DatabaseFormat,
    format: &'f DatabaseFormat,
    physical_indexes: HashMap<&'f str, usize>,
    indexes: HashMap<&'f str, usize>,
    /// Text is compared in EBCDIC, where letters come before digits.
    code_page: &'static CodePage,
    unit: InputUnit,
    base: Row,
    viewed: Row,
}

impl ViewMapper<'_> {
    fn map(&mut self) -> Result<(), Error> {
        self.viewed.start(self.base.number);
        for field in &self.format.fields {
            // A view can repeat a cell any number of times, so the row can pass its limit here.
            self.viewed.check()?;
            let text = match &field.origin {
                FieldOrigin::Field(name) => {
                    let index = self.physical_index(name)?;
                    let is_numeric = |field: &DatabaseField| field.definition.data_type.is_numeric();
                    if self.base.kind(index).is_fault() || is_numeric(field) == is_numeric(&self.physical.fields[index])
                    {
                        self.viewed.push(self.base.kind(index), self.base.text(index));
                        continue;
                    }
                    self.image(name)?
                }
                FieldOrigin::Concatenation(names) => names.iter().try_fold(String::new(), |text, name| {
                    if text.len() > RECORD_BYTES {
                        Err(long_row(self.base.number, ""))
                    } else {
                        Ok(text + &self.image(name)?)
                    }
                })?,
                FieldOrigin::Substring { field: name, start } => {
                    self.image(name)?.chars().skip(*start).take(field.definition.length).collect()
                }
            };
            self.push_image(&field.definition, &text);
        }
        Ok(())
    }

    fn physical_index(&self, name: &str) -> Result<usize, Error> {
        self.physical_indexes.get(&*fold_name(name)).copied().ok_or_else(|| {
            Error::refused(
                Code::InvalidDefinition,
                format!("the view uses the field {name}, which {} does not have", self.physical.name),
            )
        })
    }

    /// A physical field as characters of its full length, a number being zoned.
    fn image(&self, name: &str) -> Result<String, Error> {
        let index = self.physical_index(name)?;
        let field = &self.physical.fields[index];
        let text = self.checked(&self.base, index, name)?;
        let FieldDefinition { data_type, length, decimals, .. } = field.definition;
        if !data_type.is_numeric() {
            return Ok(if field.varying { text.to_owned() } else { format!("{text:length$}") });
        }
        let (whole, fraction) =
            text.trim_start_matches(['-', '0']).split_once('.').unwrap_or((text.trim_start_matches('-'), ""));
        let mut digits = format!("{whole:0>width$}{fraction:0<decimals$.decimals$}", width = length - decimals);
        // A zoned number has its sign in the zone of its last digit.
        if let Some(last) = digits.pop() {
            let zone = if text.starts_with('-') { 0xD0 } else { 0xF0 };
            digits.push(CodePage::us().character(zone | (last as u8 & 0xF)));
        }
        Ok(digits)
    }

    fn push_image(&mut self, definition: &FieldDefinition, image: &str) {
        if !definition.data_type.is_numeric() {
            return self.viewed.push(CellKind::TEXT, image.trim_end());
        }
        // Only the last part of a concatenation keeps its sign.
        let mut bytes: Vec<u8> =
            image.chars().map(|character| CodePage::us().byte(character).unwrap_or_default()).collect();
        bytes.iter_mut().rev().skip(1).filter(|byte| **byte >> 4 == 0xD).for_each(|byte| *byte |= 0xF0);
        let zoned = FieldDefinition { data_type: DataType::Zoned, ..*definition };
        let mut plain = String::new();
        match binary::decode(&zoned, &bytes, CodePage::us().into(), &mut plain) {
            Ok(()) => self.viewed.push(CellKind::Value(ValueType::Number), &plain),
            Err(fault) => self.viewed.push(fault.kind, &fault.words),
        }
    }

    fn checked<'r>(&self, row: &'r Row, index: usize, name: &str) -> Result<&'r str, Error> {
        match row.kind(index) {
            kind @ (CellKind::Fault | CellKind::EncodingFault) => {
                Err(Error::in_record(row.number, Some(name), kind.fault(row.text(index))).counted_in(self.unit))
            }
            CellKind::Value(_) => Ok(row.text(index)),
        }
    }

    /// The definition and value of a field of the view, or else of the physical file.
    fn value(&self, name: &str) -> Result<(&FieldDefinition, &str), Error> {
        let (format, row, index) = match self.indexes.get(&*fold_name(name)) {
            Some(&index) => (self.format, &self.viewed, index),
            None => (self.physical, &self.base, self.physical_index(name)?),
        };
        Ok((&format.fields[index].definition, self.checked(row, index, name)?))
    }

    fn selects(&self) -> Result<bool, Error> {
        'rules: for rule in self.format.rules.iter() {
            for test in &rule.tests {
                if !self.passes(test)? {
                    continue 'rules;
                }
            }
            return Ok(rule.select);
        }
        // A record that no rule matches gets the opposite of the last rule, as on IBM i.
        Ok(self.format.rules.last().is_none_or(|last| !last.select))
    }

    fn passes(&self, test: &FieldTest) -> Result<bool, Error> {
        let compare = |operand| self.compare(&test.field, operand);
        Ok(match &test.comparison {
            Comparison::Range(low, high) => compare(low)?.is_ge() && compare(high)?.is_le(),
            Comparison::Values(values) => {
                values.iter().map(compare).collect::<Result<Vec<_>, _>>()?.contains(&Ordering::Equal)
            }
            Comparison::Compare(relation, operand) => {
                let ordering = compare(operand)?;
                match relation {
                    Relation::Equal => ordering.is_eq(),
                    Relation::NotEqual => ordering.is_ne(),
                    Relation::Less => ordering.is_lt(),
                    Relation::AtMost => ordering.is_le(),
                    Relation::Greater => ordering.is_gt(),
                    Relation::AtLeast => ordering.is_ge(),
                }
            }
        })
    }

    fn compare(&self, name: &str, operand: &Operand) -> Result<Ordering, Error> {
        let (definition, value) = self.value(name)?;
        let mut other = String::new();
        let is_understood = match (operand, ValueType::of(definition.data_type)) {
            (Operand::Null, _) => {
                return Err(Error::refused(
                    Code::InvalidDefinition,
                    format!("the view compares {name} with *NULL, which a copy of its records lacks"),
                ));
            }
            (Operand::Field(field), _) => {
                other.push_str(self.value(field)?.1);
                true
            }
            (Operand::Bytes(bytes), _) => binary::decode(definition, bytes, self.code_page.into(), &mut other).is_ok(),
            (Operand::Text(text) | Operand::Number(text), ValueType::Number) => number::write_plain(text, &mut other),
            (Operand::Text(text) | Operand::Number(text), ValueType::Text) => {
                other.push_str(text.trim_end());
                true
            }
            (Operand::Text(text) | Operand::Number(text), _) => {
                binary::moment(definition.data_type, text, &mut other).is_some()
            }
        };
        if !is_understood {
            return Err(Error::refused(
                Code::InvalidDefinition,
                format!("the view compares {name} with a value that is not of its type"),
            ));
        }
        let [one, other] = [value, &other].map(|value| {
            let mut key = Vec::new();
            self.push_key(&mut key, definition, value, false);
            key
        });
        Ok(one.cmp(&other))
    }

    fn key(&self) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        for key in &self.format.keys {
            let (definition, value) = self.value(&self.format.fields[key.field].name)?;
            let is_absolute = key.absolute && definition.data_type.is_numeric();
            self.push_key(
                &mut bytes,
                definition,
                if is_absolute { value.trim_start_matches('-') } else { value },
                key.descending,
            );
        }
        Ok(bytes)
    }

    fn push_key(&self, key: &mut Vec<u8>, definition: &FieldDefinition, value: &str, descending: bool) {
        let kind = ValueType::of(definition.data_type);
        if kind != ValueType::Text || definition.data_type == DataType::Hexadecimal || definition.is_unicode() {
            return push_key(key, kind, value.as_bytes(), descending);
        }
        let mut bytes = Vec::new();
        if self.code_page.encode(value, &mut bytes).is_err() {
            // Text with a character that the code page lacks sorts after all text that is the same up to there.
            bytes.push(0xFF);
            bytes.extend(value.bytes());
        }
        push_key(key, kind, &bytes, descending);
    }
}
