//! A number, an edit word and the masks of an edit description, a line each: the width must never vary.

#![no_main]

use greenbar_edit::{Decimal, EditDescription, Editing, MAX_DIGITS, Punctuation};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [length, decimals, text @ ..] = data else { return };
    let length = length % MAX_DIGITS + 1;
    let decimals = decimals % (length + 1);
    let text = String::from_utf8_lossy(text);
    let mut lines = text.lines().map(str::to_owned);
    let mut next = || lines.next().unwrap_or_default();
    let mut value = Decimal::zero(length, decimals);
    if value.read(&next()).is_err() {
        value = Decimal::zero(length, decimals);
    }
    let word = Editing::word(length, &next(), '$');
    let description = EditDescription {
        integer_mask: next(),
        fraction_mask: next(),
        currency: next(),
        negative_status: next(),
        positive_status: next(),
        ..EditDescription::default()
    };
    for editing in [word, Editing::described(length, decimals, &description)].into_iter().flatten() {
        let mut edited = String::new();
        editing.write(&value, Punctuation::default(), &mut edited);
        assert_eq!(edited.chars().count(), editing.width());
    }
});
