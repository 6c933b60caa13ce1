//! Where a store is.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::postgres_url;
use crate::{Error, Result};

/// Where a store is. It is shown without its password.
#[derive(Clone, PartialEq, Eq)]
pub enum StoreLocation {
    /// An SQLite file.
    Sqlite(PathBuf),
    /// A PostgreSQL URL.
    Postgres(String),
}

impl StoreLocation {
    /// The SQLite file's name in a data folder.
    pub const FILE_NAME: &str = "greenbar.db";

    /// The SQLite store in a data folder.
    pub fn in_folder(folder: &Path) -> Self {
        Self::Sqlite(folder.join(Self::FILE_NAME))
    }

    /// A path is a data folder, unless it is a file or is named like one.
    fn at_path(path: &Path) -> Self {
        let named_like_a_file = path.extension().is_some_and(|end| end == "db" || end == "sqlite" || end == "sqlite3");
        if path.is_file() || (named_like_a_file && !path.is_dir()) {
            Self::Sqlite(path.to_owned())
        } else {
            Self::in_folder(path)
        }
    }
}

impl FromStr for StoreLocation {
    type Err = Error;

    /// Reads `postgres://...`, `sqlite:PATH`, or the path of a data folder or an SQLite file.
    fn from_str(text: &str) -> Result<Self> {
        if let Some(path) = text.strip_prefix("sqlite://").or_else(|| text.strip_prefix("sqlite:")) {
            return Ok(Self::at_path(Path::new(path)));
        }
        match text.split_once("://") {
            Some(("postgres" | "postgresql", _)) => Ok(Self::Postgres(text.to_owned())),
            Some((scheme, _)) => {
                Err(Error::Refused(format!("{scheme}:// is not a database: give postgres://... or a data folder")))
            }
            None => Ok(Self::at_path(Path::new(text))),
        }
    }
}

impl fmt::Display for StoreLocation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sqlite(path) => path.display().fmt(formatter),
            Self::Postgres(url) => {
                formatter.write_str(postgres_url::without_secrets(url).as_deref().unwrap_or("PostgreSQL"))
            }
        }
    }
}

impl fmt::Debug for StoreLocation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_password_is_never_shown() {
        let location: StoreLocation = "postgres://ana:secret@127.0.0.1:5433/spool?password=secret".parse().unwrap();
        assert_eq!(
            format!("{location} {location:?}"),
            "postgres://127.0.0.1:5433/spool postgres://127.0.0.1:5433/spool"
        );
    }

    #[test]
    fn a_path_is_a_folder_unless_named_like_a_file() {
        assert_eq!("data".parse::<StoreLocation>().unwrap(), StoreLocation::Sqlite("data/greenbar.db".into()));
        assert_eq!("sqlite:///a/b.db".parse::<StoreLocation>().unwrap(), StoreLocation::Sqlite("/a/b.db".into()));
        assert!("mysql://127.0.0.1/x".parse::<StoreLocation>().is_err());
    }
}
