//! A new, empty store that lasts as long as a test.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{AssertSqlSafe, Connection, Executor, PgConnection, SqliteConnection};
use tempfile::TempDir;

/// Clones are the same store.
#[derive(Clone)]
pub struct Store(Arc<Place>);

struct Place {
    folder: TempDir,
    /// The database's URL, if it is on PostgreSQL.
    url: Option<String>,
}

impl Store {
    /// A store of the kind that this run of the tests is for.
    pub fn new() -> Self {
        std::env::var("GREENBAR_TEST_POSTGRES").map_or_else(|_| Self::sqlite(), |server| Self::postgres(&server))
    }

    pub fn sqlite() -> Self {
        Self(Arc::new(Place { folder: TempDir::new().unwrap(), url: None }))
    }

    /// A new database on the server that a URL leads to.
    pub fn postgres(server: &str) -> Self {
        static MADE: AtomicU32 = AtomicU32::new(0);
        let now = jiff::Timestamp::now().as_microsecond();
        let number = MADE.fetch_add(1, Ordering::Relaxed);
        let name = format!("test_{now}_{number}");
        let create = AssertSqlSafe(format!("CREATE DATABASE {name}"));
        block_on(async { PgConnection::connect(server).await?.execute(create).await }).unwrap();
        let mut url = reqwest::Url::parse(server).unwrap();
        url.set_path(&name);
        Self::at(url.into())
    }

    /// The database that a URL leads to, as it is.
    pub fn at(url: String) -> Self {
        Self(Arc::new(Place { folder: TempDir::new().unwrap(), url: Some(url) }))
    }

    /// A folder for whatever else the test needs.
    pub fn folder(&self) -> &Path {
        self.0.folder.path()
    }

    /// The value of `--data`.
    pub fn data(&self) -> PathBuf {
        self.folder().join("data")
    }

    /// The value of `--database`, if it is needed.
    pub fn url(&self) -> Option<&str> {
        self.0.url.as_deref()
    }

    /// The store as `backup` and `migrate` name it.
    pub fn location(&self) -> String {
        self.url().map_or_else(|| self.data().display().to_string(), str::to_owned)
    }

    /// Runs SQL behind the service's back.
    pub fn execute(&self, sql: &str) {
        let sql = AssertSqlSafe(sql.to_owned());
        block_on(async {
            match self.url() {
                Some(url) => PgConnection::connect(url).await?.execute(sql).await.map(drop),
                None => self.open_sqlite().await?.execute(sql).await.map(drop),
            }
        })
        .unwrap();
    }

    /// How many rows a table has. A `WHERE` may follow its name.
    pub fn count(&self, table: &str) -> i64 {
        let sql = AssertSqlSafe(format!("SELECT COUNT(*) FROM {table}"));
        block_on(async {
            match self.url() {
                Some(url) => sqlx::query_scalar(sql).fetch_one(&mut PgConnection::connect(url).await?).await,
                None => sqlx::query_scalar(sql).fetch_one(&mut self.open_sqlite().await?).await,
            }
        })
        .unwrap()
    }

    async fn open_sqlite(&self) -> sqlx::Result<SqliteConnection> {
        let options = SqliteConnectOptions::new().filename(self.data().join("greenbar.db"));
        SqliteConnection::connect_with(&options.busy_timeout(super::PATIENCE)).await
    }
}

fn block_on<T>(work: impl Future<Output = T>) -> T {
    tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(work)
}
