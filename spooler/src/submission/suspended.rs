//! An open file between two calls: all that any node needs in order to go on with it.

use std::io::Read;

use greenbar_engine::Printer;
use greenbar_message::{Message, OptionName};
use greenbar_run::{LayoutSummary, Task, TypedOptions};
use serde::Serialize;
use utoipa::ToSchema;

use super::ServiceRun;
use crate::content::Upload;
use crate::library::{CompilerInputs, SearchList};
use crate::store::{SqlRow, Transaction, json, sql};
use crate::stored::{StoredOpenFileSetting, StoredPosition};
use crate::word_enum::stored_word;
use crate::{Caller, Error, Name, Result, Role, SpooledFile, Spooler, SpoolerSettings, Work};

/// The memory that the page in progress may take for each byte of its stored state.
const STATE_BYTES_A_BYTE: u64 = 16;

/// Where the paper stands after a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[schema(as = Position)]
pub struct OpenFilePosition {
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
struct OpenFileSetting {
    /// The run's options. `now` is always among them, so that every call prints the same date and time.
    options: TypedOptions,
    printer_file: CompilerInputs,
    libraries: Vec<Name>,
    /// The role that its owner opened it with, whose rights to resources hold whoever closes it.
    role: Role,
}

impl From<OpenFileSetting> for StoredOpenFileSetting {
    fn from(working: OpenFileSetting) -> Self {
        let OpenFileSetting { options, printer_file, libraries, role } = working;
        let options = options.iter().map(|(name, value)| (name.as_str().into(), value.to_string_lossy().into()));
        Self {
            options: options.collect(),
            printer_file: printer_file.into(),
            libraries: libraries.into_iter().map(String::from).collect(),
            role: role.to_string(),
        }
    }
}

impl TryFrom<StoredOpenFileSetting> for OpenFileSetting {
    type Error = Error;

    fn try_from(stored: StoredOpenFileSetting) -> Result<Self> {
        let StoredOpenFileSetting { options: pairs, printer_file, libraries, role } = stored;
        let mut options = TypedOptions::default();
        pairs.into_iter().for_each(|(name, value)| options.add(OptionName::new(name), value));
        Ok(Self {
            options,
            printer_file: printer_file.try_into()?,
            libraries: libraries.into_iter().map(Name::from_stored).collect(),
            role: stored_word(&role)?,
        })
    }
}

/// A row of `open_files`.
pub(super) struct SuspendedFile {
    /// How many calls have changed it. A call is stored only if no other has been since it began.
    calls: u64,
    pub(super) position: OpenFilePosition,
    setting: OpenFileSetting,
    /// The engine's state, with the page in progress. None once the file is closed.
    state: Option<Vec<u8>>,
}

impl SuspendedFile {
    /// Begins a file with its first records, if any, and gives its page and the warnings so far. Blocks.
    pub(super) fn open(run: &ServiceRun, input: impl Read, upload: &mut Upload) -> Result<(Self, LayoutSummary)> {
        let (Some(stored), Task::Print) = (&run.stored, run.prepared.task()) else {
            return Err(Error::Refused("open=true needs a printer_file, and takes no plan, layout or view".to_owned()));
        };
        let mut options = run.options.clone();
        options.replace(OptionName::NOW, run.prepared.settings().now.to_string());
        let setting = OpenFileSetting {
            options,
            printer_file: stored.inputs.clone(),
            libraries: run.library.libraries.clone(),
            role: run.library.caller.role,
        };
        let mut suspended =
            Self { calls: 0, position: OpenFilePosition { page: 1, line: 1, overflow: false }, setting, state: None };
        let printer = run.checked(Printer::open(&stored.file, run.prepared.settings(), &run.library))?;
        let page = Some(printer.page_summary());
        let mut warnings = run.prepared.warnings().to_vec();
        warnings.extend(suspended.feed_printer(run, printer, input, upload, false)?);
        Ok((suspended, LayoutSummary { pages: upload.last_page, page, warnings }))
    }

    /// Goes on with more records, and gives the warnings so far. Blocks.
    pub(super) fn resume(
        &mut self,
        run: &ServiceRun,
        input: impl Read,
        upload: &mut Upload,
        close: bool,
    ) -> Result<Vec<Message>> {
        let (Some(file), Some(state)) = (run.prepared.printer_file(), &self.state) else {
            return Err(Error::Conflict("the file is closed".to_owned()));
        };
        let mut memory = run.work().empty_grant();
        memory.cover_blocking(STATE_BYTES_A_BYTE * state.len() as u64)?;
        let printer = run.checked(Printer::resume(file, run.prepared.settings(), &run.library, state))?;
        self.feed_printer(run, printer, input, upload, close)
    }

    fn feed_printer(
        &mut self,
        run: &ServiceRun,
        mut printer: Printer,
        input: impl Read,
        upload: &mut Upload,
        close: bool,
    ) -> Result<Vec<Message>> {
        run.gauged(input, upload, |input, sink| printer.feed(input, sink))?;
        let position = printer.position();
        self.position =
            OpenFilePosition { page: position.page, line: position.line.into(), overflow: position.overflow };
        if close {
            self.state = None;
            return Ok(run.checked(printer.close(upload))?.warnings);
        }
        self.state = Some(run.checked(printer.suspend())?);
        Ok(printer.warnings().to_vec())
    }

    /// The run that the file was opened with, whatever has become of its printer file since.
    pub(super) async fn run(&self, spooler: &Spooler, owner: &Name, work: &Work) -> Result<ServiceRun> {
        let OpenFileSetting { options, printer_file, libraries, role } = self.setting.clone();
        let file = printer_file.compiled(spooler).await?.file.clone();
        let caller = Caller::new(owner.clone(), role);
        let library = SearchList::new(spooler, &caller, libraries, work);
        spooler.submissions().prepare_with_file(file, library, options).await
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
            let owner = &file.owner;
            let limit = settings.max_open_files;
            return Err(Error::Limit(format!("{owner} has reached the limit of {limit} open files; close one first")));
        }
        self.setting.printer_file.hold(transaction, &file.hidden.content).await?;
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stored::{from_json, released, to_json};

    fn read(json: &str) -> OpenFileSetting {
        from_json::<StoredOpenFileSetting>(json).unwrap().try_into().unwrap()
    }

    #[test]
    fn a_released_setting_keeps_every_option_through_the_present_version() {
        let released = read(released::values("open_files.setting")[0]);
        let setting = read(&to_json(&StoredOpenFileSetting::from(released)).unwrap());
        assert_eq!((setting.printer_file.name.as_str(), setting.role), ("LIST", Role::Admin));

        // The release was given these parameters.
        let mut typed = TypedOptions::default();
        let query = "attrs=CPI(15)&attrs=LPI(8)&now=2026-12-21T09:30:00&on_overflow=HEADING&keep=MAIL&keep=ITEM\
            &truncate=true&from=csv&encoding=1252&record_length=80&decimal_mark=comma&date_order=dmy&delimiter=tab\
            &sheet=North&header_row=1&keep_blanks=true";
        for (name, value) in query.split('&').filter_map(|pair| pair.split_once('=')) {
            typed.add(OptionName::new(name), value);
        }
        assert_eq!(format!("{:?}", setting.options.read().unwrap()), format!("{:?}", typed.read().unwrap()));
    }
}
