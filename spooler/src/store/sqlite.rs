//! The embedded store: a pool of readers, and one writing connection that commits in groups.
//!
//! A task owns the writing connection and lends it to one transaction at a time, each of which can be undone alone.
//! When nobody else is waiting, it commits them all with one sync, and only then tells each that it is committed.

use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use sqlx::sqlite::{SqliteAutoVacuum, SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{ConnectOptions, Connection, SqliteConnection, SqlitePool};
use tokio::sync::{mpsc, oneshot};

use super::health::StoreHealth;
use super::write_ahead_log::{self, LOG_BYTES, LogLimiter};
use crate::{Error, Result};

const READERS: u32 = 8;
/// The most transactions that share one sync, which bounds how long the first of them waits.
const GROUP_SIZE: usize = 64;
/// How many free pages are given back to the file system between two groups.
const SHRINK_STEP: &str = "PRAGMA incremental_vacuum(2048)";

/// Fewer free pages than this are left for the next files to use.
const SPARE_PAGES: i64 = 16;

/// An open SQLite store.
pub(super) struct Sqlite {
    pub(super) path: PathBuf,
    pub(super) readers: SqlitePool,
    requests: mpsc::UnboundedSender<ConnectionRequest>,
    /// Locked for as long as this process has the store. There is none when reading a file that was never served, such
    /// as a backup.
    lock: Option<File>,
}

enum ConnectionRequest {
    Lend(oneshot::Sender<Result<ConnectionLoan>>),
    /// Gives some free pages back to the file system, and answers whether more are left.
    Shrink(oneshot::Sender<Result<bool>>),
    Close(oneshot::Sender<()>),
}

/// Where a transaction that wants to commit is told whether its group was committed.
type CommitReply = oneshot::Sender<Result<()>>;

/// The writing connection, lent to one transaction. Dropping the loan undoes its work.
pub(super) struct ConnectionLoan(Option<(SqliteConnection, LoanReturn)>);

/// Where the connection goes back to, with a [`CommitReply`] if its work is to be committed.
type LoanReturn = oneshot::Sender<(SqliteConnection, Option<CommitReply>)>;

impl Sqlite {
    pub(super) async fn open(path: &Path, health: Arc<StoreHealth>) -> Result<Self> {
        let lock = lock(path)?;
        let options = options(path);
        // Auto-vacuum can be chosen only before the first table is made.
        let writing = options.clone().create_if_missing(true).auto_vacuum(SqliteAutoVacuum::Incremental);
        let writing = writing.journal_mode(SqliteJournalMode::Wal).synchronous(SqliteSynchronous::Full);
        let writing = writing.pragma("journal_size_limit", LOG_BYTES.to_string()).pragma("fullfsync", "ON");
        let connection = writing.pragma("cache_size", "-16384").pragma("temp_store", "MEMORY").connect().await?;
        let readers = reader_pool(options);
        let limiter = LogLimiter::new(path, readers.clone());
        let requests = start_serving(connection, health, Some(limiter));
        Ok(Self { path: path.to_owned(), readers, requests, lock: Some(lock) })
    }

    /// Opens a store that no service has, and neither changes it nor leaves anything beside it.
    pub(super) async fn open_to_read(path: &Path) -> Result<Self> {
        let failed = |error| Error::Store(format!("the file cannot be read: {error}"));
        let real = fs::canonicalize(path).map_err(failed)?;
        let beside = |path: &Path| File::open(lock_path(path));
        let lock = match beside(path).or_else(|_| beside(&real)) {
            Ok(lock) => Some(locked(lock.try_lock_shared(), failed).map(|()| lock)?),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(failed(error)),
        };
        let options = options(path).read_only(true).immutable(would_make_log(&real).map_err(failed)?);
        let requests = start_serving(options.connect().await?, Arc::default(), None);
        Ok(Self { path: path.to_owned(), readers: reader_pool(options), requests, lock })
    }

    pub(super) async fn begin(&self) -> Result<ConnectionLoan> {
        self.ask(ConnectionRequest::Lend).await?
    }

    /// Gives the space of deleted rows back to the file system, in steps that let transactions through.
    /// If it `is_urgent`, that is done however little there is, and the log is emptied too.
    pub(super) async fn shrink(&self, is_urgent: bool) -> Result<()> {
        if is_urgent || free_pages(&mut *self.readers.acquire().await?).await? >= SPARE_PAGES {
            while self.ask(ConnectionRequest::Shrink).await?? {}
        }
        Ok(())
    }

    /// Closes the writing connection last, so that it folds the write-ahead log into the file.
    pub(super) async fn close(&self) {
        self.readers.close().await;
        if self.ask(ConnectionRequest::Close).await.is_ok()
            && let Some(lock) = &self.lock
        {
            let _ = lock.unlock();
        }
    }

    async fn ask<T>(&self, request: fn(oneshot::Sender<T>) -> ConnectionRequest) -> Result<T> {
        let (reply, answer) = oneshot::channel();
        self.requests.send(request(reply)).map_err(|_| closed())?;
        answer.await.map_err(|_| closed())
    }
}

pub(crate) fn options(path: &Path) -> SqliteConnectOptions {
    SqliteConnectOptions::new().filename(path).busy_timeout(Duration::from_secs(10)).disable_statement_logging()
}

fn reader_pool(options: SqliteConnectOptions) -> SqlitePool {
    let pool = SqlitePoolOptions::new().max_connections(READERS).test_before_acquire(false);
    pool.connect_lazy_with(options.pragma("query_only", "ON"))
}

pub(super) fn lock_path(store: &Path) -> PathBuf {
    store.with_added_extension("lock")
}

/// Makes the store's file, readable only by its owner, and takes the lock beside it.
fn lock(path: &Path) -> Result<File> {
    let failed = |error| Error::Store(format!("the file cannot be made or written: {error}"));
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder).map_err(failed)?;
    }
    let lock = private_file(&lock_path(path)).map_err(failed)?;
    locked(lock.try_lock(), failed)?;
    private_file(path).map(|_| lock).map_err(failed)
}

fn locked(outcome: Result<(), TryLockError>, failed: impl Fn(std::io::Error) -> Error) -> Result<()> {
    match outcome {
        Ok(()) => Ok(()),
        Err(TryLockError::Error(error)) => Err(failed(error)),
        Err(TryLockError::WouldBlock) => Err(Error::Store(
            "it is in use by another Greenbar service; stop that one, or use PostgreSQL to run several".to_owned(),
        )),
    }
}

/// Whether a file is in write-ahead mode and has no log. Even a reader makes one then, unless it is told that the file
/// cannot change.
fn would_make_log(path: &Path) -> std::io::Result<bool> {
    const READ_VERSION: usize = 19;
    const WRITE_AHEAD: u8 = 2;
    let mut header = Vec::new();
    File::open(path)?.take(READ_VERSION as u64 + 1).read_to_end(&mut header)?;
    Ok(header.get(READ_VERSION) == Some(&WRITE_AHEAD) && !write_ahead_log::path(path).exists())
}

/// Whether a database has a store's tables, and is not empty or another program's.
pub(crate) async fn has_store(connection: &mut SqliteConnection) -> Result<bool> {
    let count = "SELECT COUNT(*) = 2 FROM sqlite_schema WHERE name IN ('schema_versions', 'spooled_files')";
    Ok(sqlx::query_scalar(count).fetch_one(connection).await?)
}

/// Whether a line from one of SQLite's checks tells of a fault in the file's structure. A value of the wrong type, as in
/// "NULL value in jobs.name", is damage to its own row and no more.
pub(crate) fn is_structural_fault(finding: &str) -> bool {
    finding != "ok" && !finding.contains(" value in ")
}

/// Opens a file that only its owner may read, making it if need be.
pub(crate) fn private_file(path: &Path) -> std::io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.create(true).append(true).open(path)
}

fn closed() -> Error {
    Error::Unavailable("the store is closed".to_owned())
}

impl ConnectionLoan {
    pub(super) fn connection(&mut self) -> Result<&mut SqliteConnection> {
        self.0.as_mut().map(|(connection, _)| connection).ok_or_else(closed)
    }

    /// Returns once the work is synced to disk.
    pub(super) async fn commit(mut self) -> Result<()> {
        let (connection, back) = self.0.take().ok_or_else(closed)?;
        let (reply, outcome) = oneshot::channel();
        back.send((connection, Some(reply))).map_err(|_| closed())?;
        outcome.await.map_err(|_| closed())?
    }
}

impl Drop for ConnectionLoan {
    fn drop(&mut self) {
        if let Some((connection, back)) = self.0.take() {
            let _ = back.send((connection, None));
        }
    }
}

fn start_serving(
    connection: SqliteConnection,
    health: Arc<StoreHealth>,
    limiter: Option<LogLimiter>,
) -> mpsc::UnboundedSender<ConnectionRequest> {
    let (requests, waiting) = mpsc::unbounded_channel();
    tokio::spawn(serve(connection, waiting, CommitGroup { loans: 0, committed: Vec::new(), health }, limiter));
    requests
}

/// Answers requests until the store is closed. A send fails only when the asker has stopped waiting.
async fn serve(
    mut connection: SqliteConnection,
    mut requests: mpsc::UnboundedReceiver<ConnectionRequest>,
    mut group: CommitGroup,
    mut limiter: Option<LogLimiter>,
) -> Option<()> {
    loop {
        // Commit as soon as nobody is waiting to join the group.
        if requests.is_empty() || group.loans >= GROUP_SIZE {
            group.commit(&mut connection).await;
            if let Some(limiter) = &mut limiter {
                limiter.limit(&mut connection).await;
            }
        }
        match requests.recv().await? {
            ConnectionRequest::Lend(borrower) => connection = group.lend(connection, borrower).await?,
            ConnectionRequest::Shrink(reply) => {
                group.commit(&mut connection).await;
                let _ = reply.send(shrink(&mut connection).await);
            }
            ConnectionRequest::Close(reply) => {
                group.commit(&mut connection).await;
                connection.close().await.ok()?;
                return reply.send(()).ok();
            }
        }
    }
}

/// The transactions that will share the next sync.
struct CommitGroup {
    loans: usize,
    committed: Vec<CommitReply>,
    health: Arc<StoreHealth>,
}

impl CommitGroup {
    async fn lend(
        &mut self,
        mut connection: SqliteConnection,
        borrower: oneshot::Sender<Result<ConnectionLoan>>,
    ) -> Option<SqliteConnection> {
        // The first of a group is undone by a rollback, and each of the others by a savepoint. A savepoint keeps a copy
        // in memory of every page that changes, which an upgrade of a large store could not afford.
        if self.loans == 1 && execute(&mut connection, "BEGIN").await.is_ok() {
            // BEGIN works only outside a transaction, so SQLite has undone the first loan's. A savepoint would hide that.
            self.fail(&mut connection, &Error::Unavailable("the database undid the transaction".to_owned())).await;
        }
        let start = match self.loans {
            0 => "BEGIN IMMEDIATE",
            1 => "SAVEPOINT loan",
            _ => "RELEASE loan; SAVEPOINT loan",
        };
        if let Err(error) = execute(&mut connection, start).await {
            let error = self.health.note(error);
            self.fail(&mut connection, &error).await;
            let _ = borrower.send(Err(error));
            return Some(connection);
        }
        self.loans += 1;
        let (back, returned) = oneshot::channel();
        // If the borrower has stopped waiting, dropping the loan sends the connection straight back.
        drop(borrower.send(Ok(ConnectionLoan(Some((connection, back))))));
        let (mut connection, reply) = returned.await.ok()?;
        if let Some(reply) = reply {
            self.committed.push(reply);
        } else if self.loans == 1 {
            // This fails if SQLite has already rolled back.
            let _ = execute(&mut connection, "ROLLBACK").await;
            self.loans = 0;
        } else if let Err(error) = execute(&mut connection, "ROLLBACK TO loan").await {
            // SQLite undoes the whole transaction when a statement cannot write, and the savepoint goes with it.
            self.fail(&mut connection, &Error::from(error)).await;
        }
        Some(connection)
    }

    async fn commit(&mut self, connection: &mut SqliteConnection) {
        if self.loans == 0 {
            return;
        }
        match execute(connection, "COMMIT").await {
            Ok(()) => self.answer(|| Ok(())),
            Err(error) => {
                let error = self.health.note(error);
                self.fail(connection, &error).await;
            }
        }
    }

    async fn fail(&mut self, connection: &mut SqliteConnection, error: &Error) {
        // This fails if SQLite has already rolled back.
        let _ = execute(connection, "ROLLBACK").await;
        self.answer(|| match error {
            Error::Full(cause) => Err(Error::Full(cause.clone())),
            other => Err(Error::Unavailable(format!("the transaction was undone: {other}"))),
        });
    }

    fn answer(&mut self, outcome: impl Fn() -> Result<()>) {
        self.loans = 0;
        for reply in self.committed.drain(..) {
            let _ = reply.send(outcome());
        }
    }
}

async fn shrink(connection: &mut SqliteConnection) -> Result<bool> {
    let before = free_pages(connection).await?;
    execute(connection, SHRINK_STEP).await?;
    let after = free_pages(connection).await?;
    let more = 0 < after && after < before;
    if !more {
        // The file shrinks when the log is copied into it.
        write_ahead_log::try_to_empty(connection).await?;
    }
    Ok(more)
}

async fn free_pages(connection: &mut SqliteConnection) -> Result<i64> {
    Ok(sqlx::query_scalar("PRAGMA freelist_count").fetch_one(connection).await?)
}

async fn execute(connection: &mut SqliteConnection, statements: &'static str) -> sqlx::Result<()> {
    sqlx::query(statements).execute(connection).await?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use futures_util::future::join_all;

    use super::*;

    #[tokio::test]
    async fn a_transaction_that_sqlite_undid_is_not_reported_as_committed() {
        let folder = tempfile::tempdir().unwrap();
        let sqlite = &Sqlite::open(&folder.path().join("store.db"), Arc::default()).await.unwrap();
        let outcomes = join_all(["ROLLBACK", "CREATE TABLE kept (number BIGINT)"].map(|statement| async move {
            let mut loan = sqlite.begin().await.unwrap();
            execute(loan.connection().unwrap(), statement).await.unwrap();
            loan.commit().await.is_ok()
        }));
        assert_eq!(outcomes.await, [false, true]);
    }

    #[tokio::test]
    async fn any_transaction_of_a_group_is_undone_without_the_others() {
        let folder = tempfile::tempdir().unwrap();
        for undone in 0..4_i64 {
            let sqlite = &Sqlite::open(&folder.path().join(format!("{undone}.db")), Arc::default()).await.unwrap();
            let mut loan = sqlite.begin().await.unwrap();
            execute(loan.connection().unwrap(), "CREATE TABLE numbers (number BIGINT)").await.unwrap();
            loan.commit().await.unwrap();

            // All four ask before any is answered, so they form one group.
            join_all((0..4).map(|number| async move {
                let mut loan = sqlite.begin().await.unwrap();
                let insert = sqlx::query("INSERT INTO numbers VALUES ($1)").bind(number);
                insert.execute(loan.connection().unwrap()).await.unwrap();
                if number != undone {
                    loan.commit().await.unwrap();
                }
            }))
            .await;

            let select = sqlx::query_scalar("SELECT number FROM numbers ORDER BY number");
            let kept: Vec<i64> = select.fetch_all(&sqlite.readers).await.unwrap();
            assert_eq!(kept, Vec::from_iter((0..4).filter(|number| *number != undone)));
            sqlite.close().await;
        }
    }
}
