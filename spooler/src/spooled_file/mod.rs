//! Spooled files: what is known of each, and its row in the store.

mod change;
mod clear_queue;
mod damage;
mod lost_queue;
mod page_summary;
mod select;
#[cfg(test)]
mod tests;
mod transition;

use greenbar_engine::PageSummary;
use greenbar_message::Message;
use jiff::Timestamp;
use serde::{Serialize, Serializer};
use utoipa::ToSchema;

pub use self::change::Change;
pub use self::select::{Count, FileFilter, FileOrder, SortKey, SpooledFiles};
pub use self::transition::Status;
pub(crate) use self::transition::{FileAction, transition};
use crate::store::{
    Damage, FileTally, NewEvent, Query, QueryExecutor, RowReader, SqlRow, Topic, Transaction, json, sql,
};
use crate::stored::{StoredPageSummary, StoredWarnings};
use crate::word_enum::word_enum;
use crate::{Caller, Error, Id, Name, Queue, Result};

/// The form type of ordinary paper.
pub(crate) const STANDARD_FORM: &str = "*STD";

word_enum! {
    /// When a writer may take a file: IBM's SCHEDULE.
    pub enum Schedule {
        /// As soon as it is opened.
        Immediate = "immed",
        /// Once it is closed.
        FileEnd = "fileend",
        /// Once its job has ended.
        JobEnd = "jobend",
    }
}

word_enum! {
    /// What a file holds.
    pub enum DataStream {
        /// Pages, which can be rendered in any format.
        Pages = "pages",
        /// PCL, kept as it came.
        Pcl = "pcl",
        /// A PDF, kept as it came.
        Pdf = "pdf",
    }
}

/// A spooled file.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct SpooledFile {
    /// Its id.
    pub id: Id,
    /// SPLFNAME, or the name of its printer file.
    pub name: Name,
    /// The user who submitted it.
    pub owner: Name,
    /// The output queue that it is on.
    pub queue: Name,
    /// Where it stands.
    pub status: Status,
    /// Why it has that status.
    pub reason: String,
    /// Whether a program is still writing it. A held file may be open.
    pub open: bool,
    /// 1 prints first, and 9 last.
    pub priority: u8,
    /// The id of its job, if it has one.
    pub job_id: Option<Id>,
    /// The name of its job.
    pub job: Option<Name>,
    /// Its number within its job, from 1.
    pub number: u32,
    /// What it holds.
    pub data_stream: DataStream,
    /// Its finished pages; 0 for PCL or PDF that is kept as it came.
    pub pages: u64,
    /// The size of its stored content.
    pub bytes: u64,
    /// How many copies are wanted.
    pub copies: u8,
    /// How many are still to print, the one in progress included.
    pub copies_left: u8,
    /// The first page that a writer prints.
    pub first_page: u64,
    /// The last page that a writer prints; null for the end.
    pub last_page: Option<u64>,
    /// The page at which the next copy starts, if that is not `first_page`.
    pub restart_page: Option<u64>,
    /// The last page of the current copy that a writer is known to have sent.
    pub pages_sent: u64,
    /// The writer that has it.
    pub writer: Option<Name>,
    /// The paper that it needs.
    pub form_type: String,
    /// Separator pages before each copy.
    pub file_separators: u8,
    /// When a writer may take it.
    pub schedule: Schedule,
    /// Whether it is kept after printing.
    pub save: bool,
    /// A short tag to select by: USRDTA.
    pub user_data: String,
    /// Free text for routing: USRDFNDTA.
    pub user_defined_data: String,
    /// The printer file that made it, as `LIBRARY/NAME`.
    pub printer_file: Option<String>,
    /// The attributes that it was made with, in CL syntax.
    pub attributes: String,
    /// The page in effect: `lines`, `columns`, `lpi`, `cpi`, `overflow_line` and `ccsid`. Null if it is not known.
    #[schema(value_type = Option<Object>)]
    pub page_summary: Option<PageSummary>,
    /// What went less than perfectly in laying it out.
    #[serde(serialize_with = "serialize_warnings")]
    #[schema(value_type = Vec<String>)]
    pub warnings: Vec<Message>,
    /// When it was opened.
    #[schema(value_type = String, format = DateTime)]
    pub created_at: Timestamp,
    /// When it last changed.
    #[schema(value_type = String, format = DateTime)]
    pub changed_at: Timestamp,
    /// When it will be deleted, unless it is open or printing.
    #[schema(value_type = Option<String>, format = DateTime)]
    pub expires_at: Option<Timestamp>,
    #[serde(skip)]
    pub(crate) hidden: HiddenFields,
}

fn serialize_warnings<S: Serializer>(warnings: &[Message], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(warnings.iter().map(Message::to_string))
}

/// The fields of a file that no reply shows.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct HiddenFields {
    /// The key of its chunks.
    pub(crate) content: String,
    /// Its place among the files of its priority: twice a time, plus one if it waits for its job's end.
    pub(crate) place: i64,
    /// The file itself was held, and releasing its job does not release it.
    pub(crate) own_hold: bool,
    pub(crate) job_held: bool,
    pub(crate) job_running: bool,
    /// What its row adds to the totals, as that was last read or stored.
    tally: Option<FileTally>,
    damage: Option<Box<Damage>>,
    /// It is damaged, and its row does not yet say that it is held.
    must_be_set_aside: bool,
}

/// Whether saving a file moves it to the place that its queue's sequence gives a new file.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum QueuePlace {
    Keep,
    Renew,
}

/// SQL for the place behind the files of one band that have the queue `$1` and the priority `$8`. The bound passes over
/// a damaged place.
macro_rules! place_behind {
    ($band:literal) => {
        concat!(
            "COALESCE((SELECT CAST(MAX(place) AS BIGINT) + 1 FROM spooled_files AS ahead WHERE ahead.queue = $1
             AND ahead.band = ",
            $band,
            " AND ahead.priority = $8 AND ahead.place < 1000000000000000), 0)"
        )
    };
}

/// SQL for the place of a new file. `$1` is its queue, `$2` its job's id and `$3` its schedule. On a queue that is in
/// order of jobs, `$otherwise` is the time that counts for a file with no job. On any other, the file goes behind those
/// that are waiting even if the clock has been set back since they came.
macro_rules! new_place {
    ($otherwise:literal) => {
        concat!(
            "CASE WHEN (SELECT sequence FROM queues WHERE name = $1) = 'fifo' THEN {greatest}({now} * 2, ",
            place_behind!("0"),
            ", ",
            place_behind!("1"),
            ", ",
            place_behind!("2"),
            ") ELSE COALESCE((SELECT jobs.created_at FROM jobs WHERE jobs.id = $2), ",
            $otherwise,
            ") * 2 + CASE WHEN $3 = 'jobend' THEN 1 ELSE 0 END END"
        )
    };
}

impl SpooledFile {
    /// A ready, empty file with IBM's defaults, which is not stored yet.
    pub(crate) fn new(name: Name, owner: Name, queue: Name) -> Self {
        Self {
            id: Id(0),
            name,
            owner,
            queue,
            status: Status::Ready,
            reason: "waiting for a writer".to_owned(),
            open: false,
            priority: 5,
            job_id: None,
            job: None,
            number: 1,
            data_stream: DataStream::Pages,
            pages: 0,
            bytes: 0,
            copies: 1,
            copies_left: 1,
            first_page: 1,
            last_page: None,
            restart_page: None,
            pages_sent: 0,
            writer: None,
            form_type: STANDARD_FORM.to_owned(),
            file_separators: 0,
            schedule: Schedule::FileEnd,
            save: false,
            user_data: String::new(),
            user_defined_data: String::new(),
            printer_file: None,
            attributes: String::new(),
            page_summary: None,
            warnings: Vec::new(),
            created_at: Timestamp::UNIX_EPOCH,
            changed_at: Timestamp::UNIX_EPOCH,
            expires_at: None,
            hidden: HiddenFields::default(),
        }
    }

    /// Reads a row of `SELECT * FROM spooled_files`. A file whose row is damaged reads as held.
    pub(crate) fn from_row(row: &SqlRow) -> Self {
        let mut reader = RowReader::new(row);
        let mut file = Self {
            id: reader.get_or("id", Id(0)),
            name: reader.name("name"),
            owner: reader.name("owner"),
            queue: reader.name("queue"),
            status: reader.get_or("status", Status::Held),
            reason: reader.text("reason"),
            open: reader.get("open"),
            priority: reader.get_or("priority", 9),
            job_id: reader.get("job_id"),
            job: reader.get("job"),
            number: reader.get("number"),
            data_stream: reader.get_or("data_stream", DataStream::Pages),
            pages: reader.get("pages"),
            bytes: reader.get("bytes"),
            copies: reader.get("copies"),
            copies_left: reader.get("copies_left"),
            first_page: reader.get("first_page"),
            last_page: reader.get("last_page"),
            restart_page: reader.get("restart_page"),
            pages_sent: reader.get("pages_sent"),
            writer: reader.get("writer"),
            form_type: reader.text("form_type"),
            file_separators: reader.get("file_separators"),
            schedule: reader.get_or("schedule", Schedule::FileEnd),
            save: reader.get("save"),
            user_data: reader.text("user_data"),
            user_defined_data: reader.text("user_defined_data"),
            printer_file: reader.get("printer_file"),
            attributes: reader.text("attributes"),
            page_summary: reader.json_if_present::<StoredPageSummary, _>("page_summary").flatten(),
            warnings: reader.json::<StoredWarnings, _>("warnings").unwrap_or_default(),
            created_at: reader.get("created_at"),
            changed_at: reader.get("changed_at"),
            expires_at: reader.get("expires_at"),
            hidden: HiddenFields {
                content: reader.text("content"),
                place: reader.get("place"),
                own_hold: reader.get("own_hold"),
                job_held: reader.get("job_held"),
                job_running: reader.get("job_running"),
                ..HiddenFields::default()
            },
        };
        file.page_summary = file.page_summary.or_else(|| file.page_of_attributes());
        file.hidden.tally = Some(file.tally());
        let band: u8 = reader.get("band");
        // A status that cannot be read says nothing of which band is right.
        reader.require("band", band == file.status.band() || row.get::<Status>("status").is_err());
        reader.require("priority", (1..=9).contains(&file.priority));
        // One bit turns a null into 0, with which a writer would send nothing and count the file as printed.
        reader.require("last_page", file.last_page != Some(0));
        if let Some(damage) = reader.finish(|| format!("spooled file {}", file.id)) {
            file.hold_for(damage);
        }
        file
    }

    /// Reads a file, whoever asks.
    pub(crate) async fn load(executor: impl Into<QueryExecutor<'_>>, id: Id) -> Result<Self> {
        let row = sql("SELECT * FROM spooled_files WHERE id = $1").bind(&id).optional(executor).await?;
        Ok(Self::from_row(&row.ok_or_else(|| missing(id))?))
    }

    /// Reads a file in order to change it. Nobody else can until the transaction ends.
    pub(crate) async fn lock(transaction: &mut Transaction, id: Id) -> Result<Self> {
        let row = sql("SELECT * FROM spooled_files WHERE id = $1 {for_update}").bind(&id).optional(transaction).await?;
        Ok(Self::from_row(&row.ok_or_else(|| missing(id))?))
    }

    /// Reads the file's queue, and denies that the file exists if the caller may not see it.
    pub(crate) async fn queue_for(&self, executor: impl Into<QueryExecutor<'_>>, caller: &Caller) -> Result<Queue> {
        let queue = Queue::load_or_stand_in(executor, &self.queue).await?;
        if self.owner == caller.user || caller.sees_others_on(&queue) { Ok(queue) } else { Err(missing(self.id)) }
    }

    /// Stores a new file, and gives it its id, place and times.
    pub(crate) async fn insert(&mut self, transaction: &mut Transaction) -> Result<()> {
        let insert = sql(concat!(
            "INSERT INTO spooled_files (queue, job_id, schedule, status, reason, open, band, priority, own_hold, job_held,
                 job_running, pages, bytes, copies, copies_left, first_page, last_page, restart_page, pages_sent, writer,
                 form_type, file_separators, save, user_data, user_defined_data, warnings, expires_at, name, owner, job,
                 number, content, data_stream, printer_file, attributes, page_summary, created_at, changed_at, place)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19, $20, $21, $22,
                 $23, $24, $25, $26, $27, $28, $29, $30, $31, $32, $33, $34, $35, $36, {now}, {now}, ",
            new_place!("{now}"),
            ") RETURNING id, place, created_at"
        ));
        let insert = self.bind_changeable(insert).bind(&self.name).bind(&self.owner).bind(&self.job).bind(&self.number);
        let insert = insert.bind(&self.hidden.content).bind(&self.data_stream).bind(&self.printer_file);
        let insert = insert.bind(&self.attributes).bind(json(&StoredPageSummary::from(self.page_summary)));
        let row = insert.one(&mut *transaction).await?;
        self.id = row.get("id")?;
        self.hidden.place = row.get("place")?;
        self.created_at = row.get("created_at")?;
        self.changed_at = self.created_at;
        self.count(transaction);
        Ok(())
    }

    /// Stores everything that can change in a locked file, but for its queue: naming that would have the foreign key
    /// refuse every change to a file whose queue is lost. Only [`transition`] changes its status.
    pub(crate) async fn update(&mut self, transaction: &mut Transaction, place: QueuePlace) -> Result<()> {
        // This would store the stand-ins of a damaged file as if they were its values.
        self.require_sound()?;
        let update = sql(concat!(
            "UPDATE spooled_files SET schedule = $3, status = $4, reason = $5, open = $6, band = $7,
                 priority = $8, own_hold = $9, job_held = $10, job_running = $11, pages = $12, bytes = $13, copies = $14,
                 copies_left = $15, first_page = $16, last_page = $17, restart_page = $18, pages_sent = $19, writer = $20,
                 form_type = $21, file_separators = $22, save = $23, user_data = $24, user_defined_data = $25,
                 warnings = $26, expires_at = $27, changed_at = {now}, place = COALESCE($29, ",
            new_place!("spooled_files.created_at"),
            ") WHERE id = $28 RETURNING place, changed_at"
        ));
        let kept = (place == QueuePlace::Keep).then_some(self.hidden.place);
        let row = self.bind_changeable(update).bind(&self.id).bind(&kept).one(&mut *transaction).await?;
        self.hidden.place = row.get("place")?;
        self.changed_at = row.get("changed_at")?;
        self.count(transaction);
        Ok(())
    }

    /// What the file adds to the totals, as it is now.
    fn tally(&self) -> FileTally {
        FileTally::new(&self.queue, &self.owner, self.status.as_str(), self.pages)
    }

    /// Brings the totals into line with a row that has just been stored.
    fn count(&mut self, transaction: &mut Transaction) {
        let tally = Some(self.tally());
        transaction.tally.replace(self.hidden.tally.as_ref(), tally.as_ref());
        self.hidden.tally = tally;
    }

    /// Binds `$1` to `$27`.
    fn bind_changeable(&self, query: Query) -> Query {
        let HiddenFields { own_hold, job_held, job_running, .. } = &self.hidden;
        let query = query.bind(&self.queue).bind(&self.job_id).bind(&self.schedule).bind(&self.status);
        let query = query.bind(&self.reason).bind(&self.open).bind(&self.status.band()).bind(&self.priority);
        let query = query.bind(own_hold).bind(job_held).bind(job_running).bind(&self.pages).bind(&self.bytes);
        let query = query.bind(&self.copies).bind(&self.copies_left).bind(&self.first_page).bind(&self.last_page);
        let query = query.bind(&self.restart_page).bind(&self.pages_sent).bind(&self.writer).bind(&self.form_type);
        let query = query.bind(&self.file_separators).bind(&self.save).bind(&self.user_data);
        query.bind(&self.user_defined_data).bind(json(&StoredWarnings::from(&self.warnings[..]))).bind(&self.expires_at)
    }
}

impl NewEvent {
    /// An entry in a file's history, with the file's present status and reason.
    pub(crate) fn about(file: &SpooledFile, action: &'static str, user: &str) -> Self {
        Self {
            owner: Some(file.owner.clone()),
            queue: Some(file.queue.clone()),
            spooled_file: Some(file.id),
            status: Some(file.status.as_str()),
            detail: file.reason.clone(),
            ..Self::new(Topic::SpooledFile, action, user, &file.name)
        }
    }
}

pub(crate) fn missing(id: Id) -> Error {
    Error::NotFound(format!("spooled file {id}"))
}
