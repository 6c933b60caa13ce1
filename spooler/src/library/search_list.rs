//! The stored resources as the compiler and the engine see them: a library list, with one caller's rights.

use std::io;
use std::sync::{Mutex, PoisonError};

use greenbar_dds::{
    Attributes, DatabaseFile, Library, LibraryObject, ObjectKind, ObjectName, Source, compile_database,
};
use greenbar_message::{Code, Message};

use super::ResourceDetails;
use super::resource::PLAN_EXTENSION;
use crate::access::require;
use crate::limits::DATABASE_COPIES;
use crate::store::{blob, sql};
use crate::{Caller, Error, Grant, Name, Result, Spooler, Work};

/// A library list. As a [`Library`] it blocks.
pub(crate) struct SearchList {
    spooler: Spooler,
    pub(crate) caller: Caller,
    pub(crate) libraries: Vec<Name>,
    /// Files that are not stored, which come before all that are.
    pub(super) unsaved: Vec<LibraryObject>,
    /// The work of the request that searches.
    pub(crate) work: Work,
    found: tokio::sync::Mutex<FoundObjects>,
    /// The first error of a search. The engine may treat a resource that cannot be read as missing and go on, so the
    /// error is kept here, where [`Self::check`] makes the run fail with it.
    failure: Mutex<Option<Error>>,
}

/// The memory of the objects that have been read, which the compiler and the engine keep until the run ends.
struct FoundObjects {
    bytes: u64,
    grant: Grant,
}

impl SearchList {
    pub(crate) fn new(spooler: &Spooler, caller: &Caller, libraries: Vec<Name>, work: &Work) -> Self {
        let spooler = spooler.clone();
        let caller = caller.clone();
        Self {
            work: work.clone(),
            found: tokio::sync::Mutex::new(FoundObjects { bytes: 0, grant: work.empty_grant() }),
            spooler,
            caller,
            libraries,
            unsaved: Vec::new(),
            failure: Mutex::default(),
        }
    }

    /// Gives the first error that a search met. Ask after every use as a [`Library`].
    pub(crate) fn check(&self) -> Result<()> {
        self.failure.lock().unwrap_or_else(PoisonError::into_inner).take().map_or(Ok(()), Err)
    }

    /// Keeps an error for [`Self::check`], and gives one that the engine can pass on meanwhile.
    pub(crate) fn remember(&self, error: Error) -> io::Error {
        let shown = io::Error::other(error.to_string());
        self.failure.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
        shown
    }

    /// The resource that a name stands for, whoever may use it. A qualified name's own library comes first.
    pub(super) async fn resolve(&self, name: &ObjectName, kind: ObjectKind) -> Result<Option<ResourceDetails>> {
        // A file's name starts with the object's name. A font's may differ in blanks and hyphens, so for a font only
        // the first letter narrows the search.
        let length = if kind == ObjectKind::Font { 1 } else { usize::MAX };
        let candidates = self.starting_with(&name.name.chars().take(length).collect::<String>()).await?;
        Ok(self.in_order(name).find_map(|library| {
            let in_library = candidates.iter().filter(|resource| resource.library.as_str() == library);
            kind.choose(&name.name, in_library, |resource| &resource.name).cloned()
        }))
    }

    /// The report plan that `NAME` or `LIBRARY/NAME` stands for, with or without its extension. Blocks.
    pub(crate) fn report_plan(&self, text: &str) -> Result<LibraryObject> {
        let name = qualified(&text.to_uppercase());
        let candidates = self.spooler.block_on(self.starting_with(&name.name))?;
        let names = [format!("{}.{PLAN_EXTENSION}", name.name), name.name.clone()];
        let found = self.in_order(&name).find_map(|library| {
            let in_library = || candidates.iter().filter(|resource| resource.library.as_str() == library);
            names.iter().find_map(|name| in_library().find(|resource| resource.name == *name))
        });
        self.spooler.block_on(self.read(found.ok_or_else(|| self.missing("report plan", text))?))
    }

    /// Compiles the physical or logical file that `NAME` or `LIBRARY/NAME` stands for, with or without its extension.
    /// Blocks.
    pub(crate) fn compile_database_file(&self, text: &str, attributes: &Attributes) -> Result<DatabaseFile> {
        let is_known =
            |end: &str| ObjectKind::Database.extensions().iter().any(|known| known.eq_ignore_ascii_case(end));
        let name = text.rsplit_once('.').filter(|(_, end)| is_known(end)).map_or(text, |(name, _)| name);
        let found = self.find(&qualified(name), ObjectKind::Database);
        self.check()?;
        let object = found?.ok_or_else(|| self.missing("physical or logical file", text))?;
        let compilation = compile_database(Source::new(&object.file_name, &object.bytes), attributes, self);
        self.check()?;
        compilation.file.ok_or(Error::Compile(compilation.diagnostics))
    }

    fn in_order<'a>(&'a self, name: &'a ObjectName) -> impl Iterator<Item = &'a str> {
        name.library.as_deref().into_iter().chain(self.libraries.iter().map(Name::as_str))
    }

    async fn starting_with(&self, start: &str) -> Result<Vec<ResourceDetails>> {
        let start = start.to_uppercase();
        let select = sql("SELECT * FROM resources WHERE name BETWEEN $1 AND $2");
        let rows = select.bind(&start).bind(&format!("{start}{}", char::MAX)).all(self.spooler.database()).await?;
        Ok(rows.iter().map(ResourceDetails::from_row).collect())
    }

    async fn read(&self, resource: &ResourceDetails) -> Result<LibraryObject> {
        resource.require_sound()?;
        let ResourceDetails { library, name, sha256, users, .. } = resource;
        require(self.caller.is_among(users.as_deref()), || {
            format!("{} may not use resource {library}/{name}", self.caller.user)
        })?;
        let mut found = self.found.lock().await;
        let while_reading = found.bytes + DATABASE_COPIES * resource.bytes;
        found.grant.cover(while_reading).await?;
        found.bytes += resource.bytes;
        let resource_cache = &self.spooler.shared.resource_cache;
        let bytes = match resource_cache.get(sha256) {
            Some(bytes) => bytes,
            None => {
                let replaced = || Error::Conflict(format!("resource {library}/{name} has just changed; try again"));
                let bytes = blob::read(self.spooler.database(), sha256).await?.ok_or_else(replaced)?.into();
                resource_cache.keep(sha256, &bytes);
                bytes
            }
        };
        Ok(LibraryObject { library: Some(library.to_string()), file_name: name.clone(), bytes })
    }

    fn missing(&self, what: &str, name: &str) -> Error {
        let libraries: Vec<&str> = self.libraries.iter().map(Name::as_str).collect();
        let words = format!("there is no {what} {name} in {}; store it as a resource", libraries.join(", "));
        Error::RunRefused(Message::new(Code::Missing, words))
    }
}

fn qualified(text: &str) -> ObjectName {
    text.split_once('/').map_or(ObjectName::new(None, text), |(library, name)| ObjectName::new(Some(library), name))
}

impl Library for SearchList {
    fn find(&self, name: &ObjectName, kind: ObjectKind) -> io::Result<Option<LibraryObject>> {
        if let Some(object) = self.unsaved.find(name, kind)? {
            return Ok(Some(object));
        }
        let found = self.spooler.block_on(async {
            match self.resolve(name, kind).await? {
                Some(resource) => self.read(&resource).await.map(Some),
                None => Ok(None),
            }
        });
        found.map_err(|error| self.remember(error))
    }

    fn advice(&self, file: &str) -> String {
        let libraries: Vec<&str> = self.libraries.iter().map(Name::as_str).collect();
        let libraries = libraries.join(" or ");
        format!("store {file} as a resource in library {libraries}, with `greenbar resources put` or PUT /resources")
    }
}
