//! What a job's attributes make of its spooled file.

use greenbar_dds::{Attributes, Expiry};
use greenbar_message::{Code, Message};
use jiff::tz::TimeZone;
use jiff::{Timestamp, ToSpan};

use crate::limits::WARNINGS;
use crate::{DEFAULT_QUEUE, DataStream, Error, Name, Result, Schedule, SpooledFile};

/// The name of a file that has no printer file and no SPLFNAME: that of IBM's file for plain output.
const PLAIN_NAME: &str = "QSYSPRT";

impl SpooledFile {
    /// A file that is not stored yet, as its attributes describe it.
    pub(super) fn described(
        attributes: &Attributes,
        printer_file: Option<&Name>,
        owner: &Name,
        zone: &TimeZone,
    ) -> Result<Self> {
        let name = attributes.spooled_file_name();
        let name = Name::lossy(name.as_deref().or(printer_file.map(Name::as_str)).unwrap_or(PLAIN_NAME));
        let queue = Name::new(attributes.output_queue().as_deref().unwrap_or(DEFAULT_QUEUE))?;
        let mut file = Self::new(name, owner.clone(), queue);
        file.priority = attributes.priority();
        file.save = attributes.save();
        file.copies = attributes.copies();
        file.copies_left = file.copies;
        file.form_type = attributes.form_type().to_uppercase();
        file.file_separators = attributes.file_separators();
        file.first_page = attributes.page_range().first.map_or(1, u64::from);
        file.last_page = attributes.page_range().last.map(u64::from);
        file.user_data = attributes.user_data().unwrap_or_default();
        file.user_defined_data = attributes.user_defined_data().unwrap_or_default();
        file.schedule = match attributes.schedule() {
            greenbar_dds::Schedule::Immediate => Schedule::Immediate,
            greenbar_dds::Schedule::FileEnd => Schedule::FileEnd,
            greenbar_dds::Schedule::JobEnd => Schedule::JobEnd,
        };
        file.hidden.own_hold = attributes.hold();
        file.attributes = attributes.to_string();
        file.expires_at = expiry(attributes, zone)?;
        if file.expires_at.is_some_and(|time| time <= Timestamp::now()) {
            file.warn([Message::new(Code::Other, "EXPDATE is in the past, so the file is deleted at once")]);
        }
        Ok(file)
    }

    /// Settles what depends on the number of pages, once the last is made.
    pub(super) fn complete(&mut self, attributes: &Attributes) {
        // PAGERANGE(*ENDPAGE) starts at the last page that is to print.
        if attributes.page_range().first.is_none() {
            self.first_page = self.last_page.unwrap_or(u64::MAX).min(self.pages).max(1);
        }
        let warning = match self.data_stream {
            DataStream::Pages if self.pages == 0 => Message::new(Code::Empty, "the input made no pages"),
            DataStream::Pages if self.first_page > self.pages => {
                let words = format!("PAGERANGE starts at page {}, and the file has {}", self.first_page, self.pages);
                Message::new(Code::Empty, words)
            }
            DataStream::Pcl | DataStream::Pdf if self.first_page > 1 || self.last_page.is_some() => {
                self.first_page = 1;
                self.last_page = None;
                Message::new(Code::NoEffect, "PAGERANGE has no effect on PCL or a PDF that is kept as it came")
            }
            _ => return,
        };
        self.warn([warning]);
    }

    /// Adds the warnings that the file does not have yet.
    pub(super) fn warn(&mut self, warnings: impl IntoIterator<Item = Message>) {
        for warning in warnings {
            // Only the text is compared, since a warning that was once stored as plain text has lost its code.
            let is_known = self.warnings.iter().any(|known| known.parts() == warning.parts());
            if self.warnings.len() < WARNINGS && !is_known {
                self.warnings.push(warning);
            }
        }
    }
}

/// A file expires when its last day ends.
fn expiry(attributes: &Attributes, zone: &TimeZone) -> Result<Option<Timestamp>> {
    let day = match attributes.expiry().map_err(|error| Error::Refused(error.to_string()))? {
        None => return Ok(None),
        Some(Expiry::Date(day)) => day,
        Some(Expiry::Days(days)) => zone.to_datetime(Timestamp::now()).date().saturating_add(i32::from(days).days()),
    };
    // The calendar's last days, which people use for "never", have no end that a timestamp can hold.
    Ok(day.tomorrow().and_then(|next| zone.to_timestamp(next.into())).ok())
}
