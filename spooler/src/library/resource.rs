//! Stored resources: physical files, message files, edit descriptions, pictures, fonts and report plans.

use greenbar_dds::ObjectKind;
use greenbar_dds::limits::MAX_OBJECT_BYTES;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Users;
use crate::limits::{DATABASE_COPIES, TEXT_LENGTH, check_text};
use crate::store::{NewEvent, RowReader, Salvaged, SqlRow, blob, sql};
use crate::stored::StoredUsers;
use crate::{Caller, Error, Grant, List, Name, Paging, Result, Spooler, Topic};

/// The extension of a report plan.
pub(super) const PLAN_EXTENSION: &str = "TOML";

/// A file that printer files and submissions can refer to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = StoredResource)]
pub struct ResourceDetails {
    /// Its file name, in upper case.
    pub name: String,
    /// Its library.
    pub library: Name,
    /// Its size.
    pub bytes: u64,
    /// The SHA-256 of its content, in hexadecimal.
    pub sha256: String,
    /// The only users who may use it, besides administrators. Null lets everyone.
    pub users: Option<Vec<Name>>,
    /// Who stored it.
    pub changed_by: Name,
    /// When they did.
    #[schema(value_type = String, format = DateTime)]
    pub changed_at: Timestamp,
    /// Why it may be of no use. Only the reply to storing it has these, unless it is damaged.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

impl ResourceDetails {
    /// Reads a row. If it no longer says who may use the resource, only administrators see that.
    pub(crate) fn salvage(row: &SqlRow) -> Salvaged<Self> {
        let mut reader = RowReader::new(row);
        let mut value = Self {
            name: reader.text("name"),
            library: reader.name("library"),
            bytes: reader.get("bytes"),
            sha256: reader.text("digest"),
            users: reader.json::<StoredUsers, _>("users").unwrap_or(Some(Vec::new())),
            changed_by: reader.name("changed_by"),
            changed_at: reader.get("changed_at"),
            warnings: Vec::new(),
        };
        let damage = reader.finish(|| holder(&value.library, &value.name));
        value.warnings.extend(damage.iter().map(|damage| format!("it is damaged: {damage}; store it again")));
        Salvaged { value, damage }
    }

    pub(super) fn from_row(row: &SqlRow) -> Self {
        Self::salvage(row).value
    }

    /// Refuses a resource that was read from a damaged row, which is the only kind that is read with a warning.
    pub(super) fn require_sound(&self) -> Result<()> {
        let refusal = |cause| Err(Error::Damaged(format!("{}: {cause}", holder(&self.library, &self.name))));
        self.warnings.first().map_or(Ok(()), refusal)
    }
}

/// Checks and folds a resource's file name.
fn file_name(text: &str) -> Result<String> {
    check_text("a resource's name", text, TEXT_LENGTH)?;
    let name = text.trim().to_uppercase();
    if name.is_empty() || name.starts_with('.') || name.contains(['/', '\\']) {
        return Err(Error::Refused(format!(
            "{text:?} is not a file name such as LOGO.png; give a library with library=, and no folder"
        )));
    }
    Ok(name)
}

/// A warning, if the file can never be found or drawn.
fn unusable_warning(name: &str, content: &[u8]) -> Option<String> {
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    let is = |kind: ObjectKind| kind.extensions().iter().any(|known| known.eq_ignore_ascii_case(extension));
    if is(ObjectKind::Picture) || is(ObjectKind::Font) {
        let head = content[..content.len().min(1024)].to_vec();
        let is_foreign = greenbar_page::Resource::new(name, head).is_none();
        return is_foreign.then(|| format!("{name} is not a PNG, JPEG, TIFF, PDF, TrueType or OpenType file"));
    }
    let is_text = [ObjectKind::Database, ObjectKind::Messages, ObjectKind::EditDescription].into_iter().any(is);
    (!is_text && extension != PLAN_EXTENSION).then(|| {
        format!("nothing can refer to {name}: end its name in .pf, .lf, .msgd, .edtd, .png, .jpg, .tif, .pdf, .ttf, .otf or .toml")
    })
}

fn holder(library: &Name, name: &str) -> String {
    format!("resource {library}/{name}")
}

fn missing(library: &Name, name: &str) -> Error {
    Error::NotFound(format!("resource {library}/{name}"))
}

fn event(caller: &Caller, library: &Name, name: &str, action: &'static str) -> NewEvent {
    NewEvent::new(Topic::Resource, action, &caller.user, &format!("{library}/{name}"))
}

/// What can be done with resources in the libraries. [`Spooler::resources`] gives it.
#[derive(Clone, Copy)]
pub struct Resources<'a> {
    spooler: &'a Spooler,
}

impl Spooler {
    /// The resources in the libraries.
    pub fn resources(&self) -> Resources<'_> {
        Resources { spooler: self }
    }
}

impl Resources<'_> {
    /// Stores a resource or replaces it, and also says whether it is new. Nothing is compiled again, and spooled
    /// files keep the pictures that they were made with.
    pub async fn put(
        self,
        caller: &Caller,
        library: &Name,
        name: &str,
        content: Vec<u8>,
        users: &Users,
    ) -> Result<(ResourceDetails, bool)> {
        caller.require_admin("store a resource")?;
        let name = file_name(name)?;
        if content.len() > MAX_OBJECT_BYTES {
            return Err(Error::Limit(format!("{name} is past the limit of {} MiB", MAX_OBJECT_BYTES >> 20)));
        }
        self.spooler.make_free_space(content.len()).await?;
        let (digest, content) = tokio::task::spawn_blocking(|| (blob::digest(&content), content)).await?;
        let mut transaction = self.spooler.database().begin().await?;
        let upsert = sql("INSERT INTO resources (library, name, digest, bytes, users, changed_by, changed_at)
             VALUES ($1, $2, $3, $4, COALESCE($5, 'null'), $6, {now})
             ON CONFLICT (name, library) DO UPDATE SET digest = $3, bytes = $4, users = COALESCE($5, resources.users),
                 changed_by = $6, changed_at = {now} RETURNING *");
        let upsert = upsert.bind(library).bind(&name).bind(&digest).bind(&(content.len() as u64));
        let row = upsert.bind(users.column()).bind(&caller.user).one(&mut transaction).await?;
        // A resource that existed held its old content.
        let is_new = blob::release(&mut transaction, &holder(library, &name)).await? == 0;
        blob::hold(&mut transaction, &holder(library, &name), &digest, &name, &content).await?;
        blob::mend(&mut transaction, &digest, &content).await?;
        transaction.emit(event(caller, library, &name, if is_new { "created" } else { "changed" }));
        transaction.commit().await?;
        let mut details = ResourceDetails::from_row(&row);
        details.warnings.extend(unusable_warning(&name, &content));
        Ok((details, is_new))
    }

    /// The resources that the caller may use, in one library or in all, by library and name.
    pub async fn list(self, caller: &Caller, library: Option<&Name>, paging: &Paging) -> Result<List<ResourceDetails>> {
        let select = sql("SELECT * FROM resources WHERE library = COALESCE($1, library)").bind(&library.cloned());
        let rows = select.all(self.spooler.database()).await?;
        let mut resources = rows.iter().map(ResourceDetails::from_row).collect::<Vec<_>>();
        resources.retain(|resource| caller.is_among(resource.users.as_deref()));
        paging.select(resources, |resource| (resource.library.clone(), resource.name.clone()))
    }

    /// One resource, with its content. The grant is made to cover that before it is read.
    pub async fn get(
        self,
        caller: &Caller,
        library: &Name,
        name: &str,
        memory: &mut Grant,
    ) -> Result<(ResourceDetails, Vec<u8>)> {
        let name = file_name(name)?;
        let select = sql("SELECT * FROM resources WHERE library = $1 AND name = $2").bind(library).bind(&name);
        let found = select.optional(self.spooler.database()).await?.as_ref().map(ResourceDetails::from_row);
        let found = found.filter(|resource| caller.is_among(resource.users.as_deref()));
        let resource = found.ok_or_else(|| missing(library, &name))?;
        resource.require_sound()?;
        memory.cover(DATABASE_COPIES * resource.bytes).await?;
        let content =
            blob::read(self.spooler.database(), &resource.sha256).await?.ok_or_else(|| missing(library, &name))?;
        Ok((resource, content))
    }

    /// Deletes a resource. The printer files that were compiled with it go on working.
    pub async fn delete(self, caller: &Caller, library: &Name, name: &str) -> Result<()> {
        caller.require_admin("delete a resource")?;
        let name = file_name(name)?;
        let mut transaction = self.spooler.database().begin().await?;
        let delete = sql("DELETE FROM resources WHERE library = $1 AND name = $2").bind(library).bind(&name);
        if delete.run(&mut transaction).await? == 0 {
            return Err(missing(library, &name));
        }
        blob::release(&mut transaction, &holder(library, &name)).await?;
        transaction.emit(event(caller, library, &name, "deleted"));
        transaction.commit().await
    }
}
