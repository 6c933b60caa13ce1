//! `--attrs`.

use std::path::Path;

use clap::Args;
use greenbar_dds::limits::MAX_SOURCE_BYTES;
use greenbar_dds::{Attribute, Attributes, Effect};

use crate::failure::Failure;
use crate::input;

/// CRTPRTF and OVRPRTF parameters.
#[derive(Args, Clone, Debug, Default)]
pub struct AttributeArguments {
    /// CRTPRTF and OVRPRTF parameters in CL syntax, such as 'PAGESIZE(66 198) CPI(15)', or @FILE for a CL command in a
    /// file. Repeatable; the later wins
    #[arg(long, value_name = "CL", long_help = long_help())]
    pub attrs: Vec<String>,
}

impl AttributeArguments {
    /// All that were given, laid over one another.
    pub fn resolve(&self) -> Result<Attributes, Failure> {
        let mut attributes = Attributes::default();
        for given in &self.attrs {
            let (layer, place) = match given.strip_prefix('@') {
                Some(path) => (Attributes::read(&input::read_up_to(Path::new(path), MAX_SOURCE_BYTES)?), path),
                None if !given.contains('(') && Path::new(given).is_file() => {
                    return Err(Failure::Usage(format!("{given} is a file: write --attrs @{given}")));
                }
                None => (given.parse(), "--attrs"),
            };
            attributes.apply(&layer.map_err(|error| Failure::Refused(format!("{place}: {error}")))?);
        }
        Ok(attributes)
    }
}

fn long_help() -> String {
    let acting = Attribute::all().iter().filter(|attribute| attribute.effect == Effect::Acts);
    let names: Vec<&str> = acting.map(|attribute| attribute.name).collect();
    format!(
        "CRTPRTF and OVRPRTF parameters in CL syntax, such as 'PAGESIZE(66 198) CPI(15)', or @FILE for a CL command \
         in a file. Repeatable; the later wins.\n\nThese take effect: {}.",
        names.join(" ")
    )
}
