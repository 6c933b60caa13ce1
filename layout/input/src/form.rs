//! The forms that input comes in.
//!
//! A new form takes a line in the table here and a module that reads it. The compiler then points to the matches that
//! choose a reader: one in each of the crates for records, rows and laid-out output.

use std::fmt;
use std::str::FromStr;

use greenbar_message::{Code, OptionName};

use crate::{Error, in_words, quoted};

/// How a form is built, which decides what it can be used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FormKind {
    /// Rows under a header. They can be a report's rows or a printer file's records.
    Table,
    /// Objects that name their own values. They too can be rows or records.
    Objects,
    /// Bytes that only a definition in DDS can divide into fields.
    Buffers,
    /// Output that is already laid out, and takes no printer file.
    LaidOut,
}

/// Declares [`InputForm`] together with all that is known of each form, so that none can lack a part.
macro_rules! input_forms {
    ($(
        $(#[doc = $doc:literal])+
        $variant:ident = $name:literal, $title:literal, $kind:ident, [$($option:ident),*];
    )+) => {
        /// The form of a run's input.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum InputForm {
            $($(#[doc = $doc])+ $variant,)+
        }

        impl InputForm {
            /// Every form.
            pub const ALL: &[InputForm] = &[$(InputForm::$variant),+];

            /// The name by which an option gives it.
            pub fn name(self) -> &'static str {
                match self {
                    $(InputForm::$variant => $name,)+
                }
            }

            /// What a sentence calls it.
            pub fn title(self) -> &'static str {
                match self {
                    $(InputForm::$variant => $title,)+
                }
            }

            /// How it is built.
            pub fn kind(self) -> FormKind {
                match self {
                    $(InputForm::$variant => FormKind::$kind,)+
                }
            }

            /// The options that say how to divide it, which mean nothing to some other forms.
            pub fn own_options(self) -> &'static [OptionName] {
                match self {
                    $(InputForm::$variant => const { &[$(OptionName::$option),*] },)+
                }
            }
        }
    };
}

input_forms! {
    /// JSON Lines, or one JSON array.
    Json = "json", "JSON", Objects, [];
    /// Comma- or semicolon-separated values under a header.
    Csv = "csv", "CSV", Table, [DELIMITER, STRING_DELIMITER, STRING_ESCAPE, HEADER_ROW, NO_HEADER, COLUMNS];
    /// Tab-separated values under a header.
    Tsv = "tsv", "TSV", Table, [DELIMITER, STRING_DELIMITER, STRING_ESCAPE, HEADER_ROW, NO_HEADER, COLUMNS];
    /// Text whose columns have fixed widths.
    Fixed = "fixed", "fixed-width text", Table, [HEADER_ROW, NO_HEADER];
    /// A workbook: xlsx, xls or ods, as its content shows.
    Xlsx = "xlsx", "xlsx", Table, [SHEET, HEADER_ROW, NO_HEADER, COLUMNS];
    /// Record buffers, as a program fills them.
    Buffers = "buffers", "record buffers", Buffers, [RECORD_LENGTH];
    /// Laid-out text with form feeds.
    Text = "text", "text", LaidOut, [RECORD_LENGTH];
    /// Laid-out text with first-character forms control.
    Fcfc = "fcfc", "FCFC", LaidOut, [RECORD_LENGTH];
    /// Laid-out text as CPYSPLF writes it with CTLCHAR(*PRTCTL).
    Prtctl = "prtctl", "PRTCTL", LaidOut, [RECORD_LENGTH];
    /// Laid-out text with machine carriage control.
    Machine = "machine", "machine code", LaidOut, [RECORD_LENGTH];
    /// An SCS data stream.
    Scs = "scs", "SCS", LaidOut, [];
}

impl InputForm {
    /// The forms of some kinds, a kind at a time.
    pub fn of_kinds(kinds: &[FormKind]) -> impl Iterator<Item = InputForm> {
        kinds.iter().flat_map(|&kind| InputForm::ALL.iter().copied().filter(move |form| form.kind() == kind))
    }

    /// The names of the forms of some kinds, for a message or a help text: `csv, tsv or xlsx`.
    pub fn names_of(kinds: &[FormKind]) -> String {
        in_words(InputForm::of_kinds(kinds).map(InputForm::name), "or")
    }
}

impl FromStr for InputForm {
    type Err = Error;

    fn from_str(text: &str) -> Result<InputForm, Error> {
        let lower = text.to_ascii_lowercase();
        match lower.as_str() {
            "jsonl" | "ndjson" => return Ok(InputForm::Json),
            "xls" | "ods" => return Ok(InputForm::Xlsx),
            _ => {}
        }
        InputForm::ALL.iter().copied().find(|form| form.name() == lower).ok_or_else(|| {
            let names: Vec<&str> = InputForm::ALL.iter().map(|form| form.name()).collect();
            let words = format!("{} is not a form of input: use one of {}", quoted(text), names.join(", "));
            Error::refused(Code::InvalidOption, words)
        })
    }
}

impl fmt::Display for InputForm {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_form_is_read_back_from_its_name() {
        for &form in InputForm::ALL {
            assert_eq!(form.name().to_uppercase().parse::<InputForm>().unwrap(), form);
        }
    }

    #[test]
    fn names_are_listed_a_kind_at_a_time() {
        assert_eq!(InputForm::names_of(&[FormKind::Table, FormKind::Objects]), "csv, tsv, fixed, xlsx or json");
        assert_eq!(InputForm::names_of(&[FormKind::Buffers]), "buffers");
    }
}
