//! `--attrs`, whose value the command may have to read from a file.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use clap::Args;
use greenbar_dds::Attributes;
use greenbar_dds::limits::MAX_SOURCE_BYTES;
use greenbar_message::OptionName;
use greenbar_run::TypedOptions;

use super::options::{attributes_help, attributes_long_help};
use crate::failure::Failure;
use crate::input;

/// CRTPRTF parameters, for a command that compiles DDS and runs nothing.
#[derive(Args, Clone, Debug, Default)]
pub struct AttributeArguments {
    #[arg(long, value_name = "CL", help = attributes_help(), long_help = attributes_long_help())]
    pub attrs: Vec<OsString>,
}

impl AttributeArguments {
    /// All that were given, laid over one another.
    pub fn resolve(&self) -> Result<Attributes, Failure> {
        layered(&self.attrs)
    }
}

/// Checks each of a run's attributes, and replaces any `@FILE` among them with the parameters in that file.
pub fn read_attribute_files(options: &mut TypedOptions) -> Result<(), Failure> {
    for value in options.remove(&OptionName::ATTRS) {
        options.add(OptionName::ATTRS, read(&value)?.to_string());
    }
    Ok(())
}

/// Takes the attributes out of a run's options, and lays them over one another.
pub fn take_attributes(options: &mut TypedOptions) -> Result<Attributes, Failure> {
    layered(&options.remove(&OptionName::ATTRS))
}

fn layered(values: &[OsString]) -> Result<Attributes, Failure> {
    let mut attributes = Attributes::default();
    for value in values {
        attributes.apply(&read(value)?);
    }
    Ok(attributes)
}

fn read(value: &OsStr) -> Result<Attributes, Failure> {
    let value = value.to_str().ok_or_else(|| Failure::Usage(format!("--attrs: {value:?} is not UTF-8")))?;
    if let Some(path) = value.strip_prefix('@') {
        let bytes = input::read_up_to(Path::new(path), MAX_SOURCE_BYTES)?;
        return Attributes::read(&bytes).map_err(|error| Failure::Refused(format!("{path}: {error}")));
    }
    if !value.contains('(') && Path::new(value).is_file() {
        return Err(Failure::Usage(format!("{value} is a file: write --attrs @{value}")));
    }
    value.parse().map_err(|error| Failure::Refused(format!("--attrs: {error}")))
}
