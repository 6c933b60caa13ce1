//! Output queues.

mod conversion;

use jiff::Timestamp;
use jiff::civil::Time;
use serde::{Deserialize, Deserializer, Serialize, de};
use utoipa::ToSchema;

use crate::access::require;
use crate::limits::{PAGE_LIMITS, TEXT_LENGTH, check_text};
use crate::store::{Damage, NewEvent, QueryExecutor, RowReader, Salvaged, SqlRow, Transaction, json, sql};
use crate::stored::StoredQueueDefinition;
use crate::word_enum::{find_word, word_enum};
use crate::{Caller, Error, List, Name, Paging, Result, Spooler, Topic};

/// The queue that exists from the start, and takes the files that name no other.
pub(crate) const DEFAULT_QUEUE: &str = "QPRINT";

word_enum! {
    /// The order of files of one priority: IBM's SEQ.
    pub enum Sequence {
        /// By when each became ready.
        Fifo = "fifo",
        /// By when each file's job began.
        JobNumber = "jobnbr",
    }
}

word_enum! {
    /// Who may read other people's files on a queue: IBM's DSPDTA.
    pub enum DisplayData {
        /// Whoever controls the queue.
        No = "no",
        /// Whoever may use the queue.
        Yes = "yes",
        /// Only administrators. Operators manage the files without seeing their pages.
        Owner = "owner",
    }
}

/// An output queue.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Queue {
    /// Its name.
    pub name: Name,
    /// A held queue takes files, and writers take none from it.
    pub held: bool,
    /// How it behaves.
    #[serde(flatten)]
    #[schema(inline)]
    pub definition: QueueDefinition,
    /// When it was made.
    #[schema(value_type = String, format = DateTime)]
    pub created_at: Timestamp,
    /// Why its definition is only a stand-in, if it is.
    #[serde(skip)]
    pub(crate) damage: Option<Damage>,
}

/// How a queue behaves. Every member may be left out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct QueueDefinition {
    /// What the queue is for.
    pub description: String,
    /// The order of files of one priority. It can change only while the queue is empty.
    #[serde(alias = "seq")]
    pub sequence: Sequence,
    /// Who may read other people's files.
    #[serde(alias = "dspdta")]
    pub display_data: DisplayData,
    /// Whether operators control the queue: IBM's OPRCTL.
    #[serde(alias = "oprctl", deserialize_with = "yes_or_no")]
    pub operator_control: bool,
    /// A user who controls the queue, whatever their role.
    pub owner: Option<Name>,
    /// The only users who may use the queue, besides those who control it. Null lets everyone.
    pub users: Option<Vec<Name>>,
    /// Separator pages before each job's output, 0 to 9: IBM's JOBSEP.
    #[serde(alias = "jobsep")]
    #[schema(maximum = 9)]
    pub job_separators: u8,
    /// Periods in which large files are deferred: IBM's MAXPAGES.
    #[schema(max_items = 5)]
    pub max_pages: Vec<PageLimit>,
    /// Whether senders' own printer commands (PCL files, SCS transparency) may reach a printer.
    pub allow_raw: bool,
}

/// A time of day in which files of more than some pages are deferred.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PageLimit {
    /// The most pages that a file may have and still print.
    pub pages: u64,
    /// When the period begins, in the service's time zone.
    #[schema(value_type = String, examples("08:00"))]
    pub from: Time,
    /// When it ends. If that is not after `from`, it ends on the next day.
    #[schema(value_type = String, examples("17:30"))]
    pub to: Time,
}

/// Reads a boolean, or IBM's `*YES` or `*NO`.
fn yes_or_no<'de, D: Deserializer<'de>>(deserializer: D) -> Result<bool, D::Error> {
    match serde_json::Value::deserialize(deserializer)? {
        serde_json::Value::String(text) => {
            find_word(&text, &["no", "yes"]).map(|index| index == 1).map_err(de::Error::custom)
        }
        other => bool::deserialize(other).map_err(de::Error::custom),
    }
}

impl Default for QueueDefinition {
    fn default() -> Self {
        Self {
            description: String::new(),
            sequence: Sequence::Fifo,
            display_data: DisplayData::No,
            operator_control: true,
            owner: None,
            users: None,
            job_separators: 0,
            max_pages: Vec::new(),
            allow_raw: false,
        }
    }
}

impl QueueDefinition {
    fn check(&self) -> Result<()> {
        check_text("description", &self.description, TEXT_LENGTH)?;
        if self.job_separators > 9 {
            return Err(Error::Refused("job_separators must be 0 to 9".to_owned()));
        }
        if self.max_pages.len() > PAGE_LIMITS {
            return Err(Error::Refused(format!("max_pages has more than the limit of {PAGE_LIMITS} periods")));
        }
        Ok(())
    }
}

impl Queue {
    /// Reads a row. A queue whose definition is damaged is closed until it is defined again.
    pub(crate) fn salvage(row: &SqlRow) -> Salvaged<Self> {
        let mut reader = RowReader::new(row);
        let name = reader.name("name");
        let held = reader.get_or("held", true);
        let created_at = reader.get("created_at");
        let sequence = reader.get_or("sequence", Sequence::Fifo);
        let definition = reader.json::<StoredQueueDefinition, _>("definition");
        let damage = reader.finish(|| format!("queue {name}"));
        let value = match definition {
            Some(definition) => Self { name, held, definition, created_at, damage: None },
            None => {
                let closed = Self::closed(name, "Its definition in the store is damaged; define it again", sequence);
                Self { created_at, damage: damage.clone(), ..closed }
            }
        };
        Salvaged { value, damage }
    }

    fn from_row(row: &SqlRow) -> Self {
        Self::salvage(row).value
    }

    /// A stand-in that prints nothing, and gives nobody but administrators any right.
    fn closed(name: Name, description: &str, sequence: Sequence) -> Self {
        let definition = QueueDefinition {
            description: description.to_owned(),
            sequence,
            display_data: DisplayData::Owner,
            operator_control: false,
            users: Some(Vec::new()),
            ..QueueDefinition::default()
        };
        Self { name, held: true, definition, created_at: Timestamp::UNIX_EPOCH, damage: None }
    }

    /// Reads the queue of a file or a writer. Damage to its name must not keep that from being shown or deleted.
    pub(crate) async fn load_or_stand_in(executor: impl Into<QueryExecutor<'_>>, name: &Name) -> Result<Self> {
        match Self::load(executor, name).await {
            Err(Error::NotFound(_)) => Ok(Self::closed(name.clone(), "It does not exist", Sequence::Fifo)),
            loaded => loaded,
        }
    }

    /// Reads a queue, whoever asks.
    pub(crate) async fn load(executor: impl Into<QueryExecutor<'_>>, name: &Name) -> Result<Self> {
        let row = sql("SELECT * FROM queues WHERE name = $1").bind(name).optional(executor).await?;
        Ok(Self::from_row(&row.ok_or_else(|| missing(name))?))
    }

    pub(crate) async fn load_all(executor: impl Into<QueryExecutor<'_>>) -> Result<Vec<Self>> {
        Ok(sql("SELECT * FROM queues").all(executor).await?.iter().map(Self::from_row).collect())
    }

    /// Reads the queue that a caller wants to put a file on.
    pub(crate) async fn load_to_add(
        executor: impl Into<QueryExecutor<'_>>,
        caller: &Caller,
        name: &Name,
    ) -> Result<Self> {
        let queue = Self::load(executor, name).await.map_err(|error| match error {
            Error::NotFound(queue) => Error::Refused(format!("{queue} does not exist")),
            other => other,
        })?;
        if let Some(damage) = &queue.damage {
            return Err(damage.error());
        }
        require(caller.may_use(&queue), || format!("{} may not put files on queue {name}", caller.user))?;
        Ok(queue)
    }

    async fn load_visible(executor: impl Into<QueryExecutor<'_>>, caller: &Caller, name: &Name) -> Result<Self> {
        Some(Self::load(executor, name).await?).filter(|queue| caller.may_use(queue)).ok_or_else(|| missing(name))
    }

    /// Keeps files from being added until the transaction ends, and says whether the queue has none.
    async fn lock_and_is_empty(transaction: &mut Transaction, name: &Name) -> Result<bool> {
        sql("SELECT name FROM queues WHERE name = $1 {for_update}").bind(name).all(&mut *transaction).await?;
        Ok(sql("SELECT id FROM spooled_files WHERE queue = $1 LIMIT 1").bind(name).all(transaction).await?.is_empty())
    }
}

fn missing(name: &Name) -> Error {
    Error::NotFound(format!("queue {name}"))
}

pub(crate) fn event(caller: &Caller, name: &Name, action: &'static str) -> NewEvent {
    NewEvent { queue: Some(name.clone()), ..NewEvent::new(Topic::Queue, action, &caller.user, name) }
}

/// What can be done with output queues. [`Spooler::queues`] gives it.
#[derive(Clone, Copy)]
pub struct Queues<'a> {
    pub(crate) spooler: &'a Spooler,
}

impl Spooler {
    /// The output queues.
    pub fn queues(&self) -> Queues<'_> {
        Queues { spooler: self }
    }
}

impl Queues<'_> {
    /// The queues that the caller may use, by name.
    pub async fn list(self, caller: &Caller, paging: &Paging) -> Result<List<Queue>> {
        let mut queues = Queue::load_all(self.spooler.database()).await?;
        queues.retain(|queue| caller.may_use(queue));
        paging.select(queues, |queue| queue.name.clone())
    }

    /// One queue.
    pub async fn get(self, caller: &Caller, name: &Name) -> Result<Queue> {
        let queue = Queue::load_visible(self.spooler.database(), caller, name).await?;
        // Whoever changes a queue starts from what this gives, and would overwrite what a newer Greenbar can read.
        match &queue.damage {
            Some(damage) if damage.is_from_newer_version() => Err(damage.error()),
            _ => Ok(queue),
        }
    }

    /// Makes a queue, or replaces its definition. Also says whether the queue is new.
    pub async fn put(self, caller: &Caller, name: &Name, definition: &QueueDefinition) -> Result<(Queue, bool)> {
        caller.require_admin("define a queue")?;
        definition.check()?;
        let mut transaction = self.spooler.database().begin().await?;
        // A new queue is first inserted empty, so that the lock and the update below serve new and old alike.
        let insert = sql("INSERT INTO queues (name, held, sequence, definition, created_at)
             VALUES ($1, 0, $2, '{}', {now}) ON CONFLICT DO NOTHING");
        let is_new = insert.bind(name).bind(&definition.sequence).run(&mut transaction).await? == 1;
        let is_empty = Queue::lock_and_is_empty(&mut transaction, name).await?;
        if !is_empty && Queue::load(&mut transaction, name).await?.definition.sequence != definition.sequence {
            return Err(Error::Conflict(format!("the sequence of queue {name} can change only while it is empty")));
        }
        let update = sql("UPDATE queues SET sequence = $2, definition = $3 WHERE name = $1 RETURNING *");
        let stored = StoredQueueDefinition::from(definition.clone());
        let row = update.bind(name).bind(&definition.sequence).bind(json(&stored)).one(&mut transaction).await?;
        transaction.emit(event(caller, name, if is_new { "created" } else { "changed" }));
        transaction.commit().await?;
        Ok((Queue::from_row(&row), is_new))
    }

    /// Deletes a queue that has no files and no writers.
    pub async fn delete(self, caller: &Caller, name: &Name) -> Result<()> {
        caller.require_admin("delete a queue")?;
        if name.as_str() == DEFAULT_QUEUE {
            return Err(Error::Conflict(format!("{name} is the default queue and cannot be deleted")));
        }
        let mut transaction = self.spooler.database().begin().await?;
        if !Queue::lock_and_is_empty(&mut transaction, name).await? {
            return Err(Error::Conflict(format!("queue {name} still has files; move them or clear it first")));
        }
        match sql("DELETE FROM queues WHERE name = $1").bind(name).run(&mut transaction).await {
            Ok(0) => return Err(missing(name)),
            Ok(_) => transaction.emit(event(caller, name, "deleted")),
            // The files were ruled out above, so the foreign key that refused is a writer's.
            Err(Error::Conflict(_)) => {
                return Err(Error::Conflict(format!("queue {name} still has a writer; delete that first")));
            }
            Err(other) => return Err(other),
        }
        transaction.commit().await
    }

    /// Holds a queue. Its writers finish the files that they have, and take no more.
    pub async fn hold(self, caller: &Caller, name: &Name) -> Result<Queue> {
        self.set_held(caller, name, true).await
    }

    /// Lets writers take files from a queue again.
    pub async fn release(self, caller: &Caller, name: &Name) -> Result<Queue> {
        self.set_held(caller, name, false).await
    }

    async fn set_held(self, caller: &Caller, name: &Name, held: bool) -> Result<Queue> {
        let mut transaction = self.spooler.database().begin().await?;
        let queue = Queue::load_visible(&mut transaction, caller, name).await?;
        caller.require_control(&queue, "hold or release it")?;
        let update = sql("UPDATE queues SET held = $2 WHERE name = $1 AND held <> $2").bind(name).bind(&held);
        if update.run(&mut transaction).await? == 1 {
            transaction.emit(event(caller, name, if held { "held" } else { "released" }));
        }
        transaction.commit().await?;
        Ok(Queue { held, ..queue })
    }
}
