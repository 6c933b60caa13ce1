//! Reading a keyword's parameters one by one.

use std::cell::Cell;
use std::collections::HashMap;
use std::fmt;
use std::ops::{Range, RangeInclusive};

use crate::library::ObjectName;
use crate::limits::MAX_NAME;
use crate::phrases;
use crate::syntax::{SyntaxFault, Term, TermValue};
use crate::values::{DataType, FieldDefinition, Parameter, ParameterValue, ResourceName, scaled};

pub(crate) type Parsed<T> = Result<T, SyntaxFault>;

/// The named fields of a record format, for `&NAME`.
pub(crate) type FieldScope = HashMap<String, ScopeField>;

pub(crate) struct ScopeField {
    pub index: usize,
    /// None if the field has an error of its own.
    pub definition: Option<FieldDefinition>,
    pub is_program_to_system: bool,
    pub is_used: Cell<bool>,
}

/// The type and size that a program-to-system field must have in order to give a parameter.
#[derive(Clone, Copy)]
pub(crate) enum FieldRequirement {
    /// Digits and decimals.
    Zoned(usize, usize),
    /// The least and the most characters.
    Characters(usize, usize),
}

impl FieldRequirement {
    pub const DISTANCE: Self = Self::Zoned(5, 3);
    pub const DEGREES: Self = Self::Zoned(3, 0);

    pub const fn exactly(characters: usize) -> Self {
        Self::Characters(characters, characters)
    }

    fn is_met_by(self, definition: &FieldDefinition) -> bool {
        match (self, definition.data_type) {
            (Self::Zoned(length, decimals), DataType::Zoned) => {
                (length, decimals) == (definition.length, definition.decimals)
            }
            (Self::Characters(least, most), DataType::Character | DataType::Open) => {
                (least..=most).contains(&definition.length)
            }
            _ => false,
        }
    }
}

impl fmt::Display for FieldRequirement {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Zoned(length, decimals) => write!(formatter, "{length}S {decimals}"),
            Self::Characters(least, most) if least == most => write!(formatter, "{most}A"),
            Self::Characters(least, most) => write!(formatter, "{least}A to {most}A"),
        }
    }
}

/// The parameters that are left of a keyword or of a bracketed expression.
pub(crate) struct ParameterReader<'a> {
    /// The keyword, or the special value that leads the expression.
    pub name: &'a str,
    terms: &'a [Term],
    range: Range<usize>,
    scope: Option<&'a FieldScope>,
}

impl<'a> ParameterReader<'a> {
    /// The parameters of the keyword `name`, which with them takes up `range` of the joined text.
    pub fn new(name: &'a str, terms: &'a [Term], range: Range<usize>, scope: Option<&'a FieldScope>) -> Self {
        Self { name, terms, range, scope }
    }

    /// Runs `parse`, which must leave nothing over.
    pub fn all<T>(mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let value = parse(&mut self)?;
        match self.terms.first() {
            Some(extra) => {
                Err(SyntaxFault::new(extra.range.clone(), format!("{} does not take {extra} here", self.name)))
            }
            None => Ok(value),
        }
    }

    pub fn peek(&self) -> Option<&'a Term> {
        self.terms.first()
    }

    pub fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    /// A fault in the whole keyword or expression.
    pub fn fault(&self, message: impl Into<String>) -> SyntaxFault {
        SyntaxFault::new(self.range.clone(), message)
    }

    /// The next parameter, as `convert` reads it. `expected` follows "must be".
    pub fn convert<T>(&mut self, what: &str, expected: &str, convert: impl FnOnce(&'a Term) -> Option<T>) -> Parsed<T> {
        let term = self.terms.split_off_first().ok_or_else(|| self.fault(format!("{} lacks its {what}", self.name)))?;
        let refusal = || {
            SyntaxFault::new(term.range.clone(), format!("the {what} of {} must be {expected}, not {term}", self.name))
        };
        convert(term).ok_or_else(refusal)
    }

    /// The next parameter, if `convert` reads it.
    pub fn optional<T>(&mut self, convert: impl FnOnce(&'a Term) -> Option<T>) -> Option<T> {
        let value = convert(self.peek()?)?;
        self.terms = &self.terms[1..];
        Some(value)
    }

    /// Takes the next parameter if it is this word.
    pub fn flag(&mut self, word: &str) -> bool {
        self.option(&[(word, ())]).is_some()
    }

    /// The next parameter, if it is one of these words.
    pub fn option<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        self.optional(|term| lookup(choices, term))
    }

    pub fn choice<T: Copy>(&mut self, what: &str, choices: &[(&str, T)]) -> Parsed<T> {
        let words: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
        self.convert(what, &phrases::list_of_choices(&words), |term| lookup(choices, term))
    }

    /// Refuses the next parameter if it has more characters than this.
    pub fn limit(&self, what: &str, most: usize) -> Parsed<()> {
        match self.peek().filter(|term| term.characters().is_some_and(|text| text.chars().count() > most)) {
            Some(term) => {
                let message = format!("the {what} of {} is past the limit of {most} characters", self.name);
                Err(SyntaxFault::new(term.range.clone(), message).hint("shorten it"))
            }
            None => Ok(()),
        }
    }

    pub fn word(&mut self, what: &str) -> Parsed<&'a str> {
        self.limit(what, MAX_NAME)?;
        self.convert(what, "a name", Term::word)
    }

    pub fn object(&mut self, what: &str) -> Parsed<ObjectName> {
        self.limit(what, MAX_NAME)?;
        self.convert(what, "a name", |term| term.word().map(ObjectName::parse).filter(|name| !name.name.is_empty()))
    }

    pub fn literal(&mut self, what: &str) -> Parsed<&'a str> {
        self.convert(what, "in quotes", |term| term.characters().filter(|_| term.word().is_none()))
    }

    pub fn whole<T: TryFrom<i64>>(&mut self, what: &str, range: RangeInclusive<i64>) -> Parsed<T> {
        let expected = format!("a whole number from {} to {}", range.start(), range.end());
        self.convert(what, &expected, |term| {
            term.word()?.parse().ok().filter(|number| range.contains(number))?.try_into().ok()
        })
    }

    /// A decimal, as a count of its `places`-th decimal places.
    pub fn decimal<T: TryFrom<u32>>(&mut self, what: &str, places: usize, range: RangeInclusive<u32>) -> Parsed<T> {
        let [least, most] = [range.start(), range.end()].map(|&end| f64::from(end) / 10_f64.powi(places as i32));
        self.convert(what, &format!("from {least:.places$} to {most:.places$}"), |term| {
            scaled(term.word()?, places).filter(|number| range.contains(number))?.try_into().ok()
        })
    }

    pub fn value<T: ParameterValue>(&mut self, what: &str) -> Parsed<T> {
        self.convert(what, T::EXPECTED, |term| T::parse(term.characters()?))
    }

    /// A value, or a field that gives one.
    pub fn parameter<T: ParameterValue>(&mut self, what: &str, requirement: FieldRequirement) -> Parsed<Parameter<T>> {
        match self.field(requirement)? {
            Some(index) => Ok(Parameter::Field(index)),
            None => self.value(what).map(Parameter::Constant),
        }
    }

    /// Text of up to `most` characters, or a field that gives it.
    pub fn text(&mut self, what: &str, most: usize) -> Parsed<Parameter<String>> {
        if let Some(index) = self.field(FieldRequirement::Characters(1, most))? {
            return Ok(Parameter::Field(index));
        }
        let fitting = |term: &Term| term.characters().filter(|text| text.chars().count() <= most).map(str::to_owned);
        self.convert(what, &format!("text of up to {most} characters"), fitting).map(Parameter::Constant)
    }

    /// `[library/]name`, where a field may give either part.
    pub fn resource(&mut self, what: &str, length: usize) -> Parsed<ResourceName> {
        let (text, range) =
            self.convert(what, "a name", |term| Some((term.characters()?.replace('"', ""), term.range.clone())))?;
        let part = |text: &str, length| match text.strip_prefix('&') {
            Some(field) => self.find(field, &range, FieldRequirement::exactly(length)).map(Parameter::Field),
            None if (1..=10).contains(&text.chars().count()) => Ok(Parameter::Constant(text.to_owned())),
            None => Err(SyntaxFault::new(
                range.clone(),
                format!("the {what} of {} must have 1 to {length} characters", self.name),
            )),
        };
        let (library, name) =
            text.split_once('/').map_or((None, text.as_str()), |(library, name)| (Some(library), name));
        Ok(ResourceName { library: library.map(|library| part(library, 10)).transpose()?, name: part(name, length)? })
    }

    /// The index of the field, if the next parameter is `&NAME`.
    pub fn field(&mut self, requirement: FieldRequirement) -> Parsed<Option<usize>> {
        let named = self.optional(|term| Some((term.word()?.strip_prefix('&')?, &term.range)));
        named.map(|(name, range)| self.find(name, range, requirement)).transpose()
    }

    /// The next parameter, if it is a bracketed expression led by a special value.
    pub fn expression(&mut self) -> Option<Self> {
        let scope = self.scope;
        self.optional(|term| {
            let (first, terms) = term.list()?.split_first()?;
            Some(Self {
                name: first.word().filter(|name| name.starts_with('*'))?,
                terms,
                range: term.range.clone(),
                scope,
            })
        })
    }

    /// The next parameter, if it is in brackets, as the parameters of `name`.
    pub fn brackets(&mut self, name: &'a str) -> Option<Self> {
        let scope = self.scope;
        self.optional(|term| Some(Self { name, terms: term.list()?, range: term.range.clone(), scope }))
    }

    /// Gives each of the expressions that come next to `parse`, which answers whether it knows it.
    pub fn expressions(&mut self, mut parse: impl FnMut(&mut Self) -> Parsed<bool>) -> Parsed<()> {
        while let Some(expression) = self.expression() {
            let unknown = expression.fault(format!("{} does not take {}", self.name, expression.name));
            expression.all(|expression| if parse(expression)? { Ok(()) } else { Err(unknown) })?;
        }
        Ok(())
    }

    /// A hexadecimal literal of so many bytes.
    pub fn bytes<const N: usize>(&mut self, what: &str) -> Parsed<[u8; N]> {
        self.convert(what, &format!("a hexadecimal literal of {} digits", 2 * N), |term| match &term.value {
            TermValue::Bytes(bytes) => bytes.as_slice().try_into().ok(),
            _ => None,
        })
    }

    /// The index of the program-to-system field `name`, which is marked as used.
    fn find(&self, name: &str, range: &Range<usize>, requirement: FieldRequirement) -> Parsed<usize> {
        let refuse = |message: String| {
            Err(SyntaxFault::new(range.clone(), message)
                .hint(format!("define {name} in this record format as {requirement}, with P in column 38")))
        };
        let Some(scope) = self.scope else {
            return Err(SyntaxFault::new(
                range.clone(),
                format!("no field can give a parameter of {} here", self.name),
            ));
        };
        let Some(field) = scope.get(name) else { return refuse(format!("the record format has no field {name}")) };
        field.is_used.set(true);
        match field.definition {
            Some(_) if !field.is_program_to_system => refuse(format!("{name} is not a program-to-system field")),
            Some(definition) if !requirement.is_met_by(&definition) => {
                refuse(format!("field {name} is {definition}, and this parameter of {} needs {requirement}", self.name))
            }
            _ => Ok(field.index),
        }
    }
}

/// The value of the choice that a term spells. Numbers are compared by value, so that 06 is 6.
fn lookup<T: Copy>(choices: &[(&str, T)], term: &Term) -> Option<T> {
    let word = term.word()?;
    let number = word.parse::<u32>().ok();
    choices
        .iter()
        .find(|choice| choice.0 == word || (number.is_some() && choice.0.parse().ok() == number))
        .map(|choice| choice.1)
}
