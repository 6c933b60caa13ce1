//! EDTCDE and EDTWRD, as they are written and inherited, and as they are fitted to a field.

use std::fmt;

use greenbar_edit::{EditError, Editing, Protection};

use super::optional;
use crate::keywords::{KeywordName, ParameterReader, Parsed};
use crate::limits::MAX_EDITING;
use crate::objects::ReferencedObjects;
use crate::reporter::{Failed, Reporter, SourceSpan};
use crate::statement::SourceEntry;
use crate::syntax;
use crate::values::FieldDefinition;

/// The signs that sites have as their currency symbol.
const CURRENCY_SIGNS: &str = "$£€¥";

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum EditKeyword {
    Code(char, Protection),
    Word(String),
}

impl EditKeyword {
    /// The entry's own editing.
    pub fn of(entry: &SourceEntry, reporter: &mut Reporter) -> Result<Option<Self>, Failed> {
        if let (Some(_), Some(word)) = (entry.keyword(KeywordName::EDTCDE), entry.keyword(KeywordName::EDTWRD)) {
            return Err(reporter.error(
                word.span(),
                format!("{} has both EDTCDE and EDTWRD", entry.title()),
                "keep one of them",
            ));
        }
        let word = optional(entry.keyword(KeywordName::EDTWRD), reporter, |parameters| {
            parameters.limit("word", MAX_EDITING)?;
            Ok(Self::Word(parameters.literal("word")?.to_owned()))
        })?;
        Ok(optional(entry.keyword(KeywordName::EDTCDE), reporter, code)?.or(word))
    }

    /// Fits it to an entry's field.
    pub fn compile(
        &self,
        entry: &SourceEntry,
        definition: &FieldDefinition,
        objects: &mut ReferencedObjects<'_>,
        reporter: &mut Reporter,
    ) -> Result<Editing, Failed> {
        let own = entry.keyword(KeywordName::EDTCDE).or(entry.keyword(KeywordName::EDTWRD));
        let span = own.map_or(entry.own_span(), |keyword| keyword.span());
        let length = definition.length as u8;
        let decimals = definition.decimals as u8;
        self.check_currency(objects.currency, span, reporter);
        let editing = match *self {
            Self::Word(ref word) => Editing::word(length, word, objects.currency),
            Self::Code(code @ '5'..='9', Protection::None) => match objects.edit_description(code, span, reporter)? {
                Some(description) => Editing::described(length, decimals, &description),
                None => {
                    let message = format!(
                        "the edit description QEDIT{code} was not found, so EDTCDE({code}) prints as EDTCDE(L)"
                    );
                    let hint = objects.advice(&format!("your site's CRTEDTD command (QEDIT{code}.edtd)"));
                    reporter.warning_once(span, message, hint);
                    Editing::code(length, decimals, 'L', Protection::None)
                }
            },
            Self::Code(code @ '5'..='9', _) => Err(EditError::NoProtection(code)),
            Self::Code(code, protection) => Editing::code(length, decimals, code, protection),
        };
        editing.map_err(|error| {
            let hint = match (&error, own) {
                (_, None) => format!("{} inherits {self}; DLTEDT drops it", entry.title()),
                (EditError::DigitCount { .. }, _) => {
                    "each blank and the first 0 or * take a digit; & prints a blank".to_owned()
                }
                _ => String::new(),
            };
            reporter.error(span, error.to_string(), hint)
        })
    }

    /// Warns of a currency symbol that is not the job's. A source often comes without the command that set CURSYM.
    fn check_currency(&self, currency: char, span: SourceSpan, reporter: &mut Reporter) {
        let (symbol, effect) = match self {
            Self::Code(_, Protection::Currency(symbol)) => (Some(*symbol), "it floats all the same"),
            Self::Word(word) => {
                let before_stop = word.split_once('0').and_then(|(before, _)| before.chars().last());
                (before_stop.filter(|&sign| CURRENCY_SIGNS.contains(sign)), "it does not float in an edit word")
            }
            Self::Code(..) => return,
        };
        if let Some(symbol) = symbol.filter(|&symbol| symbol != currency) {
            let message = format!("{symbol} is not the currency symbol, which is {currency}; {effect}");
            reporter.warning_once(span, message, format!("give the attribute CURSYM('{symbol}')"));
        }
    }
}

fn code(parameters: &mut ParameterReader<'_>) -> Parsed<EditKeyword> {
    let single = |term: &syntax::Term| term.characters()?.parse::<char>().ok();
    let is_code = |code: &char| matches!(code, '1'..='9' | 'A'..='D' | 'J'..='Q' | 'W'..='Z');
    let code = parameters.convert("code", "one of 1-9, A-D, J-Q and W-Z", |term| single(term).filter(is_code))?;
    let symbol = parameters.optional(|term| single(term).filter(|symbol| !symbol.is_ascii_digit()));
    let protection = symbol.map_or(Protection::None, |symbol| {
        if symbol == '*' { Protection::Asterisks } else { Protection::Currency(symbol) }
    });
    Ok(EditKeyword::Code(code, protection))
}

/// As the keyword.
impl fmt::Display for EditKeyword {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Code(code, Protection::None) => write!(formatter, "EDTCDE({code})"),
            Self::Code(code, Protection::Asterisks) => write!(formatter, "EDTCDE({code} *)"),
            Self::Code(code, Protection::Currency(symbol)) => write!(formatter, "EDTCDE({code} {symbol})"),
            Self::Word(word) => write!(formatter, "EDTWRD({})", syntax::quote(word)),
        }
    }
}
