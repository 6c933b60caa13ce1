//! Options as the user typed them.

use std::ffi::{OsStr, OsString};

use greenbar_dds::Attributes;
use greenbar_message::{Code, Message, OptionName};

use super::{RunOption, RunOptions, nearest_name};
use crate::Error;

/// The names and values that were typed, in order and not checked yet.
///
/// This is the form in which options are sent to the service and stored, since a name and its text mean the same in
/// every version. A value is an `OsString` because it can be a path.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TypedOptions {
    values: Vec<(OptionName, OsString)>,
}

impl TypedOptions {
    /// Gives an option a value, besides any that it has.
    pub fn add(&mut self, name: OptionName, value: impl Into<OsString>) {
        self.values.push((name, value.into()));
    }

    /// Gives an option a value, in place of any that it has.
    pub fn replace(&mut self, name: OptionName, value: impl Into<OsString>) {
        self.remove(&name);
        self.add(name, value);
    }

    /// Takes an option out, and gives the values that it had.
    pub fn remove(&mut self, name: &OptionName) -> Vec<OsString> {
        self.values.extract_if(.., |(given, _)| given == name).map(|(_, value)| value).collect()
    }

    /// The values of one option.
    pub fn values_of<'a>(&'a self, name: &'a OptionName) -> impl Iterator<Item = &'a OsStr> {
        self.iter().filter(move |(given, _)| *given == name).map(|(_, value)| value)
    }

    /// Whether an option was given.
    pub fn has(&self, name: &OptionName) -> bool {
        self.values_of(name).next().is_some()
    }

    /// Each name with its value. An option that was given several times comes as often.
    pub fn iter(&self) -> impl Iterator<Item = (&OptionName, &OsStr)> {
        self.values.iter().map(|(name, value)| (name, value.as_os_str()))
    }

    /// Each option that was given, with all its values as one text.
    pub fn joined(&self) -> impl Iterator<Item = (&'static RunOption, String)> {
        RunOption::ALL.iter().filter_map(|option| {
            let name = option.option_name();
            let values: Vec<_> = self.values_of(&name).map(OsStr::to_string_lossy).collect();
            (!values.is_empty()).then(|| (option, values.join(option.shape.separator().unwrap_or_default())))
        })
    }

    /// Reads each value into its type.
    ///
    /// # Errors
    /// A name is no option's, a value is wrong, or an option that takes one value has several.
    pub fn read(&self) -> Result<RunOptions, Error> {
        Ok(self.read_for(None)?.0)
    }

    /// Reads the options of a run whose printer file or input has this name, which chooses among the commands in `attrs`.
    /// The warnings are about commands for other files.
    pub(crate) fn read_for(&self, file: Option<&str>) -> Result<(RunOptions, Vec<Message>), Error> {
        let mut options = RunOptions::default();
        let mut warnings = Vec::new();
        for (name, value) in self.iter() {
            let option = RunOption::named(name.as_str()).ok_or_else(|| unknown(name))?;
            let refusal = |words: String| Error::Refused(Message::about(Code::InvalidOption, name.clone()).then(words));
            if option.shape.separator().is_none() && self.values_of(name).nth(1).is_some() {
                return Err(refusal(" is given twice".to_owned()));
            }
            if let Some(text) = value.to_str().filter(|_| *name == OptionName::ATTRS) {
                let (attributes, warning) =
                    Attributes::parse_for(text, file).map_err(|cause| refusal(format!(": {cause}")))?;
                options.attrs.apply(&attributes);
                warnings.extend(warning);
            } else {
                (option.read)(&mut options, value).map_err(|cause| refusal(format!(": {cause}")))?;
            }
        }
        Ok((options, warnings))
    }
}

fn unknown(name: &OptionName) -> Error {
    let message = Message::new(Code::InvalidOption, format!("{:?} is not an option of a run", name.as_str()));
    Error::Refused(match nearest_name(name.as_str(), RunOption::ALL.iter().map(|option| option.name)) {
        Some(nearest) => message.then("; did you mean ").then_option(OptionName::new(nearest)).then("?"),
        None => message,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(pairs: &[(&'static str, &str)]) -> Result<RunOptions, String> {
        let mut typed = TypedOptions::default();
        pairs.iter().for_each(|(name, value)| typed.add(OptionName::new(*name), value));
        typed.read().map_err(|error| error.to_string())
    }

    #[test]
    fn names_add_up_and_later_attributes_win() {
        let options =
            read(&[("keep", "A, B"), ("attrs", "CPI(15) LPI(8)"), ("keep", "C"), ("attrs", "CPI(10)")]).unwrap();
        assert_eq!(options.keep, ["A", "B", "C"]);
        assert_eq!(options.attrs.to_string(), "CPI(10) LPI(8)");
    }

    #[test]
    fn a_refusal_names_the_option() {
        let refusal = |pairs| read(pairs).unwrap_err();
        assert_eq!(refusal(&[("sheet", "A"), ("sheet", "B")]), "`sheet` is given twice");
        assert_eq!(refusal(&[("pdf_a", "yes")]), "`pdf_a`: it is true or false, not \"yes\"");
        assert_eq!(refusal(&[("papr", "a4")]), "\"papr\" is not an option of a run; did you mean `paper`?");
        assert_eq!(refusal(&[("header_row", "0")]), "`header_row`: it is a whole number from 1, not \"0\"");
        assert_eq!(refusal(&[("resolution", "70000")]), "`resolution`: \"70000\" is more than 65535");
        assert_eq!(refusal(&[("help", "true")]), "\"help\" is not an option of a run");
        assert!(refusal(&[("now", "21/12/2026")]).starts_with("`now`: \"21/12/2026\" is not a date and time such as"));
    }
}
