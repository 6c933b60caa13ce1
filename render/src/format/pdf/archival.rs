//! What PDF/A-1b adds to a document: XMP metadata, and the colour profile that its colours are meant in.

use pdf_writer::writers::Catalog;
use pdf_writer::{Filter, Name, Ref, TextStr};

use super::PRODUCER;
use super::file::{ObjectIds, PdfObjects, deflate};
use crate::Error;
use crate::limits::ARCHIVAL_ENTRIES;
use crate::xml::Escaped;

const COLOR_SPACE: &str = "sRGB IEC61966-2.1";

/// The objects that the catalog must name.
pub(super) struct Archival {
    metadata: Ref,
    profile: Ref,
}

pub(super) fn write(title: Option<&str>, ids: &mut ObjectIds, objects: &mut PdfObjects) -> Archival {
    let metadata = ids.next();
    let profile = ids.next();
    objects.start(metadata).metadata(metadata, xmp(title).as_bytes());
    objects.start(profile).icc_profile(profile, &deflate(&srgb_profile())).n(3).filter(Filter::FlateDecode);
    Archival { metadata, profile }
}

impl Archival {
    pub fn describe(&self, catalog: &mut Catalog) {
        catalog.metadata(self.metadata);
        let mut intents = catalog.insert(Name(b"OutputIntents")).array();
        let mut intent = intents.push().dict();
        intent.pair(Name(b"Type"), Name(b"OutputIntent")).pair(Name(b"S"), Name(b"GTS_PDFA1"));
        intent.pair(Name(b"OutputConditionIdentifier"), TextStr(COLOR_SPACE)).pair(Name(b"Info"), TextStr(COLOR_SPACE));
        intent.pair(Name(b"DestOutputProfile"), self.profile);
    }
}

/// Refuses a dictionary that would list too many of something.
pub(super) fn check_entries(count: usize, what: &str) -> Result<(), Error> {
    if count > ARCHIVAL_ENTRIES {
        return Err(Error::TooLarge(format!("PDF/A has a limit of {ARCHIVAL_ENTRIES} {what}; ask for ordinary PDF")));
    }
    Ok(())
}

/// The XMP metadata. PDF/A requires it to repeat all that the document information dictionary says.
fn xmp(title: Option<&str>) -> String {
    let title = title.map_or(String::new(), |title| {
        format!(
            r#"<rdf:Description rdf:about="" xmlns:dc="http://purl.org/dc/elements/1.1/">
<dc:title><rdf:Alt><rdf:li xml:lang="x-default">{}</rdf:li></rdf:Alt></dc:title></rdf:Description>"#,
            Escaped(title)
        )
    });
    format!(
        r#"<?xpacket begin="{}" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/">
<pdfaid:part>1</pdfaid:part><pdfaid:conformance>B</pdfaid:conformance></rdf:Description>
<rdf:Description rdf:about="" xmlns:pdf="http://ns.adobe.com/pdf/1.3/">
<pdf:Producer>{PRODUCER}</pdf:Producer></rdf:Description>{title}
</rdf:RDF></x:xmpmeta>
<?xpacket end="w"?>"#,
        '\u{FEFF}'
    )
}

/// A version 2 ICC display profile, made from sRGB's primaries (adapted to D50) and its tone curve.
fn srgb_profile() -> Vec<u8> {
    const D50: [f64; 3] = [0.964_203, 1.0, 0.824_905];
    const CURVE_POINTS: u32 = 256;
    let numbers = |values: [f64; 3]| values.map(|value| ((value * 65_536.0).round() as u32).to_be_bytes()).concat();
    let element = |kind: &[u8; 4], parts: &[&[u8]]| [kind.as_slice(), &[0; 4], &parts.concat()].concat();
    let xyz = |values| element(b"XYZ ", &[&numbers(values)]);
    let tones = (0..CURVE_POINTS).map(|step| match f64::from(step) / f64::from(CURVE_POINTS - 1) {
        dark @ ..=0.040_45 => dark / 12.92,
        value => ((value + 0.055) / 1.055).powf(2.4),
    });
    let tones: Vec<u8> = tones.flat_map(|tone| ((tone * 65_535.0).round() as u16).to_be_bytes()).collect();
    let curve = element(b"curv", &[&CURVE_POINTS.to_be_bytes(), &tones]);
    // After its ASCII name, a description has empty Unicode and Macintosh ones.
    let name_length = (COLOR_SPACE.len() as u32 + 1).to_be_bytes();
    let tags = [
        (b"desc", element(b"desc", &[&name_length, COLOR_SPACE.as_bytes(), &[0; 79]])),
        (b"cprt", element(b"text", &[b"No copyright\0"])),
        (b"wtpt", xyz(D50)),
        (b"rXYZ", xyz([0.436_07, 0.222_49, 0.013_92])),
        (b"gXYZ", xyz([0.385_15, 0.716_87, 0.097_08])),
        (b"bXYZ", xyz([0.143_07, 0.060_61, 0.714_10])),
        (b"rTRC", curve.clone()),
        (b"gTRC", curve.clone()),
        (b"bTRC", curve),
    ];

    let mut profile = vec![0; 132 + 12 * tags.len()];
    profile[8..24].copy_from_slice(b"\x02\x10\0\0mntrRGB XYZ ");
    profile[24..30].copy_from_slice([2026_u16, 1, 1].map(u16::to_be_bytes).as_flattened());
    profile[36..40].copy_from_slice(b"acsp");
    profile[68..80].copy_from_slice(&numbers(D50));
    profile[131] = tags.len() as u8;
    for (index, (tag, data)) in tags.iter().enumerate() {
        let entry = [**tag, (profile.len() as u32).to_be_bytes(), (data.len() as u32).to_be_bytes()];
        profile[132 + 12 * index..][..12].copy_from_slice(entry.as_flattened());
        profile.extend_from_slice(data);
        profile.resize(profile.len().next_multiple_of(4), 0);
    }
    let length = profile.len() as u32;
    profile[..4].copy_from_slice(&length.to_be_bytes());
    profile
}
