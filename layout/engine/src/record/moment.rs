//! Taking in a date, a time or a timestamp: ISO 8601 or the field's own format, printed in the field's own.

use greenbar_dds::{DataType, DateFormat, Separator, TimeFormat};
use greenbar_input::{Error, WarningTopic, Warnings, quoted};
use greenbar_message::{Code, Message, OptionName};
use greenbar_rows::date::{SHORT_YEARS, SpelledDate, is_no_date, whole_digits, write_plain};
use greenbar_rows::{DateOrder, ValueType};
use jiff::civil::Date;

use super::{FieldValue, Record};
use crate::prepared::{DateStyle, FieldSlot, ValueRules};

/// A time of day. IBM i allows 24.00.00, which a calendar library does not.
#[derive(Clone, Copy, Default)]
struct TimeOfDay<'t> {
    hour: u8,
    minute: u8,
    second: u8,
    /// The digits after the point.
    fraction: &'t str,
    /// It came with a `Z` or an offset from UTC.
    zoned: bool,
}

/// A value as it prints and as ISO 8601. `lossy` says that part of what was given, such as a time zone, was dropped.
struct FormattedMoment {
    printed: String,
    iso: String,
    lossy: bool,
    /// Two digits cannot stand for its year, so plus signs print, as they do in IBM's queries.
    is_out_of_range: bool,
}

impl Record {
    pub(super) fn moment(
        &mut self,
        slot: &FieldSlot<'_>,
        given: &str,
        value_rules: &ValueRules,
        warnings: &mut Warnings,
    ) -> Result<FieldValue, Error> {
        let has_date = !matches!(slot.definition.data_type, DataType::Time(..));
        if given.is_empty() || (has_date && is_no_date(given)) {
            return Ok(FieldValue::Empty);
        }
        let style = value_rules.date_style;
        let write = |text: &str| match slot.definition.data_type {
            DataType::Date(format, separator) => date(text, format, separator, style),
            DataType::Time(format, separator) => time(text, format, separator, style),
            _ => timestamp(text, slot.definition.length),
        };
        let respelled = || as_iso(given, value_rules.date_order).filter(|_| has_date);
        let Some(written) = write(given).or_else(|| write(&respelled()?)) else {
            let (kind, example) = match slot.definition.data_type {
                DataType::Date(..) => ("date", "2031-12-25"),
                DataType::Time(..) => ("time", "17:30:00"),
                _ => ("timestamp", "2031-12-25T17:30:00"),
            };
            // The message also shows the example in the field's own format, if that differs and would be accepted.
            let own = write(example).map(|own| own.printed).filter(|own| own != example && write(own).is_some());
            let own = own.map(|own| format!(" or {own}")).unwrap_or_default();
            let mut cause =
                Message::new(Code::InvalidInput, format!("{} is not a {kind} such as {example}{own}", quoted(given)));
            if has_date && value_rules.date_order.is_none() && SpelledDate::expected(given).is_some() {
                cause = cause.then("; to read it as it is written, give ").then_option(OptionName::DATE_ORDER);
            }
            return Err(self.refuse_with(slot, cause));
        };
        if written.is_out_of_range {
            self.warn(WarningTopic::Century, slot, warnings, || {
                format!(
                    "{} is outside the years {} to {} that two digits stand for, so it prints as {}: give the field a \
                     DATFMT with four, such as *ISO, *USA or *EUR",
                    written.iso,
                    SHORT_YEARS.start(),
                    SHORT_YEARS.end(),
                    written.printed
                )
            });
        }
        if written.lossy {
            self.warn(WarningTopic::TimeDetail, slot, warnings, || {
                format!("{} has more detail than the field, and prints as {}", quoted(given), written.printed)
            });
        }
        Ok(FieldValue::Moment { printed: self.push(&written.printed), iso: self.push(&written.iso) })
    }
}

/// A date that is kept as a number, or whose order the user has given, as ISO 8601.
fn as_iso(text: &str, order: Option<DateOrder>) -> Option<String> {
    let written =
        SpelledDate::expected(text).filter(|it| !it.zoned && (order.is_some() || whole_digits(text).is_some()))?;
    let mut iso = String::new();
    write_plain(ValueType::Timestamp, written.date_if_sure(order)?, written.time.unwrap_or_default(), &mut iso);
    Some(iso)
}

fn date(text: &str, format: DateFormat, separator: Separator, style: DateStyle) -> Option<FormattedMoment> {
    let format = if format == DateFormat::Job { style.order } else { format };
    let (date, lossy) = match iso_date_and_clock(text) {
        Some((date, clock)) => (date, clock.hour + clock.minute + clock.second > 0),
        None => (own_date(text, format)?, false),
    };
    let between = match separator {
        Separator::Fixed(fixed) => fixed,
        Separator::Job => format.fixed_separator().unwrap_or(style.date_separator),
    };
    let year = date.year();
    let short = date.year() % 100;
    let month = date.month();
    let day = date.day();
    let printed = match format {
        DateFormat::Iso | DateFormat::Jis | DateFormat::Job => format!("{year:04}-{month:02}-{day:02}"),
        DateFormat::Usa => format!("{month:02}/{day:02}/{year:04}"),
        DateFormat::Eur => format!("{day:02}.{month:02}.{year:04}"),
        DateFormat::Mdy => format!("{month:02}{between}{day:02}{between}{short:02}"),
        DateFormat::Dmy => format!("{day:02}{between}{month:02}{between}{short:02}"),
        DateFormat::Ymd => format!("{short:02}{between}{month:02}{between}{day:02}"),
        DateFormat::Julian => format!("{short:02}{between}{:03}", date.day_of_year()),
    };
    let has_short_year = matches!(format, DateFormat::Mdy | DateFormat::Dmy | DateFormat::Ymd | DateFormat::Julian);
    let is_out_of_range = has_short_year && !SHORT_YEARS.contains(&year);
    let printed = if is_out_of_range { "+".repeat(printed.len()) } else { printed };
    Some(FormattedMoment { printed, iso: date.to_string(), lossy, is_out_of_range })
}

/// `yyyy-mm-dd`, and any time of day after it.
fn iso_date_and_clock(text: &str) -> Option<(Date, TimeOfDay<'_>)> {
    let (date, rest) = text.split_at_checked(10)?;
    let mut parts = date.split('-');
    let mut part = |digits| number(parts.next()?, digits, digits);
    let date = calendar_date(part(4)?, part(2)?, part(2)?)?;
    match rest.strip_prefix(['T', 't', ' ', '-']) {
        Some(time) => Some((date, clock(time)?)),
        None => rest.is_empty().then_some((date, TimeOfDay::default())),
    }
}

fn own_date(text: &str, format: DateFormat) -> Option<Date> {
    // Two digits stand for 1940 to 2039, as on IBM i.
    let short_year = |part: &str| number(part, 2, 2).map(|year| year + if year < 40 { 2000 } else { 1900 });
    let long_year = |part: &str| number(part, 4, 4);
    let small = |part: &str| number(part, 1, 2);
    let parts: Vec<&str> = text.split(['/', '-', '.', ',', ' ']).take(4).collect();
    match (format, parts.as_slice()) {
        (DateFormat::Usa, [month, day, year]) if text.contains('/') => {
            calendar_date(long_year(year)?, small(month)?, small(day)?)
        }
        (DateFormat::Eur, [day, month, year]) if text.contains('.') => {
            calendar_date(long_year(year)?, small(month)?, small(day)?)
        }
        (DateFormat::Mdy, [month, day, year])
        | (DateFormat::Dmy, [day, month, year])
        | (DateFormat::Ymd, [year, month, day]) => calendar_date(short_year(year)?, small(month)?, small(day)?),
        (DateFormat::Julian, [year, day]) => {
            calendar_date(short_year(year)?, 1, 1)?.with().day_of_year(number(day, 3, 3)?).build().ok()
        }
        _ => None,
    }
}

fn calendar_date(year: i16, month: i16, day: i16) -> Option<Date> {
    Date::new(year, month as i8, day as i8).ok().filter(|_| year > 0)
}

fn number(digits: &str, fewest: usize, most: usize) -> Option<i16> {
    let suits = (fewest..=most).contains(&digits.len()) && digits.bytes().all(|digit| digit.is_ascii_digit());
    digits.parse().ok().filter(|_| suits)
}

/// `hh:mm`, `hh:mm:ss` or `hh:mm:ss.fff` with any of IBM's separators, and then `AM`, `PM` or a zone.
fn clock(text: &str) -> Option<TimeOfDay<'_>> {
    let (text, suffix) = text.split_at(text.find(['A', 'a', 'P', 'p', 'Z', 'z', '+', '-']).unwrap_or(text.len()));
    let mut parts = text.trim_end().splitn(4, [':', '.', ',', ' ']);
    let hour = number(parts.next()?, 1, 2)? as u8;
    let minute = number(parts.next()?, 2, 2)? as u8;
    let second = parts.next().map_or(Some(0), |second| number(second, 2, 2))? as u8;
    let fraction = parts.next().unwrap_or_default().trim_end_matches('0');
    let is_offset =
        |offset: &str| offset.len() >= 2 && offset.bytes().all(|byte| byte.is_ascii_digit() || byte == b':');
    let (hour, zoned) = match suffix.to_ascii_uppercase().as_str() {
        "" => (hour, false),
        "AM" if hour <= 12 => (hour % 12, false),
        "PM" if hour <= 12 => (hour % 12 + 12, false),
        "Z" => (hour, true),
        offset if offset.strip_prefix(['+', '-']).is_some_and(is_offset) => (hour, true),
        _ => return None,
    };
    let in_day = (hour < 24 && minute < 60 && second < 60) || (hour, minute, second, fraction) == (24, 0, 0, "");
    let is_time = in_day && fraction.bytes().all(|digit| digit.is_ascii_digit());
    is_time.then_some(TimeOfDay { hour, minute, second, fraction, zoned })
}

fn time(text: &str, format: TimeFormat, separator: Separator, style: DateStyle) -> Option<FormattedMoment> {
    let TimeOfDay { hour, minute, second, fraction, zoned } = clock(text)?;
    let between = match separator {
        Separator::Fixed(fixed) => fixed,
        Separator::Job => format.fixed_separator().unwrap_or(style.time_separator),
    };
    let printed = match format {
        TimeFormat::Usa => {
            let half = if (12..24).contains(&hour) { "PM" } else { "AM" };
            format!("{:02}:{minute:02} {half}", (hour + 11) % 12 + 1)
        }
        _ => format!("{hour:02}{between}{minute:02}{between}{second:02}"),
    };
    Some(FormattedMoment {
        printed,
        iso: format!("{hour:02}:{minute:02}:{second:02}"),
        lossy: zoned || !fraction.is_empty(),
        is_out_of_range: false,
    })
}

fn timestamp(text: &str, length: usize) -> Option<FormattedMoment> {
    let (date, TimeOfDay { hour, minute, second, fraction, zoned }) = iso_date_and_clock(text)?;
    let places = length.saturating_sub("yyyy-mm-dd-hh.mm.ss.".len());
    let mut printed = format!("{date}-{hour:02}.{minute:02}.{second:02}.{fraction:0<places$}");
    printed.truncate(length);
    let iso = format!("{date}T{hour:02}:{minute:02}:{second:02}.{fraction:0<6.6}");
    Some(FormattedMoment { printed, iso, lossy: zoned || fraction.len() > places, is_out_of_range: false })
}

#[cfg(test)]
mod tests {
    use super::*;

    const STYLE: DateStyle = DateStyle { order: DateFormat::Dmy, date_separator: '.', time_separator: ',' };

    fn printed_date(text: &str, format: DateFormat) -> Option<String> {
        date(text, format, Separator::Job, STYLE).map(|written| written.printed)
    }

    #[test]
    fn a_date_prints_in_the_format_of_its_field() {
        for (format, expected) in [
            (DateFormat::Iso, "2031-03-07"),
            (DateFormat::Usa, "03/07/2031"),
            (DateFormat::Eur, "07.03.2031"),
            (DateFormat::Mdy, "03.07.31"),
            (DateFormat::Ymd, "31.03.07"),
            (DateFormat::Julian, "31.066"),
            (DateFormat::Job, "07.03.31"),
        ] {
            assert_eq!(printed_date("2031-03-07", format).as_deref(), Some(expected));
            assert_eq!(date(expected, format, Separator::Job, STYLE).unwrap().iso, "2031-03-07");
        }
    }

    #[test]
    fn a_date_in_another_order_is_refused_rather_than_swapped() {
        assert_eq!(printed_date("03/07/2031", DateFormat::Eur), None);
        assert_eq!(printed_date("03/07/2031", DateFormat::Iso), None);
        assert_eq!(printed_date("2031-02-30", DateFormat::Iso), None);
    }

    #[test]
    fn times_are_read_with_any_separator_and_on_either_clock() {
        let printed = |text, format| time(text, format, Separator::Job, STYLE).map(|written| written.printed);
        assert_eq!(printed("17:05:09", TimeFormat::Iso).as_deref(), Some("17.05.09"));
        assert_eq!(printed("17.05.09", TimeFormat::Hms).as_deref(), Some("17,05,09"));
        assert_eq!(printed("00:05", TimeFormat::Usa).as_deref(), Some("12:05 AM"));
        assert_eq!(printed("12:05 PM", TimeFormat::Jis).as_deref(), Some("12:05:00"));
        assert_eq!(printed("24.00.00", TimeFormat::Iso).as_deref(), Some("24.00.00"));
        assert_eq!(printed("24:01", TimeFormat::Iso), None);
    }

    #[test]
    fn a_timestamp_prints_in_ibm_form_and_notes_a_zone() {
        let written = timestamp("2031-03-07T17:05:09.25+01:00", 26).unwrap();
        assert_eq!((written.printed.as_str(), written.lossy), ("2031-03-07-17.05.09.250000", true));
        let again = timestamp(&written.printed, 26).unwrap();
        assert_eq!((again.iso.as_str(), again.lossy), ("2031-03-07T17:05:09.250000", false));
    }
}
