//! Reading a report's data, with the options and database files that the settings and the plan name.

use std::collections::HashSet;
use std::io::Read;
use std::sync::Arc;

use greenbar_dds::{
    DatabaseFile, DatabaseKind, Library, ObjectKind, ObjectName, PrinterFile, Severity, Source, compile_database,
};
use greenbar_engine::LayoutSettings;
use greenbar_input::{Error, Warnings, quoted};
use greenbar_message::Code;
use greenbar_rows::{RowFile, Table, TableOptions, TableRequest, loose_name, only_format};

use crate::ReportPlan;
use crate::plan::PlanInput;

/// Reads the rows once. Their header is the row that has most of the names in the printer file and the plan.
pub(crate) fn load(
    file: &PrinterFile,
    plan: Option<&ReportPlan>,
    settings: &LayoutSettings,
    library: &dyn Library,
    input: &mut dyn Read,
    warnings: &mut Warnings,
) -> Result<Table, Error> {
    let options = options(plan.map_or(&PlanInput::default(), |plan| &plan.input), settings, library)?;
    let mut names: HashSet<String> = plan.map(ReportPlan::names).unwrap_or_default();
    let fields = file.formats.iter().flat_map(|format| &format.fields);
    names.extend(
        fields
            .flat_map(|field| field.name.iter().chain(&field.alias))
            .chain(&settings.keep)
            .map(|name| loose_name(name)),
    );
    names.remove("");
    let rows = RowFile { input, stated: settings.stated_input(), given: &settings.table };
    Table::load(rows, TableRequest { options: &options, names, printer_file: Some(file), is_stream: false }, warnings)
}

/// The run's options, and the plan's where the run has none. A view brings the layout of its physical file.
pub(crate) fn options(
    input: &PlanInput,
    settings: &LayoutSettings,
    library: &dyn Library,
) -> Result<TableOptions, Error> {
    let given = settings.table.clone();
    let named = |own: Option<Arc<DatabaseFile>>, name: Option<&String>| match (own, name) {
        (None, Some(name)) => database_file(name, settings, library).map(Some),
        (own, _) => Ok(own),
    };
    let view = named(given.view, input.view.as_ref())?;
    let based_on = view.as_deref().map(only_format).transpose()?.and_then(|format| format.based_on.first());
    let is_physical = |file: &Arc<DatabaseFile>| file.kind == DatabaseKind::Physical;
    let layout = named(given.layout, input.layout.as_ref().or(based_on))?.or(view.clone().filter(is_physical));
    Ok(TableOptions {
        layout,
        view,
        decimal_mark: given.decimal_mark.or(input.decimal_mark),
        date_order: given.date_order.or(input.date_order),
        delimiter: given.delimiter.or(input.delimiter),
        string_delimiter: given.string_delimiter.or(input.string_delimiter),
        string_escape: given.string_escape.or(input.string_escape),
        null_value: given.null_value.or_else(|| input.null_value.clone()),
        no_header: given.no_header || input.no_header,
        columns: if given.columns.is_empty() { input.columns.clone() } else { given.columns },
        sheet: given.sheet.or_else(|| input.sheet.clone()),
        header_row: given.header_row.or(input.header_row),
        keep_blanks: given.keep_blanks || input.keep_blanks,
    })
}

fn database_file(name: &str, settings: &LayoutSettings, library: &dyn Library) -> Result<Arc<DatabaseFile>, Error> {
    let (own_library, own_name) = name.split_once('/').map_or((None, name), |(library, name)| (Some(library), name));
    let found = library.find(&ObjectName::new(own_library, own_name), ObjectKind::Database).map_err(Error::Input)?;
    let object = found.ok_or_else(|| {
        Error::refused(
            Code::Missing,
            format!("the database file {} was not found: {}", quoted(name), library.advice("its DDS")),
        )
    })?;
    let compilation = compile_database(Source::new(&object.file_name, &object.bytes), &settings.attributes, library);
    compilation.file.map(Arc::new).ok_or_else(|| {
        let error = compilation.diagnostics.iter().find(|diagnostic| diagnostic.severity == Severity::Error);
        let cause = error.map(|error| format!(": {}", error.message)).unwrap_or_default();
        Error::refused(Code::InvalidDefinition, format!("{} does not compile{cause}", object.file_name))
    })
}
