//! The options of a run: what each is, what was typed for it, and what that is read into.

mod job_time;
mod table;
mod typed;
mod value;

use std::ffi::OsStr;

use greenbar_message::OptionName;

pub use self::job_time::JobTime;
pub use self::table::RunOptions;
pub use self::typed::TypedOptions;
use crate::Task;

/// The definition of one option, from which each front makes its flag, key or parameter.
#[derive(Debug)]
pub struct RunOption {
    /// Its name, with underscores between the words.
    pub name: &'static str,
    /// What help calls its value, such as `FIELD`. It is empty for a switch.
    pub placeholder: &'static str,
    /// What kind of value it takes.
    pub shape: OptionShape,
    /// What it is about, which decides where it is offered.
    pub group: OptionGroup,
    /// The tasks that it means something to.
    pub tasks: &'static [Task],
    help: &'static str,
    choices: fn() -> String,
    read: fn(&mut RunOptions, &OsStr) -> Result<(), String>,
}

/// What kind of value an option takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OptionShape {
    /// `true` or `false`. On the command line it is a flag.
    Switch,
    /// A whole number.
    Number {
        /// The least that can make sense.
        minimum: u64,
        /// The size of integer that holds it, as OpenAPI names sizes. Generated clients choose their types by it.
        size: Option<&'static str>,
    },
    /// One word or phrase.
    Text,
    /// The path of a file. The service takes the name of a stored resource instead.
    File,
    /// Names with commas between them. Giving the option again adds more.
    Names,
    /// CL parameters. Giving the option again lays the new ones over the earlier.
    Attributes,
}

/// What an option is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OptionGroup {
    /// How the input becomes pages.
    Input,
    /// How to read input that comes as rows.
    Rows,
    /// The document that is made of the pages.
    Document,
    /// The document, but only one that is made of the caller's own input. Nobody can ask this of a spooled file.
    OwnDocument,
    /// How the output is divided among files, so only a front that writes files can offer it.
    Files,
}

impl OptionGroup {
    /// What a submission takes, since it makes pages and no document.
    pub const FOR_SUBMISSION: &[OptionGroup] = &[OptionGroup::Input, OptionGroup::Rows];
    /// What the download of a spooled file takes.
    pub const FOR_DOWNLOAD: &[OptionGroup] = &[OptionGroup::Document];
    /// What a run takes that makes one document: the library's, and that of `POST /render`.
    pub const FOR_ONE_DOCUMENT: &[OptionGroup] =
        &[OptionGroup::Input, OptionGroup::Rows, OptionGroup::Document, OptionGroup::OwnDocument];
}

impl OptionShape {
    /// What joins the values of an option that is given several times. `None` if it may be given only once.
    pub fn separator(self) -> Option<&'static str> {
        match self {
            OptionShape::Names => Some(","),
            OptionShape::Attributes => Some(" "),
            OptionShape::Switch | OptionShape::Number { .. } | OptionShape::Text | OptionShape::File => None,
        }
    }
}

impl RunOption {
    /// The option that has this name.
    pub fn named(name: &str) -> Option<&'static RunOption> {
        RunOption::ALL.iter().find(|option| option.name == name)
    }

    /// The options that are in any of these groups.
    pub fn in_groups(groups: &[OptionGroup]) -> impl Iterator<Item = &'static RunOption> {
        RunOption::ALL.iter().filter(|option| groups.contains(&option.group))
    }

    /// The name, for a message or for [`TypedOptions`].
    pub fn option_name(&self) -> OptionName {
        OptionName::new(self.name)
    }

    /// What the option does, with no full stop at the end.
    pub fn help(&self) -> String {
        self.help.trim().replace("{choices}", &(self.choices)())
    }

    /// Checks one value by itself.
    ///
    /// # Errors
    /// A sentence that says what is wrong with it.
    pub fn check(&self, value: &OsStr) -> Result<(), String> {
        (self.read)(&mut RunOptions::default(), value)
    }
}

/// The name among `known` that `typed` is most likely a slip for, if any is near enough.
pub fn nearest_name<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_NAME: usize = 64;
    if typed.len() > LONGEST_NAME {
        return None;
    }
    // Two slips turn a short word into another word altogether.
    let most_slips = if typed.len() > 4 { 2 } else { 1 };
    let distances = known.into_iter().map(|name| (strsim::damerau_levenshtein(typed, name), name));
    distances.filter(|(slips, _)| *slips <= most_slips).min().map(|(_, name)| name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_option_that_a_message_can_name_exists() {
        // These two say where DDS is found and how it is read, which each front settles for itself.
        let of_the_fronts = [OptionName::LIBRARIES, OptionName::SOURCE_ENCODING];
        for name in OptionName::NAMED.iter().filter(|name| !of_the_fronts.contains(name)) {
            assert!(RunOption::named(name.as_str()).is_some(), "{name:?} is not in the table");
        }
    }

    #[test]
    fn an_option_has_a_placeholder_unless_it_is_a_switch() {
        for option in RunOption::ALL {
            assert_eq!(option.placeholder.is_empty(), option.shape == OptionShape::Switch, "{}", option.name);
        }
    }

    #[test]
    fn help_lists_the_choices_of_a_type() {
        let help = RunOption::named("to").unwrap().help();
        assert!(help.starts_with("text, fcfc, pdf, pcl, png, svg, json, csv or xlsx ["), "{help}");
    }
}
