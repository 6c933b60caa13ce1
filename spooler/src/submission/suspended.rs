//! An open file between two calls: all that any node needs in order to go on with it.

use std::io::Read;

use greenbar_engine::Printer;
use serde::Serialize;
use utoipa::ToSchema;

use super::PrintRun;
use crate::content::Upload;
use crate::library::{CompilerInputs, SearchList};
use crate::store::{SqlRow, Transaction, json, sql};
use crate::stored::{StoredOpenFileSetting, StoredPosition};
use crate::word_enum::stored_word;
use crate::{Caller, Error, Name, Result, Role, SpooledFile, Spooler, SpoolerSettings};

/// Where the paper stands after a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
pub struct Position {
    /// The current page, from 1.
    #[schema(required = false)]
    pub page: u64,
    /// The current line, from 1.
    #[schema(required = false)]
    pub line: u64,
    /// Whether the last write signalled overflow.
    #[schema(required = false)]
    pub overflow: bool,
}

/// What stays the same from open to close.
#[derive(Clone)]
struct Setting {
    job: greenbar_engine::LayoutSettings,
    inputs: CompilerInputs,
    libraries: Vec<Name>,
    /// The role that its owner opened it with, whose rights to resources hold whoever closes it.
    role: Role,
}

impl From<Setting> for StoredOpenFileSetting {
    fn from(working: Setting) -> Self {
        let Setting { job, inputs, libraries, role } = working;
        let libraries = libraries.into_iter().map(String::from).collect();
        Self { job, recipe: inputs.into(), libraries, role: role.to_string() }
    }
}

impl TryFrom<StoredOpenFileSetting> for Setting {
    type Error = Error;

    fn try_from(stored: StoredOpenFileSetting) -> Result<Self> {
        let StoredOpenFileSetting { job, recipe, libraries, role } = stored;
        let libraries = libraries.into_iter().map(Name::from_stored).collect();
        Ok(Self { job, inputs: recipe.try_into()?, libraries, role: stored_word(&role)? })
    }
}

/// A row of `open_files`.
pub(super) struct Suspended {
    /// How many calls have changed it. A call is stored only if no other has been since it began.
    calls: u64,
    pub(super) position: Position,
    setting: Setting,
    /// The engine's state, with the page in progress. None once the file is closed.
    state: Option<Vec<u8>>,
}

impl Suspended {
    /// Begins a file with its first records, if any, and gives the warnings so far. Blocks.
    pub(super) fn open(run: &PrintRun, input: impl Read, upload: &mut Upload) -> Result<(Self, Vec<String>)> {
        let (Some(stored), false) = (&run.stored, run.takes_rows()) else {
            return Err(Error::Refused("open=true needs a printer_file, and takes no plan, layout or view".to_owned()));
        };
        let (job, inputs, libraries) = (run.job.clone(), stored.inputs.clone(), run.library.libraries.clone());
        let setting = Setting { job, inputs, libraries, role: run.library.caller.role };
        let mut suspended =
            Self { calls: 0, position: Position { page: 1, line: 1, overflow: false }, setting, state: None };
        let printer = run.checked(Printer::open(&stored.file, &run.job, &run.library))?;
        let warnings = suspended.drive(run, printer, input, upload, false)?;
        Ok((suspended, warnings))
    }

    /// Goes on with more records, and gives the warnings so far. Blocks.
    pub(super) fn resume(
        &mut self,
        run: &PrintRun,
        input: impl Read,
        upload: &mut Upload,
        close: bool,
    ) -> Result<Vec<String>> {
        let (Some(file), Some(state)) = (&run.file, &self.state) else {
            return Err(Error::Conflict("the file is closed".to_owned()));
        };
        let printer = run.checked(Printer::resume(file, &run.job, &run.library, state))?;
        self.drive(run, printer, input, upload, close)
    }

    fn drive(
        &mut self,
        run: &PrintRun,
        mut printer: Printer,
        input: impl Read,
        upload: &mut Upload,
        close: bool,
    ) -> Result<Vec<String>> {
        run.gauged(input, upload, |input, sink| printer.feed(input, sink))?;
        let position = printer.position();
        self.position = Position { page: position.page, line: position.line.into(), overflow: position.overflow };
        if close {
            self.state = None;
            return Ok(run
                .checked(printer.close(upload))?
                .warnings
                .iter()
                .map(|warning| warning.for_command_line())
                .collect());
        }
        let warnings = printer.warnings().iter().map(|warning| warning.for_command_line()).collect();
        self.state = Some(printer.suspend()?);
        Ok(warnings)
    }

    /// The run that the file was opened with, whatever has become of its printer file since.
    pub(super) async fn print_run(&self, spooler: &Spooler, owner: &Name) -> Result<PrintRun> {
        let Setting { job, inputs, libraries, role } = self.setting.clone();
        let file = inputs.compiled(spooler).await?.file.clone();
        let library = SearchList::new(spooler, &Caller::new(owner.clone(), role), libraries);
        Ok(PrintRun::plain(spooler, job, Some(file), library))
    }

    pub(super) fn is_open(&self) -> bool {
        self.state.is_some()
    }

    pub(super) fn from_row(row: &SqlRow) -> Result<Self> {
        let position = row.json::<StoredPosition>("progress")?.into();
        let setting = row.json::<StoredOpenFileSetting>("setting")?.try_into()?;
        Ok(Self { calls: row.get("calls")?, position, setting, state: row.get("state")? })
    }

    /// Stores the state of a file that has just been inserted.
    pub(super) async fn insert(
        &self,
        transaction: &mut Transaction,
        file: &SpooledFile,
        settings: &SpoolerSettings,
    ) -> Result<()> {
        let count = sql("SELECT COUNT(*) AS files FROM spooled_files WHERE owner = $1 AND open = 1").bind(&file.owner);
        if count.one(&mut *transaction).await?.get::<u64>("files")? > settings.max_open_files {
            let (owner, limit) = (&file.owner, settings.max_open_files);
            return Err(Error::Limit(format!("{owner} has reached the limit of {limit} open files; close one first")));
        }
        self.setting.inputs.hold(transaction, &file.hidden.content).await?;
        let insert = sql("INSERT INTO open_files (spooled_file, calls, written_at, progress, setting, state)
             VALUES ($1, 0, {now}, $2, $3, $4)");
        let insert = insert.bind(&file.id).bind(json(&StoredPosition::from(self.position)));
        let insert = insert.bind(json(&StoredOpenFileSetting::from(self.setting.clone())));
        insert.bind(&self.state).run(transaction).await.map(drop)
    }

    /// Stores the state after a call. Gives false if another call has been stored since this one began.
    pub(super) async fn update(&self, transaction: &mut Transaction, file: &SpooledFile) -> Result<bool> {
        let update = sql("UPDATE open_files SET calls = calls + 1, progress = $3, state = $4,
             written_at = CASE WHEN $5 = 1 THEN {now} END WHERE spooled_file = $1 AND calls = $2");
        let update = update.bind(&file.id).bind(&self.calls).bind(json(&StoredPosition::from(self.position)));
        let update = update.bind(&self.state).bind(&self.is_open());
        Ok(update.run(transaction).await? == 1)
    }
}
