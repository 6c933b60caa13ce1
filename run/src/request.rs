//! What a user asks for, from the check of its options to a run that is ready for its input.

use std::num::NonZeroU64;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use greenbar_dds::{Attributes, DatabaseFile, PrinterFile};
use greenbar_engine::LayoutSettings;
use greenbar_message::{Code, Message, OptionName};
use greenbar_render::{Format, FormatInfo};
use greenbar_report::ReportPlan;
use greenbar_rows::TableOptions;
use jiff::tz::TimeZone;

use crate::{DocumentSettings, Error, JobTime, OptionShape, PreparedRun, RunOptions, Task, TypedOptions};

/// A task with options that have been checked, alone and against one another.
#[derive(Clone, Debug)]
pub struct RunRequest {
    task: Task,
    options: RunOptions,
    /// About CL commands for other files, and options that mean nothing to the task.
    warnings: Vec<Message>,
}

/// What a front knows of a run and no option says.
pub struct Surroundings<'a> {
    /// The printer file, for a task that has one.
    pub printer_file: Option<Arc<PrinterFile>>,
    /// The zone of the job's clock.
    pub zone: &'a TimeZone,
    /// The document's format if the option `to` is not given.
    pub default_format: Format,
    /// The document's title if there is neither a printer file nor a database file to take it from.
    pub default_title: &'a str,
}

/// Finds the files that options name: in the file system for the command, and among the resources for the service.
pub trait Finder {
    /// The front's own error.
    type Error: From<Error>;

    /// What messages call a report plan, and its bytes.
    fn plan(&self, name: &Path) -> Result<(String, Arc<[u8]>), Self::Error>;

    /// A physical or logical file, compiled.
    fn database_file(&self, name: &Path, attributes: &Attributes) -> Result<DatabaseFile, Self::Error>;
}

impl RunRequest {
    /// Reads and checks the options. Nothing is opened yet. `file` is the name of the printer file or, failing that, of
    /// the output that is converted: only the CL commands for that file apply.
    ///
    /// # Errors
    /// A value is wrong, or an option does not suit the task.
    pub fn new(task: Task, typed: &TypedOptions, file: Option<&str>) -> Result<RunRequest, Error> {
        let (options, mut warnings) = typed.read_for(file)?;
        if task == Task::List && options.plan.is_some() {
            let message = Message::about(Code::InvalidOption, OptionName::PLAN);
            return Err(Error::Usage(message.then(" needs a printer file")));
        }
        if task == Task::Convert && options.split_by.is_some() {
            return Err(needs_fields(OptionName::SPLIT_BY));
        }
        warnings.extend(unused_options(task, typed));
        Ok(RunRequest { task, options, warnings })
    }

    /// The options.
    pub fn options(&self) -> &RunOptions {
        &self.options
    }

    /// The files that options name. With none, [`RunRequest::prepare`] asks nothing of its finder.
    pub fn named_files(&self) -> impl Iterator<Item = &Path> {
        [&self.options.layout, &self.options.view, &self.options.plan].into_iter().flatten().map(AsRef::as_ref)
    }

    /// The folders that hold those files, for a front that takes them from the file system. What one of them refers to
    /// may lie beside any other.
    pub fn folders_of_named_files(&self) -> impl Iterator<Item = PathBuf> {
        self.named_files().filter_map(folder_of)
    }

    /// The attributes to compile a printer file again with, if it cannot serve this run as it was compiled.
    pub fn attributes_to_recompile(&self, file: &PrinterFile) -> Option<Attributes> {
        // Edit words are read with the currency symbol, so another symbol makes another file.
        let symbol = self.options.attrs.get("CURSYM")?;
        if file.attributes.get("CURSYM").as_ref() == Some(&symbol) {
            return None;
        }
        format!("CURSYM({symbol})").parse().ok()
    }

    /// Reads the files that options name, and settles what each option means for this printer file.
    ///
    /// # Errors
    /// One of those files cannot be found or has a fault.
    pub fn prepare<F: Finder>(&self, surroundings: Surroundings<'_>, finder: &F) -> Result<PreparedRun, F::Error> {
        let Surroundings { printer_file, zone, default_format, default_title } = surroundings;
        let settings = self.layout_settings(zone, finder)?;
        let plan = self.options.plan.as_deref().map(|name| read_plan(name, finder)).transpose()?;

        let database_file = settings.table.view.as_ref().or(settings.table.layout.as_ref());
        let title = match (&printer_file, database_file) {
            (Some(file), _) => &file.name,
            (None, Some(file)) => &file.name,
            (None, None) => default_title,
        };
        let mut document = DocumentSettings::of_pages(&self.options, default_format, title);
        // A format that has no bookmarks only warns of the option, as it does for any input.
        let has_bookmarks = FormatInfo::of(document.format()).options.contains(&OptionName::BOOKMARK);
        if self.task == Task::Convert && self.options.bookmark.is_some() && has_bookmarks {
            return Err(needs_fields(OptionName::BOOKMARK).into());
        }
        let own_attributes = printer_file.as_ref().map(|file| file.attributes.clone()).unwrap_or_default();
        document.apply_attributes(&own_attributes, &self.options.attrs);
        Ok(PreparedRun { task: self.task, printer_file, plan, settings, document, warnings: self.warnings.clone() })
    }

    /// What the options ask of the layout.
    fn layout_settings<F: Finder>(&self, zone: &TimeZone, finder: &F) -> Result<LayoutSettings, F::Error> {
        // Every option is named, so that the compiler points here when there is a new one.
        let RunOptions {
            attrs,
            now,
            from,
            encoding,
            record_length,
            text_order,
            on_overflow,
            truncate,
            mut keep,
            layout,
            view,
            decimal_mark,
            date_order,
            delimiter,
            string_delimiter,
            string_escape,
            null_value,
            no_header,
            columns,
            sheet,
            header_row,
            keep_blanks,
            split_by,
            bookmark,
            // `prepare` reads the plan, and the rest are for `DocumentSettings::of_pages`.
            plan: _,
            to: _,
            pages: _,
            paper: _,
            stationery: _,
            pdf_a: _,
            pdf_engine: _,
            format: _,
            resolution: _,
            printer_data: _,
        } = self.options.clone();

        // The output can be divided or marked by a field that does not print, so such a field must be kept too.
        for needed in split_by.iter().chain(&bookmark) {
            if !keep.iter().any(|kept| kept.eq_ignore_ascii_case(needed)) {
                keep.push(needed.clone());
            }
        }
        let compile = |name: &Path| finder.database_file(name, &attrs).map(Arc::new);
        let table = TableOptions {
            layout: layout.as_deref().map(compile).transpose()?,
            view: view.as_deref().map(compile).transpose()?,
            decimal_mark,
            date_order,
            delimiter,
            string_delimiter,
            string_escape,
            null_value,
            no_header,
            columns,
            sheet,
            header_row: header_row.map(NonZeroU64::get),
            keep_blanks,
        };
        Ok(LayoutSettings {
            attributes: attrs,
            now: now.unwrap_or_else(JobTime::now).on_clock(zone),
            on_overflow,
            keep,
            truncate,
            from,
            encoding,
            record_length,
            text_order,
            table,
            split_by,
        })
    }
}

fn needs_fields(option: OptionName) -> Error {
    let message = Message::about(Code::InvalidOption, option);
    Error::Usage(message.then(": splitting and bookmarks need fields, and output that is already laid out has none"))
}

/// A warning for each option that is set and means nothing to the task. The command has no flag for such an option, but
/// HTTP and the library take every option for every task.
fn unused_options(task: Task, typed: &TypedOptions) -> Vec<Message> {
    let reason = match task {
        Task::Convert => "output that is already laid out has no formats or fields",
        Task::Print => "a record stream says what to write",
        Task::Report | Task::List => "a report decides what to write",
    };
    let unused = typed.joined().filter(|(option, value)| {
        let is_off = value.is_empty() || (option.shape == OptionShape::Switch && value == "false");
        !is_off && !option.tasks.contains(&task)
    });
    let cause = format!(" has no effect: {reason}");
    unused.map(|(option, _)| Message::about(Code::NoEffect, option.option_name()).then(&cause)).collect()
}

/// The folder that holds a file, or would hold it, if that folder exists.
pub fn folder_of(path: &Path) -> Option<PathBuf> {
    Some(Path::new(".").join(path.parent()?)).filter(|folder| folder.is_dir())
}

fn read_plan<F: Finder>(name: &Path, finder: &F) -> Result<ReportPlan, F::Error> {
    let (shown_name, bytes) = finder.plan(name)?;
    let refusal = |error: greenbar_input::Error| Error::Refused(error.message().prefixed(format!("{shown_name}: ")));
    Ok(ReportPlan::parse(&bytes).map_err(refusal)?)
}
