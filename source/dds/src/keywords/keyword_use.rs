//! A keyword as it stands in the source, before its parameters are understood.

use std::ops::Range;
use std::rc::Rc;

use super::KeywordName;
use super::parameter_reader::{FieldScope, ParameterReader, Parsed};
use crate::conditioning::Conditioning;
use crate::reporter::{Failed, Reporter, SourceSpan};
use crate::syntax::{self, Term};

/// A keyword whose name is still the word that was typed, and may be no keyword's.
pub(crate) type WrittenKeyword = KeywordUse<String>;

/// One use of a keyword. A bare literal is a use of DFT.
#[derive(Debug, Clone)]
pub(crate) struct KeywordUse<Name = KeywordName> {
    pub name: Name,
    pub parameters: Vec<Term>,
    pub conditioning: Rc<Conditioning>,
    /// Where it is in the joined text, with its parameters.
    pub range: Range<usize>,
    pub places: CharacterPlaces,
}

impl<Name> KeywordUse<Name> {
    pub fn span(&self) -> SourceSpan {
        self.places.span(&self.range)
    }
}

impl WrittenKeyword {
    /// The same use, once its word is known to be this keyword's.
    pub fn recognised_as(self, name: KeywordName) -> KeywordUse {
        let Self { name: _, parameters, conditioning, range, places } = self;
        KeywordUse { name, parameters, conditioning, range, places }
    }
}

impl KeywordUse {
    /// Reads all of its parameters with `parse`, or reports why not. `&NAME` is sought in `scope`.
    pub fn read<T>(
        &self,
        scope: Option<&FieldScope>,
        reporter: &mut Reporter,
        parse: impl FnOnce(&mut ParameterReader<'_>) -> Parsed<T>,
    ) -> Result<T, Failed> {
        let parameters = ParameterReader::new(self.name.as_str(), &self.parameters, self.range.clone(), scope);
        parameters.all(parse).map_err(|fault| {
            let hint = fault.hint.unwrap_or_else(|| self.name.usage());
            reporter.error(self.places.span(&fault.range), fault.message, hint)
        })
    }

    /// As it would be typed on one line.
    pub fn spelling(&self) -> String {
        match self.parameters.as_slice() {
            [] => self.name.to_string(),
            parameters => format!("{}({})", self.name, syntax::spell(parameters)),
        }
    }
}

/// The line and column of each character of a joined text.
#[derive(Debug, Clone)]
pub(crate) struct CharacterPlaces(pub Rc<[(u32, usize)]>);

impl CharacterPlaces {
    /// As much of a range as lies on its first line.
    pub fn span(&self, range: &Range<usize>) -> SourceSpan {
        let Some(&(line, column)) = self.0.get(range.start).or(self.0.last()) else { return SourceSpan::FILE };
        let on_line = self.0.iter().take(range.end).skip(range.start).take_while(|place| place.0 == line);
        SourceSpan::new(line, column..=on_line.last().map_or(column, |place| place.1))
    }
}
