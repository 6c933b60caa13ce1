//! How input is to be laid out, as a sender types it.

use std::fmt::Display;
use std::str::FromStr;

use greenbar_dds::Attributes;
use greenbar_engine::LayoutSettings;
use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use serde::{Deserialize, Serialize};
use utoipa::IntoParams;

use crate::{Error, Name, Result};

/// How input becomes pages. Lists have commas between their members.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Layout {
    /// `NAME` or `LIBRARY/NAME`. With none, the input is laid-out text or SCS; or PCL or a PDF, which is kept as it is.
    pub printer_file: Option<String>,
    /// The library of the printer file. It is searched before `libraries`.
    pub library: Option<String>,
    /// The libraries in which the printer file and resources are sought, before QGPL.
    pub libraries: Option<String>,
    /// OVRPRTF parameters, such as `OUTQ(PAY) COPIES(2) HOLD(*YES)`.
    pub attrs: Option<String>,
    /// The record formats to write when overflow is signalled.
    pub on_overflow: Option<String>,
    /// The job's local date and time, such as `2026-12-21T09:30:00`.
    pub now: Option<String>,
    /// The input's form: json, csv, tsv, xlsx, buffers, text, fcfc, prtctl, machine or scs.
    pub from: Option<String>,
    /// The input's encoding, as a name or a CCSID.
    pub encoding: Option<String>,
    /// The bytes in each record, for input that has no line ends.
    #[param(minimum = 1)]
    pub record_length: Option<usize>,
    /// Fields to store with the pages although they do not print.
    pub keep: Option<String>,
    /// Cuts text that is too long for its field, with a warning.
    pub truncate: Option<bool>,
    /// A stored report plan. The input is then plain rows.
    pub plan: Option<String>,
    /// A stored physical file, whose fixed-length records the rows are. With no printer file, they are listed.
    pub layout: Option<String>,
    /// A stored logical file, whose keys, select and omit rules and fields apply to the rows.
    pub view: Option<String>,
    /// What stands before the decimals in rows: point or comma.
    pub decimal_mark: Option<String>,
    /// The order in rows' dates such as 01/02/26: dmy, mdy or ymd.
    pub date_order: Option<String>,
    /// The character between cells, or `tab`.
    pub delimiter: Option<String>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// The row, from 1, that names the columns.
    #[param(minimum = 1)]
    pub header_row: Option<u64>,
    /// Keeps the blanks at the start of a cell.
    pub keep_blanks: Option<bool>,
}

impl Layout {
    /// The libraries that the sender named, in order.
    pub(super) fn named_libraries(&self) -> Result<Vec<Name>> {
        let lists = [&self.library, &self.libraries].into_iter().flatten().map(|list| Name::list(list));
        Ok(lists.collect::<Result<Vec<_>>>()?.concat())
    }

    /// The engine's settings. `zone` is the one that the job's clock is in.
    pub(super) fn job(&self, zone: &TimeZone) -> Result<LayoutSettings> {
        // A time with an offset is a moment, which the job sees on its own clock.
        let now = match self.now.as_deref().map(str::parse::<Timestamp>) {
            Some(Ok(moment)) => zone.to_datetime(moment),
            _ => read_option::<DateTime>("now", &self.now)?.unwrap_or_else(|| zone.to_datetime(Timestamp::now())),
        };
        let mut job = LayoutSettings::at(now);
        job.attributes = read_attributes(self.attrs.as_deref().unwrap_or_default())?;
        (job.on_overflow, job.keep) = (members(&self.on_overflow), members(&self.keep));
        (job.from, job.encoding) = (read_option("from", &self.from)?, read_option("encoding", &self.encoding)?);
        (job.record_length, job.truncate) = (self.record_length, self.truncate.unwrap_or_default());
        job.table.decimal_mark = read_option("decimal_mark", &self.decimal_mark)?;
        job.table.date_order = read_option("date_order", &self.date_order)?;
        job.table.delimiter = read_option("delimiter", &self.delimiter)?;
        (job.table.sheet, job.table.header_row) = (self.sheet.clone(), self.header_row);
        job.table.keep_blanks = self.keep_blanks.unwrap_or_default();
        if self.header_row == Some(0) {
            return Err(Error::Refused("header_row counts from 1".to_owned()));
        }
        Ok(job)
    }
}

fn members(list: &Option<String>) -> Vec<String> {
    let members = list.as_deref().unwrap_or_default().split([',', ' ']);
    members.filter(|member| !member.is_empty()).map(str::to_owned).collect()
}

/// Parses an option that was given, naming it in a refusal.
pub(crate) fn read_option<T: FromStr<Err: Display>>(name: &str, text: &Option<String>) -> Result<Option<T>> {
    text.as_deref().map(str::parse).transpose().map_err(|error| Error::Refused(format!("{name}: {error}")))
}

/// Parses CL parameters from a sender, who may name no path on the server.
pub(crate) fn read_attributes(text: &str) -> Result<Attributes> {
    if text.trim_start().starts_with('@') {
        return Err(Error::Refused(
            "attrs cannot name a file on the server: send the parameters themselves".to_owned(),
        ));
    }
    let attributes: Attributes = text.parse().map_err(|error| Error::Refused(format!("attrs: {error}")))?;
    if attributes.get("TOSTMF").is_some_and(|path| path != "*NONE") {
        return Err(Error::Refused("TOSTMF cannot name a path on the server: use a writer with a folder".to_owned()));
    }
    Ok(attributes)
}
