//! What a path says by its spelling alone.

use std::path::Path;

use greenbar_engine::InputForm;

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

/// The form of a table that its file's extension names.
pub fn table_form(path: &Path) -> Option<InputForm> {
    path.extension()?
        .to_str()?
        .parse()
        .ok()
        .filter(|form| matches!(form, InputForm::Csv | InputForm::Tsv | InputForm::Xlsx))
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}
