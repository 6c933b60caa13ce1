//! CL attributes: they must read back as they are written, and be safe to print with.

#![no_main]

use greenbar_dds::Attributes;
use greenbar_engine::{LayoutSettings, print, sample};
use greenbar_fuzz::{EVERY_TYPE, library, pages_of, render};
use greenbar_render::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Ok(attributes) = Attributes::text_of(data).and_then(|text| text.parse::<Attributes>()) else { return };
    assert_eq!(attributes.to_string().parse::<Attributes>().as_ref().ok(), Some(&attributes));
    let settings = LayoutSettings { attributes, ..LayoutSettings::default() };
    let records = sample(&EVERY_TYPE, settings.now);
    render(
        &pages_of(|sink| print(&EVERY_TYPE, &settings, &library(), records.as_bytes(), sink)),
        &[Format::Text, Format::Svg],
    );
});
