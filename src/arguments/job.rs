//! The settings of one run of the engine.

use clap::Args;
use greenbar_ccsid::Encoding;
use greenbar_engine::{InputForm, LayoutSettings};
use jiff::ZonedDateTime;
use jiff::civil::DateTime;

use super::AttributeArguments;
use crate::failure::Failure;

/// What every command that lays out pages can be told.
#[derive(Args, Clone, Debug, Default)]
pub struct JobArguments {
    #[command(flatten)]
    pub attributes: AttributeArguments,
    /// The job's local date and time, for DATE and TIME, such as 2026-12-21T09:30:00 [default: the clock]
    #[arg(long, value_name = "TIME")]
    pub now: Option<DateTime>,
    /// The input's form, when guessing is not wanted: json, csv or buffers for records; also tsv and xlsx for rows;
    /// text, fcfc, prtctl, machine or scs for laid-out output
    #[arg(long, value_name = "FORM")]
    pub from: Option<InputForm>,
    /// The input's encoding, as a name or a CCSID, when guessing is not wanted
    #[arg(long)]
    pub encoding: Option<Encoding>,
    /// The bytes in each record, for input that has no line ends
    #[arg(long, value_name = "BYTES")]
    pub record_length: Option<usize>,
}

impl JobArguments {
    /// The job that these ask for.
    pub fn resolve(&self) -> Result<LayoutSettings, Failure> {
        let mut job = LayoutSettings::at(now(self.now));
        job.attributes = self.attributes.resolve()?;
        (job.from, job.encoding, job.record_length) = (self.from, self.encoding, self.record_length);
        Ok(job)
    }
}

/// The time that was given, or else the local clock's.
pub fn now(given: Option<DateTime>) -> DateTime {
    given.unwrap_or_else(|| ZonedDateTime::now().datetime())
}
