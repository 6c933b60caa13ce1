//! The options that messages name.

use std::borrow::Cow;

/// The name of an option of a run, with underscores between its words.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct OptionName(Cow<'static, str>);

/// Declares a constant for each name, and the list of them all.
macro_rules! option_names {
    ($($constant:ident = $name:literal,)+) => {
        impl OptionName {
            $(
                #[doc = concat!("The option `", $name, "`.")]
                pub const $constant: OptionName = OptionName(Cow::Borrowed($name));
            )+

            /// The options that the crates below the table of options name. A test holds this list to that table.
            pub const NAMED: &[OptionName] = &[$(OptionName::$constant),+];
        }
    };
}

option_names! {
    ATTRS = "attrs",
    BOOKMARK = "bookmark",
    COLUMNS = "columns",
    DATE_ORDER = "date_order",
    DECIMAL_MARK = "decimal_mark",
    DELIMITER = "delimiter",
    ENCODING = "encoding",
    FORMAT = "format",
    FROM = "from",
    HEADER_ROW = "header_row",
    KEEP = "keep",
    KEEP_BLANKS = "keep_blanks",
    LAYOUT = "layout",
    LIBRARIES = "libraries",
    NO_HEADER = "no_header",
    NOW = "now",
    NULL_VALUE = "null_value",
    ON_OVERFLOW = "on_overflow",
    PAGES = "pages",
    PAPER = "paper",
    PDF_A = "pdf_a",
    PDF_ENGINE = "pdf_engine",
    PLAN = "plan",
    PRINTER_DATA = "printer_data",
    RECORD_LENGTH = "record_length",
    RESOLUTION = "resolution",
    SHEET = "sheet",
    SOURCE_ENCODING = "source_encoding",
    SPLIT_BY = "split_by",
    STATIONERY = "stationery",
    STRING_DELIMITER = "string_delimiter",
    STRING_ESCAPE = "string_escape",
    TEXT_ORDER = "text_order",
    TO = "to",
    TRUNCATE = "truncate",
    VIEW = "view",
}

impl OptionName {
    /// A name from the table of options, or one that was stored or sent.
    pub fn new(name: impl Into<Cow<'static, str>>) -> OptionName {
        OptionName(name.into())
    }

    /// The name, such as `record_length`.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}
