//! Stored printer files.

use std::sync::Arc;

use greenbar_dds::{Diagnostic, Reference, Severity};
use greenbar_engine::PageSummary;
use jiff::Timestamp;
use serde::Serialize;
use utoipa::ToSchema;

use super::compiled::ReferencedObject;
use super::{Compiled, CompilerInputs, Draft, SearchList, Users};
use crate::access::require;
use crate::parameters::read_attributes_for;
use crate::store::{NewEvent, RowReader, Salvaged, SqlRow, blob, json, sql};
use crate::stored::{StoredPageSummary, StoredPrinterFileDefinition, StoredUsers};
use crate::{Caller, Error, List, Name, Paging, Result, Spooler, Topic, Work, WorkLength};

/// A printer file.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[schema(as = StoredPrinterFile)]
pub struct PrinterFileDetails {
    /// Its name.
    pub name: Name,
    /// Its library.
    pub library: Name,
    /// The attributes that it was stored with, in CL syntax.
    pub attributes: String,
    /// Its page, with no overrides: `lines`, `columns`, `lpi`, `cpi`, `overflow_line` and `ccsid`. Null if it cannot be compiled.
    #[schema(value_type = Option<Object>)]
    pub page_summary: Option<PageSummary>,
    /// The libraries in which the objects that it refers to are sought.
    pub libraries: Vec<Name>,
    /// The names of its record formats.
    pub formats: Vec<String>,
    /// The compiler's warnings.
    #[schema(value_type = Vec<Object>)]
    pub diagnostics: Vec<Diagnostic>,
    /// The resources that it was compiled with.
    pub references: Vec<PrinterFileReference>,
    /// Whether any of those has been replaced or deleted since. It still prints as it was compiled.
    pub out_of_date: bool,
    /// The only users who may use it, besides administrators. Null lets everyone.
    pub users: Option<Vec<Name>>,
    /// Who stored it.
    pub changed_by: Name,
    /// When they did.
    #[schema(value_type = String, format = DateTime)]
    pub changed_at: Timestamp,
}

/// A resource that a printer file was compiled with.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct PrinterFileReference {
    /// Its file name.
    pub name: String,
    /// Its library.
    pub library: Option<String>,
    /// Whether compiling now would read something else.
    pub changed: bool,
}

/// What a printer file was compiled from, and what the compiler said of it.
#[derive(Clone)]
pub(super) struct PrinterFileDefinition {
    pub inputs: CompilerInputs,
    pub formats: Vec<String>,
    pub diagnostics: Vec<Diagnostic>,
}

fn referenced(Reference { name, kind, object }: &Reference) -> ReferencedObject {
    let library = object.library.clone();
    let file_name = object.file_name.clone();
    ReferencedObject { name: name.clone(), kind: *kind, library, file_name, digest: blob::digest(&object.bytes) }
}

/// If the row no longer says who may, only administrators may.
fn may_use(caller: &Caller, row: &SqlRow) -> bool {
    let users: Option<Vec<Name>> = row.json::<StoredUsers>("users").map_or(Some(Vec::new()), Into::into);
    caller.is_among(users.as_deref())
}

/// What a row says of a printer file, with the objects that it was compiled with. Damage is among its diagnostics.
fn salvage(row: &SqlRow) -> Salvaged<(PrinterFileDetails, Vec<ReferencedObject>)> {
    let mut reader = RowReader::new(row);
    let mut details = PrinterFileDetails {
        name: reader.name("name"),
        library: reader.name("library"),
        attributes: String::new(),
        page_summary: reader.json_if_present::<StoredPageSummary, _>("page_summary").flatten(),
        libraries: Vec::new(),
        formats: Vec::new(),
        diagnostics: Vec::new(),
        references: Vec::new(),
        out_of_date: false,
        users: reader.json::<StoredUsers, _>("users").unwrap_or(Some(Vec::new())),
        changed_by: reader.name("changed_by"),
        changed_at: reader.get("changed_at"),
    };
    let mut objects = Vec::new();
    if let Some(definition) = reader.json::<StoredPrinterFileDefinition, PrinterFileDefinition>("definition") {
        details.attributes = definition.inputs.attributes.to_string();
        details.libraries = definition.inputs.libraries;
        details.formats = definition.formats;
        details.diagnostics = definition.diagnostics;
        objects = definition.inputs.references;
    }
    reader.text("version");
    let damage = reader.finish(|| holder(&details.library, &details.name));
    details.diagnostics.extend(damage.iter().map(|damage| Diagnostic {
        severity: Severity::Error,
        message: format!("its record in the store is damaged: {damage}"),
        hint: Some("store it again, with its users, or delete it".to_owned()),
        file: details.name.to_string(),
        line: 0,
        column: 0,
        end_column: 0,
        source: String::new(),
    }));
    Salvaged { value: (details, objects), damage }
}

/// Whether any of a row of `printer_files` cannot be read.
pub(crate) fn is_printer_file_damaged(row: &SqlRow) -> bool {
    salvage(row).damage.is_some()
}

fn definition(row: &SqlRow) -> Result<PrinterFileDefinition> {
    let definition = row.json::<StoredPrinterFileDefinition>("definition").and_then(TryInto::try_into);
    // This refusal names the printer file.
    definition.or_else(|error| salvage(row).whole().and(Err(error)))
}

fn holder(library: &Name, name: &Name) -> String {
    format!("printer file {library}/{name}")
}

fn missing(library: &Name, name: &Name) -> Error {
    Error::NotFound(format!("printer file {library}/{name}"))
}

fn event(caller: &Caller, library: &Name, name: &Name, action: &'static str) -> NewEvent {
    NewEvent::new(Topic::PrinterFile, action, &caller.user, &format!("{library}/{name}"))
}

/// What can be done with printer files in the libraries. [`Spooler::printer_files`] gives it.
#[derive(Clone, Copy)]
pub struct PrinterFiles<'a> {
    pub(super) spooler: &'a Spooler,
}

impl Spooler {
    /// The printer files in the libraries.
    pub fn printer_files(&self) -> PrinterFiles<'_> {
        PrinterFiles { spooler: self }
    }
}

impl PrinterFiles<'_> {
    /// Compiles and stores a printer file, and also says whether it is new. With an error, the old one stays.
    pub async fn put(
        self,
        caller: &Caller,
        draft: Draft,
        users: &Users,
        work: &Work,
    ) -> Result<(PrinterFileDetails, bool)> {
        caller.require_admin("store a printer file")?;
        let checked = self.check(caller, draft.clone(), work).await?;
        let Draft { library, name, source, encoding, attributes, .. } = draft;
        let compilation = checked.compilation;
        let libraries = checked.library.libraries;
        let Some(file) = compilation.file else { return Err(Error::Compile(compilation.diagnostics)) };
        let page_summary = StoredPageSummary::from(PageSummary::of_file(&file));
        let definition = PrinterFileDefinition {
            inputs: CompilerInputs {
                library: library.clone(),
                name: name.clone(),
                source: blob::digest(&source),
                encoding,
                attributes: read_attributes_for(&attributes, Some(name.as_str()))?.0,
                libraries,
                references: compilation.references.iter().map(referenced).collect(),
            },
            formats: file.formats.into_iter().map(|format| format.name).collect(),
            diagnostics: compilation.diagnostics,
        };
        let mut transaction = self.spooler.database().begin().await?;
        let upsert =
            sql("INSERT INTO printer_files (library, name, version, definition, users, changed_by, changed_at, page_summary)
             VALUES ($1, $2, $3, $4, COALESCE($5, 'null'), $6, {now}, $7)
             ON CONFLICT (name, library) DO UPDATE SET version = $3, definition = $4, page_summary = $7,
                 users = COALESCE($5, printer_files.users), changed_by = $6, changed_at = {now} RETURNING *");
        let stored = StoredPrinterFileDefinition::from(definition.clone());
        let upsert = upsert.bind(&library).bind(&name).bind(&definition.inputs.version()).bind(json(&stored));
        let row =
            upsert.bind(users.column()).bind(&caller.user).bind(json(&page_summary)).one(&mut transaction).await?;
        let holder = holder(&library, &name);
        // A printer file that existed held its old source.
        let is_new = blob::release(&mut transaction, &holder).await? == 0;
        blob::hold(&mut transaction, &holder, &definition.inputs.source, &name, &source).await?;
        blob::mend(&mut transaction, &definition.inputs.source, &source).await?;
        for (reference, referenced) in compilation.references.iter().zip(&definition.inputs.references) {
            blob::hold(&mut transaction, &holder, &referenced.digest, &name, &reference.object.bytes).await?;
        }
        transaction.emit(event(caller, &library, &name, if is_new { "created" } else { "changed" }));
        transaction.commit().await?;
        Ok((self.describe(caller, &row).await?, is_new))
    }

    /// The printer files that the caller may use, in one library or in all, by library and name.
    pub async fn list(
        self,
        caller: &Caller,
        library: Option<&Name>,
        paging: &Paging,
    ) -> Result<List<PrinterFileDetails>> {
        let select = sql("SELECT library, name, users FROM printer_files WHERE library = COALESCE($1, library)");
        let mut names: Vec<(Name, Name)> = Vec::new();
        for row in select.bind(&library.cloned()).all(self.spooler.database()).await? {
            if may_use(caller, &row) {
                names.push((
                    Name::from_stored(row.legible_text("library")),
                    Name::from_stored(row.legible_text("name")),
                ));
            }
        }
        let names = paging.select(names, Clone::clone)?;
        let mut items = Vec::new();
        for (library, name) in &names.items {
            match self.get(caller, library, name).await {
                // It was deleted after the names were read.
                Err(Error::NotFound(_)) => {}
                found => items.push(found?),
            }
        }
        Ok(List { items, next: names.next })
    }

    /// One printer file.
    pub async fn get(self, caller: &Caller, library: &Name, name: &Name) -> Result<PrinterFileDetails> {
        self.describe(caller, &self.row(caller, library, name).await?).await
    }

    /// A printer file's source and options, as they were given. Storing them again brings the file up to date.
    pub async fn source(self, caller: &Caller, library: &Name, name: &Name) -> Result<Draft> {
        definition(&self.row(caller, library, name).await?)?.inputs.draft(self.spooler).await
    }

    /// Deletes a printer file. The spooled files that it made, open ones included, are not affected.
    pub async fn delete(self, caller: &Caller, library: &Name, name: &Name) -> Result<()> {
        caller.require_admin("delete a printer file")?;
        let mut transaction = self.spooler.database().begin().await?;
        let delete = sql("DELETE FROM printer_files WHERE library = $1 AND name = $2").bind(library).bind(name);
        if delete.run(&mut transaction).await? == 0 {
            return Err(missing(library, name));
        }
        blob::release(&mut transaction, &holder(library, name)).await?;
        transaction.emit(event(caller, library, name, "deleted"));
        transaction.commit().await
    }

    /// The first printer file of this name in the libraries, ready for the caller to print with.
    pub(crate) async fn compiled(self, caller: &Caller, libraries: &[Name], name: &Name) -> Result<Arc<Compiled>> {
        let rows = sql("SELECT * FROM printer_files WHERE name = $1").bind(name).all(self.spooler.database()).await?;
        let is_in = |row: &SqlRow, library: &Name| row.get::<Name>("library").is_ok_and(|own| own == *library);
        let row =
            libraries.iter().find_map(|library| rows.iter().find(|row| is_in(row, library))).ok_or_else(|| {
                let libraries: Vec<&str> = libraries.iter().map(Name::as_str).collect();
                Error::NotFound(format!("printer file {name} in {}", libraries.join(" or ")))
            })?;
        require(may_use(caller, row), || format!("{} may not use printer file {name}", caller.user))?;
        match self.spooler.shared.compiled.get(&row.legible_text("version")) {
            Some(compiled) => Ok(compiled),
            None => definition(row)?.inputs.compiled(self.spooler).await,
        }
    }

    async fn row(self, caller: &Caller, library: &Name, name: &Name) -> Result<SqlRow> {
        let select = sql("SELECT * FROM printer_files WHERE library = $1 AND name = $2").bind(library).bind(name);
        match select.optional(self.spooler.database()).await? {
            Some(row) if may_use(caller, &row) => Ok(row),
            _ => Err(missing(library, name)),
        }
    }

    async fn describe(self, caller: &Caller, row: &SqlRow) -> Result<PrinterFileDetails> {
        let Salvaged { value: (mut details, objects), damage } = salvage(row);
        // A file with no summary was stored by an older compiler, whose warnings may no longer hold. If it cannot be
        // compiled now, it can still be described.
        if details.page_summary.is_none()
            && damage.is_none()
            && let Ok(compiled) = definition(row)?.inputs.compiled(self.spooler).await
        {
            details.page_summary = PageSummary::of_file(&compiled.file);
            details.diagnostics.clone_from(&compiled.warnings);
        }
        let work = self.spooler.work(caller, WorkLength::Short);
        let list = SearchList::new(self.spooler, caller, details.libraries.clone(), &work);
        let mut references: Vec<PrinterFileReference> = Vec::new();
        for ReferencedObject { name, kind, library, file_name, digest } in objects {
            let changed = list.resolve(&name, kind).await?.is_none_or(|now| now.sha256 != digest);
            let reference = PrinterFileReference { name: file_name, library, changed };
            if !references.contains(&reference) {
                references.push(reference);
            }
        }
        Ok(PrinterFileDetails {
            out_of_date: references.iter().any(|reference| reference.changed),
            references,
            ..details
        })
    }
}
