//! The attributes that say what becomes of a spooled file.

use jiff::civil::Date;

use super::Attributes;
use crate::error::Error;
use crate::values::DateFormat;

/// PAGERANGE.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PageRange {
    /// The first page to print, from 1; none for `*ENDPAGE`, which prints only the last of the range.
    pub first: Option<u32>,
    /// The last page to print; none for `*END`.
    pub last: Option<u32>,
}

/// SCHEDULE: when a writer may take a spooled file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Schedule {
    /// `*IMMED`: once it is opened.
    Immediate,
    /// `*FILEEND`: once it is closed.
    FileEnd,
    /// `*JOBEND`: once its job ends.
    JobEnd,
}

/// EXPDATE and DAYS. A spooled file expires at the end of the day.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Expiry {
    /// This many days after it is made.
    Days(u16),
    /// On this day.
    Date(Date),
}

impl Attributes {
    /// The queue that OUTQ names, or else DEV, without its library.
    pub fn output_queue(&self) -> Option<String> {
        self.object("OUTQ", 0).or_else(|| self.object("DEV", 0)).map(|queue| queue.name)
    }

    /// FORMTYPE, which is `*STD` by default.
    pub fn form_type(&self) -> String {
        self.text("FORMTYPE", 0).map_or_else(|| "*STD".to_owned(), |text| text.trim_end().to_owned())
    }

    /// COPIES.
    pub fn copies(&self) -> u8 {
        self.number("COPIES", 0).unwrap_or(1)
    }

    /// PAGERANGE.
    pub fn page_range(&self) -> PageRange {
        PageRange { first: self.number("PAGERANGE", 0), last: self.number("PAGERANGE", 1) }
    }

    /// MAXRCDS, if a number is given.
    pub fn max_records(&self) -> Option<u32> {
        self.number("MAXRCDS", 0)
    }

    /// FILESEP.
    pub fn file_separators(&self) -> u8 {
        self.number("FILESEP", 0).unwrap_or(0)
    }

    /// SCHEDULE.
    pub fn schedule(&self) -> Schedule {
        match self.value("SCHEDULE", 0) {
            "*IMMED" => Schedule::Immediate,
            "*JOBEND" => Schedule::JobEnd,
            _ => Schedule::FileEnd,
        }
    }

    /// HOLD.
    pub fn hold(&self) -> bool {
        self.is_yes("HOLD")
    }

    /// SAVE.
    pub fn save(&self) -> bool {
        self.is_yes("SAVE")
    }

    /// OUTPTY: 1 to 9, and 5 for `*JOB`.
    pub fn priority(&self) -> u8 {
        self.number("OUTPTY", 0).unwrap_or(5)
    }

    /// USRDTA, if it is text.
    pub fn user_data(&self) -> Option<String> {
        self.text("USRDTA", 0).map(|text| text.trim_end().to_owned())
    }

    /// USRDFNDTA, if it is text.
    pub fn user_defined_data(&self) -> Option<String> {
        self.text("USRDFNDTA", 0)
    }

    /// SPLFNAME, if it is a name.
    pub fn spooled_file_name(&self) -> Option<String> {
        self.object("SPLFNAME", 0).map(|name| name.name)
    }

    /// EXPDATE and DAYS; none if the file never expires. DAYS alone is enough.
    ///
    /// # Errors
    /// The date is valid neither in ISO form nor in the job's order, or `*DAYS` comes without DAYS.
    pub fn expiry(&self) -> Result<Option<Expiry>, Error> {
        let given = self.get("EXPDATE");
        let days = self.number("DAYS", 0).map(Expiry::Days);
        let (expiry, reason) = match given.as_deref() {
            None => return Ok(days),
            Some("*NONE") => return Ok(None),
            Some("*DAYS") => (days, "it needs DAYS too"),
            Some(_) => {
                let date = self.text("EXPDATE", 0).and_then(|text| date(&text, self.date_format()));
                (date.map(Expiry::Date), "write the date as '2031-12-31', or in the order that DATFMT gives")
            }
        };
        let refusal = || Error::Value { name: "EXPDATE", value: given.unwrap_or_default(), reason: reason.to_owned() };
        expiry.map(Some).ok_or_else(refusal)
    }
}

/// A date in ISO form or in the job's order. A year of two digits lies between 1940 and 2039.
fn date(text: &str, order: DateFormat) -> Option<Date> {
    if let (Some(b'-'), Ok(date)) = (text.as_bytes().get(4), text.parse()) {
        return Some(date);
    }
    // Parts between separators are padded, so that 1/2/31 reads as 010231.
    let digits: String = if text.contains(|character: char| !character.is_ascii_digit()) {
        text.split(|character: char| !character.is_ascii_digit()).map(|part| format!("{part:0>2}")).collect()
    } else {
        text.to_owned()
    };
    let (year, rest) = match order {
        DateFormat::Julian => digits.split_at_checked(digits.len().checked_sub(3)?)?,
        DateFormat::Ymd => digits.split_at_checked(digits.len().checked_sub(4)?)?,
        _ => digits.split_at_checked(4).map(|(rest, year)| (year, rest))?,
    };
    let year = match (year.len(), year.parse::<i16>().ok()?) {
        (2, year @ ..40) => 2000 + year,
        (2, year) => 1900 + year,
        (4, year) => year,
        _ => return None,
    };
    let rest: i16 = rest.parse().ok()?;
    let first = (rest / 100) as i8;
    let second = (rest % 100) as i8;
    match order {
        DateFormat::Julian => Date::new(year, 1, 1).ok()?.with().day_of_year(rest).build().ok(),
        DateFormat::Dmy => Date::new(year, second, first).ok(),
        _ => Date::new(year, first, second).ok(),
    }
}
