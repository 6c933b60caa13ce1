//! Finding, listing and counting the spooled files that a caller may see.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{SpooledFile, Status};
use crate::list::invalid_cursor;
use crate::sql_value::{SqlParameter, SqlValue};
use crate::store::{Query, SUM_OF_PAGES, sql};
use crate::word_enum::word_enum;
use crate::{Caller, Id, List, Name, Paging, Queue, Result, Spooler};

/// Which files are wanted. In `name`, `user_data` and `form_type`, a final `*` stands for any ending.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FileFilter {
    /// The queue that they are on.
    pub queue: Option<Name>,
    /// The statuses that they may have; any, if empty.
    pub statuses: Vec<Status>,
    /// Their owner.
    pub owner: Option<Name>,
    /// Their name.
    pub name: Option<String>,
    /// Their job's id or name.
    pub job: Option<Name>,
    /// Their user data.
    pub user_data: Option<String>,
    /// Their form type.
    pub form_type: Option<String>,
    /// The earliest time at which they were created.
    pub since: Option<Timestamp>,
    /// A time before which they were created.
    pub until: Option<Timestamp>,
}

word_enum! {
    /// What a list of files is sorted by.
    pub enum SortKey {
        /// The order in which a queue's files print.
        Printing = "printing",
        /// When they were created.
        Created = "created",
        /// Their name.
        Name = "name",
        /// Their owner.
        Owner = "owner",
        /// Their queue.
        Queue = "queue",
        /// Their status.
        Status = "status",
        /// Their user data.
        UserData = "user_data",
        /// Their number of pages.
        Pages = "pages",
        /// Their priority.
        Priority = "priority",
    }
}

/// The order of a list of files.
#[derive(Clone, Copy, Debug, Default)]
pub struct FileOrder {
    /// With none, one queue's files are in printing order, and other lists in order of creation.
    pub key: Option<SortKey>,
    /// Reverses the order.
    pub descending: bool,
}

/// How many files of one status are on one queue.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Count {
    /// The queue.
    pub queue: Name,
    /// The status.
    pub status: Status,
    /// The number of files.
    pub files: u64,
    /// Their pages in all.
    pub pages: u64,
}

/// One column of a cursor.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum KeyPart {
    Integer(i64),
    Text(String),
}

impl SortKey {
    /// The columns that are sorted by. The last is always the id, so that no two files tie.
    fn columns(self) -> &'static [&'static str] {
        match self {
            Self::Printing => &["band", "priority", "place", "id"],
            Self::Created => &["id"],
            Self::Name => &["name", "id"],
            Self::Owner => &["owner", "id"],
            Self::Queue => &["queue", "id"],
            Self::Status => &["status", "id"],
            Self::UserData => &["user_data", "id"],
            Self::Pages => &["pages", "id"],
            Self::Priority => &["priority", "id"],
        }
    }

    fn is_text(self) -> bool {
        !matches!(self, Self::Printing | Self::Created | Self::Pages | Self::Priority)
    }

    /// A file's values in those columns. If they are damaged, its id alone, by which the store finds them.
    fn of(self, file: &SpooledFile) -> Vec<KeyPart> {
        if file.is_damaged_in(self.columns()) {
            return vec![KeyPart::Integer(file.id.0)];
        }
        let text = |text: &str| KeyPart::Text(text.to_owned());
        let integer = KeyPart::Integer;
        let mut key = match self {
            Self::Printing => [file.status.band().into(), file.priority.into(), file.hidden.place].map(integer).into(),
            Self::Created => Vec::new(),
            Self::Name => vec![text(&file.name)],
            Self::Owner => vec![text(&file.owner)],
            Self::Queue => vec![text(&file.queue)],
            Self::Status => vec![text(file.status.as_str())],
            Self::UserData => vec![text(&file.user_data)],
            Self::Pages => vec![integer(file.pages.cast_signed())],
            Self::Priority => vec![integer(file.priority.into())],
        };
        key.push(integer(file.id.0));
        key
    }

    /// The parameters for a cursor, which must have come from a list in this order.
    fn parameters(self, cursor: Vec<KeyPart>) -> Result<Vec<SqlValue>> {
        let values = cursor.into_iter().enumerate().map(|(index, part)| match (part, index == 0 && self.is_text()) {
            (KeyPart::Text(text), true) => Some(text.into_value()),
            (KeyPart::Integer(integer), false) => Some(SqlValue::Integer(integer)),
            _ => None,
        });
        values.collect::<Option<Vec<_>>>().filter(|key| key.len() == self.columns().len()).ok_or_else(invalid_cursor)
    }

    fn push_columns(self, query: &mut Query, suffix: &'static str) {
        for (index, column) in self.columns().iter().enumerate() {
            query.push(if index == 0 { "" } else { ", " }).push(column).push(suffix);
        }
    }
}

impl FileFilter {
    fn push_conditions(&self, query: &mut Query) {
        if let Some(queue) = &self.queue {
            query.push(" AND queue = ").value(queue);
        }
        match (&self.statuses[..], &self.queue) {
            ([], _) => {}
            // The queue's index finds these files by their band. Adding '' to the status makes it an expression, which
            // stops the database from choosing the slower index by status.
            ([status], Some(_)) => {
                query.push(" AND band = ").value(&status.band()).push(" AND status || '' = ").value(status);
            }
            (statuses, _) => _ = query.push(" AND status IN ").values(statuses),
        }
        if let Some(owner) = &self.owner {
            query.push(" AND owner = ").value(owner);
        }
        match self.job.as_ref().map(|job| (job, job.parse::<Id>())) {
            Some((_, Ok(id))) => _ = query.push(" AND job_id = ").value(&id),
            Some((name, _)) => {
                query.push(" AND job_id IN (SELECT id FROM jobs WHERE name = ").value(name).push(")");
            }
            None => {}
        }
        push_pattern(query, "name", self.name.as_deref().map(fold));
        push_pattern(query, "form_type", self.form_type.as_deref().map(fold));
        if let Some(pattern) = &self.user_data {
            // CL folds a value that is not in quotes, so the stored one may be either.
            query.push(" AND (1 = 1");
            push_pattern(query, "user_data", Some(pattern.clone()));
            query.push(" OR 1 = 1");
            push_pattern(query, "user_data", Some(fold(pattern)));
            query.push(")");
        }
        if let Some(since) = &self.since {
            query.push(" AND created_at >= ").value(since);
        }
        if let Some(until) = &self.until {
            query.push(" AND created_at < ").value(until);
        }
    }
}

fn fold(pattern: &str) -> String {
    pattern.trim().to_uppercase()
}

fn push_pattern(query: &mut Query, column: &'static str, pattern: Option<String>) {
    let Some(pattern) = pattern else { return };
    query.push(" AND ").push(column);
    match pattern.strip_suffix('*') {
        Some(start) => query.push(" BETWEEN ").value(start).push(" AND ").value(&format!("{start}{}", char::MAX)),
        None => query.push(" = ").value(&pattern),
    };
}

/// What can be done with spooled files, with their content. [`Spooler::files`] gives it.
#[derive(Clone, Copy)]
pub struct SpooledFiles<'a> {
    pub(crate) spooler: &'a Spooler,
}

impl Spooler {
    /// The spooled files, with their content.
    pub fn files(&self) -> SpooledFiles<'_> {
        SpooledFiles { spooler: self }
    }
}

impl SpooledFiles<'_> {
    /// One spooled file.
    pub async fn get(self, caller: &Caller, id: Id) -> Result<SpooledFile> {
        Ok(self.get_with_queue(caller, id).await?.0)
    }

    /// One spooled file and its queue, from which [`Caller::may_view`] and [`Caller::may_manage`] tell what is allowed.
    pub async fn get_with_queue(self, caller: &Caller, id: Id) -> Result<(SpooledFile, Queue)> {
        let file = SpooledFile::load(self.spooler.database(), id).await?;
        let queue = file.queue_for(self.spooler.database(), caller).await?;
        self.set_aside_damaged(std::slice::from_ref(&file)).await;
        Ok((file, queue))
    }

    /// A page of the files that pass a filter.
    pub async fn list(
        self,
        caller: &Caller,
        filter: &FileFilter,
        order: FileOrder,
        paging: &Paging,
    ) -> Result<List<SpooledFile>> {
        let key = order.key.unwrap_or(if filter.queue.is_some() { SortKey::Printing } else { SortKey::Created });
        let mut query = self.select(sql("SELECT * FROM spooled_files"), caller, filter).await?;
        if let Some(cursor) = paging.key::<Vec<KeyPart>>()? {
            key.push_columns(query.push(" AND ("), "");
            query.push(if order.descending { ") < " } else { ") > " });
            match cursor[..] {
                [KeyPart::Integer(id)] if key != SortKey::Created => {
                    if !SpooledFile::load(self.spooler.database(), Id(id)).await.is_ok_and(|file| file.is_damaged()) {
                        return Err(invalid_cursor());
                    }
                    key.push_columns(query.push("(SELECT "), "");
                    query.push(" FROM spooled_files WHERE id = ").value(&id).push(")");
                }
                _ => _ = query.values(key.parameters(cursor)?),
            }
        }
        key.push_columns(query.push(" ORDER BY "), if order.descending { " DESC" } else { "" });
        query.push(" LIMIT ").value(&paging.rows());
        let mut files = self.read_all(query.clone()).await?;
        // A file that is set aside takes another place in the order, and may no longer pass the filter.
        if self.set_aside_damaged(&files).await {
            files = self.read_all(query).await?;
        }
        Ok(paging.page(files, |file| key.of(file)))
    }

    async fn read_all(self, query: Query) -> Result<Vec<SpooledFile>> {
        Ok(query.all(self.spooler.database()).await?.iter().map(SpooledFile::from_row).collect())
    }

    /// Counts the files that pass a filter, by queue and status. A filter on more than the queue, the owner and the
    /// status has every such file's row read.
    pub async fn counts(self, caller: &Caller, filter: &FileFilter) -> Result<Vec<Count>> {
        let tallied = FileFilter { queue: filter.queue.clone(), owner: filter.owner.clone(), ..FileFilter::default() };
        let mut query = sql("SELECT queue, status, ");
        query.push(SUM_OF_PAGES).push(" AS pages, ");
        // The running totals can answer if the filter names nothing but a queue, an owner and statuses.
        if *filter == (FileFilter { statuses: filter.statuses.clone(), ..tallied.clone() }) {
            query.push("CAST(SUM(files) AS BIGINT) AS files FROM tallies");
            query = self.select(query, caller, &tallied).await?;
            query.push(" AND files BETWEEN 1 AND 1000000000000");
            if !filter.statuses.is_empty() {
                query.push(" AND status IN ").values(&filter.statuses);
            }
        } else {
            query.push("COUNT(*) AS files FROM spooled_files");
            query = self.select(query, caller, filter).await?;
        }
        query.push(" GROUP BY queue, status");
        let mut counts = BTreeMap::new();
        for row in query.all(self.spooler.database()).await? {
            let queue = Name::from_stored(row.legible_text("queue"));
            // A file whose status is damaged reads as held, so it is counted with those.
            let status = row.get("status").unwrap_or(Status::Held);
            let count = counts.entry((queue.clone(), status.as_str()));
            let count = count.or_insert(Count { queue, status, files: 0, pages: 0 });
            count.files += row.get::<u64>("files")?;
            count.pages += row.get::<u64>("pages")?;
        }
        Ok(counts.into_values().collect())
    }

    /// Adds the WHERE clause that keeps a query to what the caller asks for and may see.
    async fn select(self, mut query: Query, caller: &Caller, filter: &FileFilter) -> Result<Query> {
        query.push(" WHERE 1 = 1");
        filter.push_conditions(&mut query);
        if caller.is_admin() {
            return Ok(query);
        }
        let mut queues = Queue::load_all(self.spooler.database()).await?;
        queues.retain(|queue| filter.queue.as_ref().is_none_or(|wanted| *wanted == queue.name));
        queues.retain(|queue| caller.sees_others_on(queue));
        if queues.is_empty() {
            query.push(" AND owner = ").value(&caller.user);
        } else if filter.queue.is_none() {
            // Adding '' makes the queue an expression, so the database tests it row by row while it reads the index
            // that gives the list its order.
            query.push(" AND (owner = ").value(&caller.user).push(" OR queue || '' IN ");
            query.values(queues.iter().map(|queue| &queue.name)).push(")");
        }
        Ok(query)
    }
}
