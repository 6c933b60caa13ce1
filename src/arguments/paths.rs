//! What a path says by its spelling alone.

use std::path::Path;

use greenbar_message::OptionName;
use greenbar_run::{FormKind, InputForm, TypedOptions};

/// The path, unless it is `-`, which stands for standard input or output.
pub fn named_file(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| *path != Path::new("-"))
}

/// Whether a file is named as the DDS of a printer file.
pub fn is_printer_source(path: &Path) -> bool {
    has_extension(path, &["prtf", "prtf38", "rlu", "dds"])
}

/// Whether a file is named as the DDS of a physical or logical file.
pub fn is_database_source(path: &Path) -> bool {
    has_extension(path, &["pf", "lf", "pf38", "lf38"])
}

/// Gives the option `from` the form of table that the input's extension names, unless that option was given.
pub fn add_form_of_extension(options: &mut TypedOptions, input: Option<&Path>) {
    let named = input.and_then(|path| path.extension()?.to_str()?.parse::<InputForm>().ok());
    let form = named.filter(|form| form.kind() == FormKind::Table).map(InputForm::name);
    if let Some(form) = form.filter(|_| !options.has(&OptionName::FROM)) {
        options.add(OptionName::FROM, form);
    }
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}
