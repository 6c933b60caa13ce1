//! A store for one test: SQLite, or a new database on the server that `GREENBAR_TEST_POSTGRES` names.

use std::ops::Deref;
use std::sync::Arc;

use greenbar_page::{Page, Setup, Sink};
use sqlx::{AssertSqlSafe, Connection, PgConnection};
use tempfile::TempDir;

use crate::content::Upload;
use crate::credential::random;
use crate::store::NewEvent;
use crate::{Caller, DEFAULT_QUEUE, Name, Role, SpooledFile, Spooler, SpoolerSettings, StoreLocation};

/// A spooler that has not been started, and its data folder.
pub(crate) struct Fixture {
    spooler: Spooler,
    _folder: TempDir,
}

impl Deref for Fixture {
    type Target = Spooler;

    fn deref(&self) -> &Spooler {
        &self.spooler
    }
}

pub(crate) async fn open() -> Fixture {
    open_with(|_| {}).await
}

pub(crate) async fn open_with(adjust: impl FnOnce(&mut SpoolerSettings)) -> Fixture {
    let folder = TempDir::new().unwrap();
    let mut settings = SpoolerSettings::new(folder.path());
    if let Ok(server) = std::env::var("GREENBAR_TEST_POSTGRES") {
        let database = format!("test_{:x}", u64::from_le_bytes(random().unwrap()));
        let mut connection = PgConnection::connect(&server).await.unwrap();
        sqlx::query(AssertSqlSafe(format!("CREATE DATABASE {database}"))).execute(&mut connection).await.unwrap();
        let mut url = url::Url::parse(&server).unwrap();
        url.set_path(&database);
        settings.database = StoreLocation::Postgres(url.into());
    }
    adjust(&mut settings);
    Fixture { spooler: Spooler::open(settings).await.unwrap(), _folder: folder }
}

pub(crate) fn name(text: &str) -> Name {
    Name::new(text).unwrap()
}

pub(crate) fn admin() -> Caller {
    Caller::new(name("ADMIN"), Role::Admin)
}

impl Fixture {
    /// Stores a ready file of empty pages on the default queue, after `adjust` has changed it.
    pub(crate) async fn spool(&self, pages: u64, adjust: impl FnOnce(&mut SpooledFile)) -> SpooledFile {
        let mut upload = Upload::new(self).unwrap();
        let fill = move || {
            for number in 1..=pages {
                upload.page(Page::new(number, Setup::default(), Arc::default())).unwrap();
            }
            upload.finish().map(|()| upload)
        };
        let mut upload = tokio::task::spawn_blocking(fill).await.unwrap().unwrap();
        let mut file = SpooledFile::new(name("TEST"), admin().user, name(DEFAULT_QUEUE));
        file.pages = pages;
        file.bytes = upload.bytes;
        file.hidden.content = upload.key.clone();
        adjust(&mut file);
        let mut transaction = self.database().begin().await.unwrap();
        upload.publish(&mut transaction).await.unwrap();
        file.insert(&mut transaction).await.unwrap();
        transaction.emit(NewEvent::about(&file, "created", &file.owner));
        transaction.commit().await.unwrap();
        file
    }
}
