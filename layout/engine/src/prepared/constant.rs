//! The text of constants, DATE and TIME, which is the same for a whole run.

use greenbar_dds::{DateFormat, Field};
use greenbar_edit::{Decimal, Editing, Protection};
use jiff::civil::{Date, Time};

use super::TextSource;
use crate::layout::FileLayout;

pub(super) fn text(text: &str) -> TextSource<'static> {
    let printed = text.trim_end_matches(' ').to_owned();
    TextSource::Constant { value: printed.replace(char::is_control, " "), printed }
}

pub(super) fn bytes(bytes: &[u8], layout: &FileLayout) -> TextSource<'static> {
    text(&bytes.iter().map(|&byte| layout.code_page.character(byte)).collect::<String>())
}

pub(super) fn date(field: &Field, century: bool, date: Date, layout: &FileLayout) -> TextSource<'static> {
    let order = layout.attributes.date_format();
    let year = if century { format!("{:04}", date.year().max(0)) } else { format!("{:02}", date.year().max(0) % 100) };
    let month = date.month();
    let day = date.day();
    let digits = match order {
        DateFormat::Dmy => format!("{day:02}{month:02}{year}"),
        DateFormat::Ymd => format!("{year}{month:02}{day:02}"),
        DateFormat::Julian => format!("{year}{:03}", date.day_of_year()),
        _ => format!("{month:02}{day:02}{year}"),
    };
    // The job's order need not be the one that the file was compiled under, so a date code is chosen anew.
    let length = digits.len() as u8;
    let for_order = field.editing.as_ref().filter(|editing| editing.is_date_code()).and_then(|_| match order {
        DateFormat::Julian => Editing::julian_date(length).ok(),
        DateFormat::Ymd if century => Editing::code(length, 0, 'W', Protection::None).ok(),
        _ if usize::from(length) != field.definition.length => Editing::code(length, 0, 'Y', Protection::None).ok(),
        _ => None,
    });
    let number = digits.parse().unwrap_or_default();
    let printed = match (for_order, &field.editing) {
        (Some(editing), _) => edited(&editing, number, length, layout),
        (None, Some(editing)) => edited(editing, number, field.definition.length as u8, layout),
        (None, None) => digits,
    };
    TextSource::Constant { printed, value: date.to_string() }
}

pub(super) fn time(editing: &Editing, time: Time, layout: &FileLayout) -> TextSource<'static> {
    let [hour, minute, second] = [time.hour(), time.minute(), time.second()].map(|part| u64::from(part.unsigned_abs()));
    let printed = edited(editing, hour * 10_000 + minute * 100 + second, 6, layout);
    TextSource::Constant { printed, value: format!("{hour:02}:{minute:02}:{second:02}") }
}

fn edited(editing: &Editing, number: u64, length: u8, layout: &FileLayout) -> String {
    let mut printed = String::new();
    editing.write(&Decimal::whole(number, length), layout.punctuation, &mut printed);
    printed
}
