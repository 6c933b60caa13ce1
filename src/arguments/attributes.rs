//! `--attrs`, whose value the command may have to read from a file.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use clap::Args;
use greenbar_dds::limits::MAX_SOURCE_BYTES;
use greenbar_dds::{Attributes, member_name};
use greenbar_message::{Message, OptionName};
use greenbar_run::TypedOptions;

use super::options::{attributes_help, attributes_long_help};
use crate::failure::Failure;
use crate::{input, messages};

/// CRTPRTF parameters, for a command that compiles DDS and runs nothing.
#[derive(Args, Clone, Debug, Default)]
pub struct AttributeArguments {
    #[arg(long, value_name = "CL", help = attributes_help(), long_help = attributes_long_help())]
    pub attrs: Vec<OsString>,
}

impl AttributeArguments {
    /// Reads the files among them.
    pub fn read(&self) -> Result<AttributeTexts, Failure> {
        AttributeTexts::read(&self.attrs)
    }
}

/// The CL of each `--attrs`. It may have commands for several printer files.
pub struct AttributeTexts(Vec<AttributeText>);

struct AttributeText {
    /// What an error calls it: the path of its file, or the option.
    origin: String,
    text: String,
}

impl AttributeTexts {
    /// Takes the attributes out of a run's options.
    pub fn take(options: &mut TypedOptions) -> Result<AttributeTexts, Failure> {
        AttributeTexts::read(&options.remove(&OptionName::ATTRS))
    }

    fn read(values: &[OsString]) -> Result<AttributeTexts, Failure> {
        values.iter().map(|value| AttributeText::read(value)).collect::<Result<_, _>>().map(AttributeTexts)
    }

    /// The attributes of one printer file, laid over one another, and the warnings about commands for other files.
    pub fn select(&self, file: Option<&str>) -> Result<(Attributes, Vec<Message>), Failure> {
        let mut attributes = Attributes::default();
        let mut warnings = Vec::new();
        for AttributeText { origin, text } in &self.0 {
            let (stronger, warning) =
                Attributes::parse_for(text, file).map_err(|error| Failure::Refused(format!("{origin}: {error}")))?;
            attributes.apply(&stronger);
            warnings.extend(warning);
        }
        Ok((attributes, warnings))
    }

    /// As [`AttributeTexts::select`], with the warnings shown at once.
    pub fn select_and_warn(&self, file: Option<&str>) -> Result<Attributes, Failure> {
        let (attributes, warnings) = self.select(file)?;
        warnings.iter().for_each(messages::run_warning);
        Ok(attributes)
    }
}

impl AttributeText {
    fn read(value: &OsStr) -> Result<AttributeText, Failure> {
        let value = value.to_str().ok_or_else(|| Failure::Usage(format!("--attrs: {value:?} is not UTF-8")))?;
        if let Some(path) = value.strip_prefix('@') {
            let bytes = input::read_up_to(Path::new(path), MAX_SOURCE_BYTES)?;
            let text = Attributes::text_of(&bytes).map_err(|error| Failure::Refused(format!("{path}: {error}")))?;
            return Ok(AttributeText { origin: path.to_owned(), text });
        }
        if !value.contains('(') && Path::new(value).is_file() {
            return Err(Failure::Usage(format!("{value} is a file: write --attrs @{value}")));
        }
        Ok(AttributeText { origin: "--attrs".to_owned(), text: value.to_owned() })
    }
}

/// Replaces any `@FILE` among a run's attributes with the CL in that file.
pub fn read_attribute_files(options: &mut TypedOptions, file: Option<&str>) -> Result<(), Failure> {
    let texts = AttributeTexts::take(options)?;
    // The run checks them too, but it could not say which file an error is in.
    texts.select(file)?;
    texts.0.into_iter().for_each(|AttributeText { text, .. }| options.add(OptionName::ATTRS, text));
    Ok(())
}

/// The name by which CL knows the printer file, or the output, that is in a file.
pub fn name_in_cl(path: &Path) -> String {
    member_name(&path.to_string_lossy())
}
