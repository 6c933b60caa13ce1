//! The forms of input that this crate reads.

use greenbar_input::{Error, FormKind, InputForm, in_words};
use greenbar_message::Code;

/// A form of output that is already laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LaidOutForm {
    Lines(LineForm),
    Scs,
}

/// A form that is a line of text for each record, and differs from the others in the carriage control before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineForm {
    Text,
    Fcfc,
    Prtctl,
    Machine,
}

impl LaidOutForm {
    /// The form, or the refusal of one that is not laid out.
    pub fn of(form: InputForm) -> Result<LaidOutForm, Error> {
        match form {
            InputForm::Text => Ok(LaidOutForm::Lines(LineForm::Text)),
            InputForm::Fcfc => Ok(LaidOutForm::Lines(LineForm::Fcfc)),
            InputForm::Prtctl => Ok(LaidOutForm::Lines(LineForm::Prtctl)),
            InputForm::Machine => Ok(LaidOutForm::Lines(LineForm::Machine)),
            InputForm::Scs => Ok(LaidOutForm::Scs),
            InputForm::Json
            | InputForm::Csv
            | InputForm::Tsv
            | InputForm::Fixed
            | InputForm::Xlsx
            | InputForm::Buffers => {
                let forms = InputForm::names_of(&[FormKind::LaidOut]);
                let words = format!("{form} needs a printer file: output that is already laid out is {forms}");
                Err(Error::refused(Code::InvalidOption, words))
            }
        }
    }

    /// The words that refuse input of a kind that is none of the forms.
    pub fn lacks(kind: &str) -> String {
        format!("the input is {kind}, which Greenbar cannot make into pages: it reads {}", LaidOutForm::titles("and"))
    }

    /// What a sentence calls all the forms, with a conjunction before the last.
    pub fn titles(conjunction: &str) -> String {
        in_words(InputForm::of_kinds(&[FormKind::LaidOut]).map(InputForm::title), conjunction)
    }
}
