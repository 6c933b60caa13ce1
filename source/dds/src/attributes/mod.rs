//! The attributes of a printer file: the parameters of CRTPRTF and OVRPRTF, and the job's settings.

mod page;
mod selection;
mod shape;
mod sheets;
mod spooling;
mod table;

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use greenbar_message::{Code, Message};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub use page::{CarriageControl, PageSize, ShiftSpacing};
pub use sheets::{DdsPageRotation, Offset, Overlay};
pub use spooling::{Expiry, PageRange, Schedule};
pub use table::{Attribute, Effect};

use crate::cl::{self, ClCommand};
use crate::error::Error;
use crate::limits::MAX_SOURCE_BYTES;
use crate::phrases::{self, shortened};
use crate::syntax::{self, Term};
use selection::{CommandSelection, CommandSubject};
use shape::ValueShape;

/// Leaves a value as a weaker layer has it.
const UNCHANGED: &str = "*N";

/// Attributes that were given. The getters supply IBM's default for the rest.
///
/// It is parsed from CL, and is displayed and serialised as CL that parses back to the same.
///
/// ```
/// use greenbar_dds::Attributes;
///
/// let mut attributes: Attributes = "PAGESIZE(88 132) LPI(8)".parse()?;
/// attributes.apply(&"OVRPRTF FILE(PAY) PAGESIZE(*N 198)".parse()?);
/// assert_eq!(attributes.to_string(), "LPI(8) PAGESIZE(88 198)");
/// # Ok::<(), greenbar_dds::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Attributes {
    /// The canonical spelling of each value, by attribute name.
    given: BTreeMap<&'static str, Vec<String>>,
}

impl Attributes {
    /// The text of a file of CL, in any encoding and with or without sequence numbers.
    ///
    /// # Errors
    /// It is past the limit.
    pub fn text_of(bytes: &[u8]) -> Result<String, Error> {
        check_length(bytes.len())?;
        Ok(crate::source::cl_text(bytes).trim_end().to_owned())
    }

    /// Parses parameters, or those of some CRTPRTF, CHGPRTF and OVRPRTF commands that are for one printer file. The
    /// later of two values wins. Output that has no name has no `file`. A warning comes if no command names the file.
    ///
    /// # Errors
    /// A command that applies is not valid. Those for other files are not checked.
    pub fn parse_for(text: &str, file: Option<&str>) -> Result<(Self, Option<Message>), Error> {
        check_length(text.len())?;
        // The commands are read twice, so that a long member is never held in its parsed form.
        let subjects: Vec<CommandSubject> = cl::commands(text).map(|command| CommandSubject::of(&command)).collect();
        let CommandSelection { applies, warning } = CommandSelection::new(&subjects, file);
        let mut attributes = Self::default();
        for (command, _) in cl::commands(text).zip(applies).filter(|(_, applies)| *applies) {
            attributes.apply_command(&command)?;
        }
        attributes.check()?;
        Ok((attributes, warning))
    }

    /// Lays stronger attributes over these.
    pub fn apply(&mut self, stronger: &Self) {
        for (name, values) in &stronger.given {
            self.set(name, values.clone());
        }
    }

    /// These attributes with stronger ones laid over them.
    #[must_use]
    pub fn with(&self, stronger: &Self) -> Self {
        let mut layered = self.clone();
        layered.apply(stronger);
        layered
    }

    /// These attributes as if one of them had not been given.
    #[must_use]
    pub fn without(mut self, name: &str) -> Self {
        self.given.remove(name);
        self
    }

    /// Whether none is given.
    pub fn is_empty(&self) -> bool {
        self.given.is_empty()
    }

    /// The value of an attribute in CL, without its brackets, if it is given.
    pub fn get(&self, name: &str) -> Option<String> {
        self.given.get(Attribute::named(name)?.name).map(|values| values.join(" "))
    }

    /// Each attribute that is given, with its value in CL, in alphabetical order.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, String)> {
        self.given.iter().map(|(name, values)| (*name, values.join(" ")))
    }

    /// A message for each attribute that is given but has no effect. Ask once all layers are applied.
    pub fn warnings(&self) -> Vec<Message> {
        let mut warnings = Vec::new();
        let mut warn = |text: String| warnings.push(Message::new(Code::NoEffect, text));
        for (name, value) in self.iter() {
            let is_only_stored = |attribute: &Attribute| attribute.effect == Effect::None && attribute.default != value;
            if Attribute::named(name).is_some_and(is_only_stored) {
                warn(format!("{name}({value}) has no effect in Greenbar"));
            }
        }
        if let Some(warning) = self.fold_warning() {
            warn(warning);
        }
        if self.value("BACKOVL", 3) == "*CONSTANT" {
            warn("BACKOVL's *CONSTANT has no effect in Greenbar".to_owned());
        }
        let lines = self.page_size().lines;
        if let Some(line) = self.get("OVRFLW").filter(|_| self.number("OVRFLW", 0) > Some(lines)) {
            warn(format!("OVRFLW({line}) is past the page, so overflow comes at line {lines}"));
        }
        warnings
    }

    /// Reads the command that RLU saved. A parameter that is not valid is left out, and its error is given too.
    pub(crate) fn read_leniently(text: &str) -> (Self, Vec<Error>) {
        let mut attributes = Self::default();
        let parameters = cl::commands(text).flat_map(|command| command.parameters);
        let errors = parameters.filter_map(|(name, terms)| attributes.set_from_terms(&name, &terms).err()).collect();
        (attributes, errors)
    }

    fn apply_command(&mut self, command: &ClCommand) -> Result<(), Error> {
        if let Some(fault) = &command.fault {
            return Err(Error::Syntax(fault.message.clone()));
        }
        // Each command takes its first few parameters without their names too.
        let by_position: &[&str] = match command.name.as_deref() {
            Some("CRTPRTF") => &["FILE", "SRCFILE", "SRCMBR", "OPTION"],
            Some("CHGPRTF") => &["FILE", "DEV"],
            Some("OVRPRTF") => &["FILE", "TOFILE", "DEV"],
            None | Some("PGM" | "ENDPGM") => &[],
            Some(name) if Attribute::named(name).is_some() => {
                return Err(Error::Syntax(format!("{name} needs its value in brackets, with no blank before them")));
            }
            Some(name) => {
                return Err(Error::Syntax(format!(
                    "{} is not CRTPRTF, CHGPRTF, OVRPRTF or a parameter",
                    shortened(name)
                )));
            }
        };
        if let Some(stray) = command.positional.get(by_position.len()) {
            return Err(Error::Syntax(format!("{} belongs to no parameter", shortened(stray))));
        }
        for (name, term) in by_position.iter().zip(&command.positional) {
            self.set_from_terms(name, term.list().unwrap_or(std::slice::from_ref(term)))?;
        }
        command.parameters.iter().try_for_each(|(name, terms)| self.set_from_terms(name, terms))
    }

    fn set_from_terms(&mut self, name: &str, terms: &[Term]) -> Result<(), Error> {
        let attribute = Attribute::named(name).ok_or_else(|| Error::UnknownAttribute {
            name: shortened(name),
            nearest: phrases::nearest_name(name, Attribute::all().iter().map(|attribute| attribute.name)),
        })?;
        let values = canonical(attribute, terms).ok_or_else(|| Error::Value {
            name: attribute.name,
            value: shortened(syntax::spell(terms)),
            reason: format!("it takes {}", attribute.values()),
        })?;
        if attribute.effect != Effect::Subject && values.iter().any(|value| value != UNCHANGED) {
            self.set(attribute.name, values);
        }
        Ok(())
    }

    fn set(&mut self, name: &'static str, mut values: Vec<String>) {
        if let Some(weaker) = self.given.get(name) {
            // These values mean the format that is already in effect.
            if name == "DECFMT" && matches!(values[0].as_str(), "*JOB" | "*FILE") {
                return;
            }
            // A length alone leaves the width as it is.
            if name == "PAGESIZE" && (values.len() == 1 || values[..2].contains(&UNCHANGED.to_owned())) {
                values.resize(values.len().max(weaker.len()), UNCHANGED.to_owned());
            }
            // Each *N takes the value of the weaker layer.
            for (value, weaker) in values.iter_mut().zip(weaker).filter(|(value, _)| *value == UNCHANGED) {
                value.clone_from(weaker);
            }
        }
        self.given.insert(name, values);
    }

    /// Checks the values of an attribute against one another.
    fn check(&self) -> Result<(), Error> {
        let refuse =
            |name, reason: String| Err(Error::Value { name, value: self.get(name).unwrap_or_default(), reason });
        let is_measured = self.value("PAGESIZE", 2) == "*UOM";
        if !is_measured && (0..2).any(|index| self.value("PAGESIZE", index).contains('.')) {
            return refuse(
                "PAGESIZE",
                "lines and columns are whole numbers; add *UOM for inches or centimetres".into(),
            );
        }
        match self.page_range() {
            PageRange { first: Some(first), last: Some(last) } if first > last => {
                refuse("PAGERANGE", "the first page is after the last".into())
            }
            _ => Ok(()),
        }
    }

    /// One value of an attribute as it is spelled, or its default; empty if it has neither.
    fn value(&self, name: &str, index: usize) -> &str {
        let given = self.given.get(name).and_then(|values| values.get(index)).filter(|value| *value != UNCHANGED);
        let default = || Attribute::named(name).and_then(|attribute| attribute.default.split(' ').nth(index));
        given.map(String::as_str).or_else(default).unwrap_or_default()
    }

    fn is_yes(&self, name: &str) -> bool {
        self.value(name, 0) == "*YES"
    }

    fn number<T: FromStr>(&self, name: &str, index: usize) -> Option<T> {
        self.value(name, index).parse().ok()
    }

    /// A value that is a literal, without its quotes.
    fn text(&self, name: &str, index: usize) -> Option<String> {
        Some(self.value(name, index).strip_prefix('\'')?.strip_suffix('\'')?.replace("''", "'"))
    }

    /// A value that is a name, and not a special value.
    fn object(&self, name: &str, index: usize) -> Option<crate::ObjectName> {
        let value = self.value(name, index);
        let is_name = value.contains('/') || !(value.is_empty() || value.starts_with('*'));
        is_name.then(|| crate::ObjectName::parse(value))
    }
}

/// The canonical spellings of an attribute's values, if it takes them.
fn canonical(attribute: &Attribute, terms: &[Term]) -> Option<Vec<String>> {
    let is_unchanged = |term: &Term| matches!(term.word(), Some(UNCHANGED | "*SAME"));
    let whole = syntax::spell(terms);
    match (attribute.elements[0].shape, terms) {
        (_, []) => None,
        (_, [term]) if is_unchanged(term) => Some(vec![UNCHANGED.to_owned()]),
        (ValueShape::Any, _) => Some(vec![whole]),
        (ValueShape::Channels, _) => (whole == "*NORMAL" || shape::channels(&whole).is_some()).then(|| vec![whole]),
        _ if terms.len() > attribute.elements.len() => None,
        _ => {
            let accept = |(term, element): (&Term, &shape::ValueElement)| {
                if is_unchanged(term) { Some(UNCHANGED.to_owned()) } else { element.accept(term) }
            };
            terms.iter().zip(attribute.elements).map(accept).collect()
        }
    }
}

fn check_length(bytes: usize) -> Result<(), Error> {
    if bytes > MAX_SOURCE_BYTES {
        return Err(Error::Syntax(format!("they are past the limit of {} MiB", MAX_SOURCE_BYTES >> 20)));
    }
    Ok(())
}

/// Parses attributes that Greenbar itself wrote. What a user gives goes to [`Attributes::parse_for`], which can warn.
impl FromStr for Attributes {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(Self::parse_for(text, None)?.0)
    }
}

impl fmt::Display for Attributes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parameters: Vec<String> = self.iter().map(|(name, value)| format!("{name}({value})")).collect();
        formatter.write_str(&parameters.join(" "))
    }
}

impl Serialize for Attributes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Attributes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}
