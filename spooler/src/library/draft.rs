//! DDS that is compiled against the stored resources without being stored itself.

use greenbar_dds::limits::MAX_SOURCE_BYTES;
use greenbar_dds::{Compilation, Library, LibraryObject, Source};
use greenbar_page::ResourceKind;

use super::{PrinterFiles, SearchList, library_list};
use crate::parameters::{read_attributes_for, read_encoding};
use crate::{Caller, Error, Name, Result, Work};

/// The memory that compiling may take for each byte of source.
const COMPILER_BYTES_A_BYTE: u64 = 32;

/// The source of a printer file, and how to compile it.
#[derive(Clone, Debug)]
pub struct Draft {
    /// The library that it is, or would be, stored in.
    pub library: Name,
    /// Its name.
    pub name: Name,
    /// The DDS, in any encoding.
    pub source: Vec<u8>,
    /// The source's encoding, as a name or a CCSID, when guessing is not wanted.
    pub encoding: Option<String>,
    /// CRTPRTF parameters.
    pub attributes: String,
    /// Where referenced objects are sought, before its own library and the default one.
    pub libraries: Vec<Name>,
    /// Referenced files that are not stored, which are sought first.
    pub files: Vec<LibraryObject>,
}

/// A draft that has been compiled, with or without success.
pub struct CompiledDraft {
    /// The printer file, the diagnostics and the listing.
    pub compilation: Compilation,
    pub(crate) library: SearchList,
}

impl Draft {
    /// A source with no options.
    pub fn new(library: Name, name: Name, source: Vec<u8>) -> Self {
        Self {
            library,
            name,
            source,
            encoding: None,
            attributes: String::new(),
            libraries: Vec::new(),
            files: Vec::new(),
        }
    }

    /// Blocks.
    pub(super) fn compile(&self, library: &dyn Library) -> Result<Compilation> {
        if self.source.len() > MAX_SOURCE_BYTES {
            return Err(Error::Limit(format!("the DDS is past the limit of {} MiB", MAX_SOURCE_BYTES >> 20)));
        }
        // With an extension, a name that has a full stop in it stays whole.
        let path = format!("{}.prtf", self.name);
        let source = Source::new(&path, &self.source).encoding(read_encoding(self.encoding.as_deref())?);
        let (attributes, warning) = read_attributes_for(&self.attributes, Some(self.name.as_str()))?;
        let mut compilation = greenbar_dds::compile(source, &attributes, library);
        if let Some(warning) = warning {
            compilation.warn(warning.to_string());
        }
        Ok(compilation)
    }
}

impl PrinterFiles<'_> {
    /// Compiles a draft with the resources that the caller may use. Errors in the DDS are in the result.
    pub async fn check(self, caller: &Caller, mut draft: Draft, work: &Work) -> Result<CompiledDraft> {
        // No limit bounds all that a PDF can make its reader do, so it takes the trust that storing one does.
        if let Some(form) = draft.files.iter().find(|file| ResourceKind::of(&file.bytes) == Some(ResourceKind::Pdf)) {
            caller.require_admin(&format!("bring a PDF form such as {}; use a picture of it", form.file_name))?;
        }
        let libraries = library_list(draft.libraries.iter().chain([&draft.library]))?;
        let mut library = SearchList::new(self.spooler, caller, libraries, work);
        library.unsaved = std::mem::take(&mut draft.files);
        let mut memory = work.empty_grant();
        let compile = move || {
            memory.cover_blocking(COMPILER_BYTES_A_BYTE * draft.source.len() as u64)?;
            let compilation = draft.compile(&library)?;
            library.check().map(|()| CompiledDraft { compilation, library })
        };
        work.run(compile).await
    }
}
