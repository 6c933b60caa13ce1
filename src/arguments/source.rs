//! Finding and compiling DDS.

use std::path::{Path, PathBuf};

use clap::Args;
use greenbar_ccsid::Encoding;
use greenbar_dds::limits::MAX_SOURCE_BYTES;
use greenbar_dds::{Attributes, Compilation, DatabaseFile, Folders, Library, PrinterFile, Source};

use super::is_database_source;
use crate::failure::Failure;
use crate::{input, messages};

/// Where DDS finds what it refers to, and how it is encoded.
#[derive(Args, Clone, Debug, Default)]
pub struct SourceArguments {
    /// Where to look for referenced files, images and fonts, after the source's own folder. Repeatable
    #[arg(long, value_name = "DIR")]
    pub lib: Vec<PathBuf>,
    /// The encoding of the DDS, as a name or a CCSID, when guessing is not wanted
    #[arg(long, value_name = "ENCODING")]
    pub source_encoding: Option<Encoding>,
}

impl SourceArguments {
    /// The folder of `path`, and then those of `--lib`.
    pub fn library(&self, path: &Path) -> Result<Folders, Failure> {
        match self.lib.iter().find(|folder| !folder.is_dir()) {
            Some(missing) => Err(Failure::Refused(format!("--lib {} is not a folder", missing.display()))),
            None => Ok(Folders::beside(path, &self.lib).added_by("--lib")),
        }
    }

    /// Compiles a printer file, and says nothing yet.
    pub fn compile(&self, path: &Path, attributes: &Attributes) -> Result<Compilation, Failure> {
        self.with_source(path, attributes, greenbar_dds::compile)
    }

    /// Compiles a physical or logical file, and says nothing yet.
    pub fn compile_database(&self, path: &Path, attributes: &Attributes) -> Result<Compilation<DatabaseFile>, Failure> {
        self.with_source(path, attributes, greenbar_dds::compile_database)
    }

    /// A printer file to run. Errors are shown in full, and warnings on a line each.
    pub fn printer_file(&self, path: &Path, attributes: &Attributes) -> Result<PrinterFile, Failure> {
        let compilation = self.compile(path, attributes)?;
        if compilation.file.is_none() && is_database_source(path) {
            return Err(Failure::Refused(format!(
                "{} is a database file, not a printer file; `greenbar report --layout` reads records by it",
                path.display()
            )));
        }
        SourceArguments::accept(path, compilation)
    }

    /// The file of a compilation, once its diagnostics have been shown.
    pub fn accept<T>(path: &Path, compilation: Compilation<T>) -> Result<T, Failure> {
        let Some(file) = compilation.file else {
            compilation.diagnostics.iter().for_each(messages::diagnostic);
            return Err(Failure::Refused(format!("{} does not compile", path.display())));
        };
        compilation.diagnostics.iter().for_each(messages::brief);
        Ok(file)
    }

    fn with_source<T>(
        &self,
        path: &Path,
        attributes: &Attributes,
        compile: fn(Source<'_>, &Attributes, &dyn Library) -> T,
    ) -> Result<T, Failure> {
        let name = path.to_string_lossy();
        let bytes = input::read_up_to(path, MAX_SOURCE_BYTES)?;
        Ok(compile(Source::new(&name, &bytes).encoding(self.source_encoding), attributes, &self.library(path)?))
    }
}
