//! Jobs: groups of one user's spooled files, which are held, released and ended together.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::spooled_file::{FileAction, transition};
use crate::store::{NewEvent, Query, QueryExecutor, RowReader, Salvaged, SqlRow, Transaction, sql};
use crate::word_enum::word_enum;
use crate::{Caller, Error, Id, List, Name, Paging, Result, SpooledFile, Spooler, Topic};

/// How many jobs the refusal of a name lists.
const LISTED_JOBS: usize = 20;

word_enum! {
    /// Where a job stands.
    pub enum JobStatus {
        /// It takes files.
        Active = "active",
        /// Its files are held, and so are those that it gets.
        Held = "held",
        /// It takes no more files.
        Ended = "ended",
    }
}

/// A group of one user's spooled files. Where a job is asked for, its id or its name will do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Job {
    /// Its id.
    pub id: Id,
    /// Its name. A user has one running job of each name.
    pub name: Name,
    /// The user whose files it groups.
    pub owner: Name,
    /// Where it stands.
    pub status: JobStatus,
    /// Whether its files are held. An ended job may be.
    pub held: bool,
    /// How many files it has made, including those that are gone.
    pub files: u32,
    /// When it began.
    #[schema(value_type = String, format = DateTime)]
    pub created_at: Timestamp,
    /// When it ended.
    #[schema(value_type = Option<String>, format = DateTime)]
    pub ended_at: Option<Timestamp>,
}

impl Job {
    /// Reads a row. If it no longer says whether the job is held, the job is.
    pub(crate) fn salvage(row: &SqlRow) -> Salvaged<Self> {
        let mut reader = RowReader::new(row);
        let held = reader.get_or("held", true);
        let ended_at = reader.get_or("ended_at", Some(Timestamp::UNIX_EPOCH));
        let status = match (ended_at, held) {
            (Some(_), _) => JobStatus::Ended,
            (None, true) => JobStatus::Held,
            (None, false) => JobStatus::Active,
        };
        let value = Self {
            id: reader.get_or("id", Id(0)),
            name: reader.name("name"),
            owner: reader.name("owner"),
            status,
            held,
            files: reader.get("files_made"),
            created_at: reader.get("created_at"),
            ended_at,
        };
        Salvaged { damage: reader.finish(|| format!("job {}", value.id)), value }
    }

    fn from_row(row: &SqlRow) -> Self {
        Self::salvage(row).value
    }

    /// Finds a job by its id, or by its name as [`Self::choose`] does.
    async fn find(
        executor: impl Into<QueryExecutor<'_>>,
        caller: &Caller,
        job: &Name,
        is_to_end: bool,
    ) -> Result<Self> {
        let mut select = visible_to(caller);
        match job.parse::<Id>() {
            Ok(id) => select.push(" AND id = ").value(&id),
            // A user's running job is always their latest of its name.
            Err(_) => {
                select.push(" AND id IN (SELECT MAX(id) FROM jobs WHERE name = ").value(job).push(" GROUP BY owner)")
            }
        };
        select.push(" ORDER BY id DESC");
        let jobs: Vec<Self> = select.all(executor).await?.iter().map(Self::from_row).collect();
        match Self::choose(&jobs, caller, is_to_end) {
            Some(chosen) => Ok(chosen.clone()),
            None if jobs.is_empty() => Err(Error::NotFound(format!("job {job}"))),
            None => Err(ambiguous(job, jobs)),
        }
    }

    /// Of each user's latest job of one name, the one that the name means: the caller's own running job, or else the
    /// only one that is running, or else the only one that there is.
    fn choose<'a>(jobs: &'a [Self], caller: &Caller, is_to_end: bool) -> Option<&'a Self> {
        let own = jobs.iter().find(|job| job.owner == caller.user);
        let running: Vec<&Self> = jobs.iter().filter(|job| job.ended_at.is_none()).collect();
        match (own, &running[..], jobs) {
            (Some(own), ..) if own.ended_at.is_none() => Some(own),
            // A program that repeats the end of its own job must never end someone else's.
            (Some(own), running, _) if is_to_end => running.is_empty().then_some(own),
            (_, [only], _) => Some(only),
            (_, _, [only]) => Some(only),
            _ => None,
        }
    }

    /// Locks the caller's running job of this name, making it if need be, and counts `files` more into it.
    async fn join(transaction: &mut Transaction, caller: &Caller, name: &Name, files: u32) -> Result<(Self, bool)> {
        let insert = sql("INSERT INTO jobs (name, owner, held, files_made, created_at, changed_at)
             VALUES ($1, $2, 0, $3, {now}, {now}) ON CONFLICT DO NOTHING RETURNING *");
        let update = sql("UPDATE jobs SET files_made = files_made + $3, changed_at = {now}
             WHERE name = $1 AND owner = $2 AND ended_at IS NULL RETURNING *");
        // Another node may make the job after the update misses it, or end it after the insert meets it.
        loop {
            for (query, is_new) in [(update.clone(), false), (insert.clone(), true)] {
                if let Some(row) = query.bind(name).bind(&caller.user).bind(&files).optional(&mut *transaction).await? {
                    let job = Self::from_row(&row);
                    if is_new {
                        transaction.emit(job.event(caller, "created"));
                    }
                    return Ok((job, is_new));
                }
            }
        }
    }

    /// Puts a file that is about to be stored into a job: the one with this id, or the caller's of this name.
    pub(crate) async fn adopt(
        transaction: &mut Transaction,
        caller: &Caller,
        job: &Name,
        file: &mut SpooledFile,
    ) -> Result<()> {
        let job = match job.parse::<Id>() {
            Err(_) => Self::join(transaction, caller, job, 1).await?.0,
            Ok(id) => {
                let update = sql("UPDATE jobs SET files_made = files_made + 1, changed_at = {now}
                     WHERE id = $1 AND owner = $2 RETURNING *");
                let row = update.bind(&id).bind(&caller.user).optional(transaction).await?;
                Self::from_row(&row.ok_or_else(|| Error::Refused(format!("{} has no job {id}", caller.user)))?)
            }
        };
        if job.status == JobStatus::Ended {
            return Err(Error::Conflict(format!("job {} has ended, and takes no more files", job.id)));
        }
        file.job_id = Some(job.id);
        file.job = Some(job.name);
        file.number = job.files;
        file.hidden.job_held = job.held;
        file.hidden.job_running = true;
        Ok(())
    }

    fn event(&self, caller: &Caller, action: &'static str) -> NewEvent {
        let owner = Some(self.owner.clone());
        let status = Some(self.status.as_str());
        let detail = format!("job {}", self.id);
        NewEvent { owner, status, detail, ..NewEvent::new(Topic::Job, action, &caller.user, &self.name) }
    }
}

/// The refusal of a name that may mean any of these jobs.
fn ambiguous(name: &Name, mut jobs: Vec<Job>) -> Error {
    jobs.sort_by_key(|job| job.ended_at.is_some());
    let listed = jobs.iter().take(LISTED_JOBS).map(|job| format!("{} of {} ({})", job.id, job.owner, job.status));
    let listed = listed.collect::<Vec<_>>().join(", ");
    let rest =
        if jobs.len() > LISTED_JOBS { format!(", and {} more", jobs.len() - LISTED_JOBS) } else { String::new() };
    Error::Conflict(format!("several users have a job {name}, so give the id of the one that is meant: {listed}{rest}"))
}

fn visible_to(caller: &Caller) -> Query {
    let mut select = sql("SELECT * FROM jobs WHERE 1 = 1");
    if !caller.controls_jobs() {
        select.push(" AND owner = ").value(&caller.user);
    }
    select
}

/// What can be done with jobs. [`Spooler::jobs`] gives it.
#[derive(Clone, Copy)]
pub struct Jobs<'a> {
    spooler: &'a Spooler,
}

impl Spooler {
    /// The jobs.
    pub fn jobs(&self) -> Jobs<'_> {
        Jobs { spooler: self }
    }
}

impl Jobs<'_> {
    /// Begins a job, or gives the caller's running job of that name. Also says whether the job is new.
    pub async fn start(self, caller: &Caller, name: &Name) -> Result<(Job, bool)> {
        if name.parse::<Id>().is_ok() {
            return Err(Error::Refused(format!("{name} would be taken for a job's id; put a letter in the name")));
        }
        let mut transaction = self.spooler.database().begin().await?;
        let started = Job::join(&mut transaction, caller, name, 0).await?;
        transaction.commit().await?;
        Ok(started)
    }

    /// The jobs that the caller may see, oldest first.
    pub async fn list(
        self,
        caller: &Caller,
        name: Option<&Name>,
        owner: Option<&Name>,
        paging: &Paging,
    ) -> Result<List<Job>> {
        let mut select = visible_to(caller);
        for (condition, wanted) in [(" AND name = ", name), (" AND owner = ", owner)] {
            if let Some(wanted) = wanted {
                select.push(condition).value(wanted);
            }
        }
        select
            .push(" AND id > ")
            .value(&paging.key()?.unwrap_or(Id(0)))
            .push(" ORDER BY id LIMIT ")
            .value(&paging.rows());
        let jobs = select.all(self.spooler.database()).await?.iter().map(Job::from_row).collect();
        Ok(paging.page(jobs, |job| job.id))
    }

    /// One job.
    pub async fn get(self, caller: &Caller, job: &Name) -> Result<Job> {
        Job::find(self.spooler.database(), caller, job, false).await
    }

    /// Holds a job's files, and those that it gets later.
    pub async fn hold(self, caller: &Caller, job: &Name) -> Result<Job> {
        let update = sql("UPDATE jobs SET held = 1, changed_at = {now} WHERE id = $1 AND held <> 1 RETURNING *");
        self.act(caller, job, update, FileAction::HoldJob, "held").await
    }

    /// Releases a job's files, except those that were held by themselves.
    pub async fn release(self, caller: &Caller, job: &Name) -> Result<Job> {
        let update = sql("UPDATE jobs SET held = 0, changed_at = {now} WHERE id = $1 AND held <> 0 RETURNING *");
        self.act(caller, job, update, FileAction::ReleaseJob, "released").await
    }

    /// Ends a job: its open files are closed, and those that waited for its end become ready.
    pub async fn end(self, caller: &Caller, job: &Name) -> Result<Job> {
        let update =
            sql("UPDATE jobs SET ended_at = {now}, changed_at = {now} WHERE id = $1 AND ended_at IS NULL RETURNING *");
        let spooler = self.spooler.clone();
        let caller = caller.clone();
        let job = job.clone();
        let end_and_close = async move {
            let job = spooler.jobs().act(&caller, &job, update, FileAction::EndJob, "ended").await?;
            spooler.submissions().close_files_of(job.id, &caller.user).await.map(|()| job)
        };
        self.spooler.finish_regardless(end_and_close).await
    }

    /// `update` gives the job's new row, or none if there is nothing to do.
    async fn act(
        self,
        caller: &Caller,
        job: &Name,
        update: Query,
        action: FileAction,
        done: &'static str,
    ) -> Result<Job> {
        let mut transaction = self.spooler.database().begin().await?;
        let mut job = Job::find(&mut transaction, caller, job, action == FileAction::EndJob).await?;
        if let Some(row) = update.bind(&job.id).optional(&mut transaction).await? {
            job = Job::from_row(&row);
            transaction.emit(job.event(caller, done));
            let reason = format!("its job was {done} by {}", caller.user);
            let select = sql("SELECT * FROM spooled_files WHERE job_id = $1 ORDER BY id {for_update}").bind(&job.id);
            for row in select.all(&mut transaction).await? {
                transition(&mut transaction, &mut SpooledFile::from_row(&row), action, &caller.user, &reason).await?;
            }
        }
        transaction.commit().await?;
        Ok(job)
    }
}
