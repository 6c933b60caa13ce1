//! Arguments that several commands share.

mod attributes;
mod options;
mod paths;
mod source;

pub use attributes::{AttributeArguments, AttributeTexts, name_in_cl, read_attribute_files};
pub use options::{ForConvert, ForDownload, ForPrint, ForReport, ForSubmit, Offer, OptionArguments};
pub use paths::{add_form_of_extension, is_database_source, is_printer_source, named_file};
pub use source::SourceArguments;
