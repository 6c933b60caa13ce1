//! The settings of one run of the library.

use std::ffi::OsString;

use greenbar_message::OptionName;
use greenbar_render::Format;
use greenbar_run::{OptionGroup, RunOption, TypedOptions};

use super::Error;

/// The settings of one run. Each is written as the option of the same name on the command line.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Run {
    /// What to write.
    pub format: Format,
    /// OVRPRTF parameters in CL syntax.
    pub attributes: String,
    /// The local date and time for DATE and TIME, such as `2026-12-21T09:30:00`. `None` reads the clock.
    /// A time with `Z` or an offset is converted to this machine's time zone.
    pub now: Option<String>,
    /// The record formats to write when overflow is signalled.
    pub on_overflow: Vec<String>,
    /// The sheet to fit pages on, such as `a4`.
    pub paper: Option<String>,
    other_options: TypedOptions,
}

impl Run {
    /// A run that writes one format, with no other settings.
    pub fn to(format: Format) -> Run {
        Run { format, ..Run::default() }
    }

    /// Sets an option of `greenbar print` or `greenbar report` by its name, which may have underscores for its hyphens.
    /// A flag takes `"true"`, and `plan`, `layout` and `view` take paths and make the run a report.
    ///
    /// ```
    /// use greenbar::{Format, Run};
    ///
    /// let run = Run::to(Format::Pdf).option("bookmark", "CUSTNO").option("pdf_a", "true");
    /// ```
    ///
    /// A value adds to the earlier ones if the option is repeatable, and otherwise replaces them and any field of this
    /// struct that says the same. [`PrinterFile::print`](crate::PrinterFile::print) refuses a wrong name or value. It
    /// also refuses `split_by`, since it writes one document.
    #[must_use]
    pub fn option(mut self, name: &str, value: impl Into<OsString>) -> Run {
        self.other_options.add(OptionName::new(name.replace('-', "_")), value);
        self
    }

    /// The fields and the other options together.
    pub(super) fn typed_options(&self) -> Result<TypedOptions, Error> {
        let Run { format, attributes, now, on_overflow, paper, other_options } = self;
        let mut typed = TypedOptions::default();
        typed.add(OptionName::TO, format.name());
        typed.add(OptionName::ATTRS, attributes);
        now.iter().for_each(|now| typed.add(OptionName::NOW, now));
        on_overflow.iter().for_each(|name| typed.add(OptionName::ON_OVERFLOW, name));
        paper.iter().for_each(|paper| typed.add(OptionName::PAPER, paper));

        for (name, value) in other_options.iter() {
            match RunOption::named(name.as_str()) {
                Some(option) if !OptionGroup::FOR_ONE_DOCUMENT.contains(&option.group) => {
                    let name = option.name;
                    return Err(Error::Refused(format!("`{name}` makes several files, and the library writes one")));
                }
                Some(option) if option.shape.separator().is_none() => typed.replace(name.clone(), value),
                // An unknown name is refused when the options are read.
                Some(_) | None => typed.add(name.clone(), value),
            }
        }
        Ok(typed)
    }
}
