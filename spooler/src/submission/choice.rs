//! Which stored printer file a run uses, and where it looks for resources.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use utoipa::IntoParams;

use crate::library::{Compiled, SearchList, library_list};
use crate::{Caller, Name, Result, Spooler, Work};

/// The printer file and the libraries of a run, as a sender names them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct PrinterFileChoice {
    /// `NAME` or `LIBRARY/NAME`. With none, the input is laid-out text or SCS; or PCL or a PDF, which is kept as it is.
    pub printer_file: Option<String>,
    /// The library of the printer file. It is searched before `libraries`.
    pub library: Option<String>,
    /// The libraries in which the printer file and resources are sought, before QGPL.
    pub libraries: Option<String>,
}

impl PrinterFileChoice {
    /// The printer file `NAME` or `LIBRARY/NAME`.
    pub fn named(printer_file: impl Into<String>) -> Self {
        Self { printer_file: Some(printer_file.into()), ..Self::default() }
    }

    /// The printer file, if one is named and the caller may use it, and the library list of the run.
    pub(super) async fn find(
        &self,
        spooler: &Spooler,
        caller: &Caller,
        work: &Work,
    ) -> Result<(Option<Arc<Compiled>>, SearchList)> {
        let lists = [&self.library, &self.libraries].into_iter().flatten().map(|list| Name::list(list));
        let named = lists.collect::<Result<Vec<_>>>()?.concat();
        let Some(printer_file) = &self.printer_file else {
            return Ok((None, SearchList::new(spooler, caller, library_list(&named)?, work)));
        };
        let (libraries, name) = match printer_file.split_once('/') {
            Some((library, name)) if !library.starts_with('*') => (vec![Name::new(library)?], name),
            // *LIBL and *CURLIB stand for the library list.
            Some((_, name)) => (library_list(&named)?, name),
            None => (library_list(&named)?, printer_file.as_str()),
        };
        let stored = spooler.printer_files().compiled(caller, &libraries, &Name::new(name)?).await?;
        let libraries = library_list(named.iter().chain(&stored.inputs.libraries))?;
        Ok((Some(stored), SearchList::new(spooler, caller, libraries, work)))
    }
}
