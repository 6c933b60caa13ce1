//! Printer files in the form that the engine runs.
//!
//! The store keeps what a file was compiled from, and not the result, so that the compiler's model can change
//! freely. Each node compiles a file when it first needs it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use greenbar_dds::{Attributes, Diagnostic, LibraryObject, ObjectKind, ObjectName, PrinterFile, Reference};

use super::Draft;
use crate::store::{Transaction, blob};
use crate::stored::StoredCompilerInputs;
use crate::{Error, Name, Result, Spooler};

/// How many bytes of source the files that a node keeps compiled may have in all.
const KEPT_SOURCE_BYTES: usize = 8 << 20;

/// All that a printer file was compiled from. Its source and references are blobs.
#[derive(Clone, Debug)]
pub(crate) struct CompilerInputs {
    pub(crate) library: Name,
    pub(crate) name: Name,
    pub(super) source: String,
    pub(super) encoding: Option<String>,
    pub(crate) attributes: Attributes,
    /// The library list, the file's own library included.
    pub(crate) libraries: Vec<Name>,
    pub(super) references: Vec<ReferencedObject>,
}

/// A referenced object, as it was when the file was compiled.
#[derive(Clone, Debug)]
pub(super) struct ReferencedObject {
    pub(super) name: ObjectName,
    pub(super) kind: ObjectKind,
    pub(super) library: Option<String>,
    pub(super) file_name: String,
    pub(super) digest: String,
}

/// A printer file that is ready to run.
pub(crate) struct Compiled {
    pub(crate) inputs: CompilerInputs,
    pub(crate) file: Arc<PrinterFile>,
    pub(super) warnings: Vec<Diagnostic>,
    source_bytes: usize,
}

/// The files that this node has compiled, by their version.
#[derive(Default)]
pub(crate) struct CompiledFileCache {
    files: Mutex<HashMap<String, Arc<Compiled>>>,
    /// Held while a file is compiled, so that a crowd that wants the same one compiles it once. It also bounds the
    /// memory and the threads that compiling stored files takes.
    compiler: Arc<tokio::sync::Mutex<()>>,
}

impl CompiledFileCache {
    pub(super) fn get(&self, version: &str) -> Option<Arc<Compiled>> {
        self.files().get(version).cloned()
    }

    fn keep(&self, version: String, compiled: &Arc<Compiled>) {
        let mut files = self.files();
        if files.values().map(|file| file.source_bytes).sum::<usize>() > KEPT_SOURCE_BYTES {
            files.clear();
        }
        files.insert(version, compiled.clone());
    }

    fn files(&self) -> MutexGuard<'_, HashMap<String, Arc<Compiled>>> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl CompilerInputs {
    /// A digest of the inputs. Two files with the same version compile to the same thing.
    pub(super) fn version(&self) -> String {
        blob::digest(&serde_json::to_vec(&StoredCompilerInputs::from(self.clone())).unwrap_or_default())
    }

    /// Keeps the source and references in the store for an open file, whatever becomes of the printer file.
    pub(crate) async fn hold(&self, transaction: &mut Transaction, holder: &str) -> Result<()> {
        for digest in self.references.iter().map(|reference| &reference.digest).chain([&self.source]) {
            if !blob::hold_stored(transaction, holder, digest, &self.name).await? {
                return Err(self.replaced());
            }
        }
        Ok(())
    }

    /// The source and the options that it was compiled with.
    pub(super) async fn draft(&self, spooler: &Spooler) -> Result<Draft> {
        Ok(Draft {
            source: self.read(spooler, &self.source).await?,
            encoding: self.encoding.clone(),
            attributes: self.attributes.to_string(),
            libraries: self.libraries.clone(),
            ..Draft::new(self.library.clone(), self.name.clone(), Vec::new())
        })
    }

    pub(crate) async fn compiled(self, spooler: &Spooler) -> Result<Arc<Compiled>> {
        let version = self.version();
        let kept = &spooler.shared.compiled;
        if let Some(compiled) = kept.get(&version) {
            return Ok(compiled);
        }
        let compiler = kept.compiler.clone().lock_owned().await;
        // Another request may have compiled it while this one waited for the lock.
        if let Some(compiled) = kept.get(&version) {
            return Ok(compiled);
        }
        let draft = self.draft(spooler).await?;
        let mut references = Vec::new();
        for ReferencedObject { name, kind, library, file_name, digest } in self.references.iter().cloned() {
            let bytes = self.read(spooler, &digest).await?.into();
            references.push(Reference { name, kind, object: LibraryObject { library, file_name, bytes } });
        }
        let source_bytes = draft.source.len();
        // The lock goes with the thread, which goes on even if the client hangs up.
        let (compilation, _compiler) =
            tokio::task::spawn_blocking(move || (draft.compile(&references), compiler)).await?;
        let compilation = compilation?;
        let Some(file) = compilation.file.map(Arc::new) else { return Err(Error::Compile(compilation.diagnostics)) };
        let compiled = Arc::new(Compiled { inputs: self, file, warnings: compilation.diagnostics, source_bytes });
        kept.keep(version, &compiled);
        Ok(compiled)
    }

    async fn read(&self, spooler: &Spooler, digest: &str) -> Result<Vec<u8>> {
        blob::read(spooler.database(), digest).await?.ok_or_else(|| self.replaced())
    }

    fn replaced(&self) -> Error {
        Error::Conflict(format!("printer file {}/{} has just been replaced; try again", self.library, self.name))
    }
}
