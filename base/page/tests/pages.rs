//! Pages as text, in storage, and divided by a field.

use std::sync::Arc;

use greenbar_page::*;
use proptest::prelude::*;

const CELL: Length = Length(720);

fn blank_page(number: u64) -> Page {
    let field = |format: &str, name: Option<&str>| FieldInfo {
        format: format.into(),
        name: name.map(String::from),
        alias: None,
        kind: ValueKind::Text,
        source_line: 1,
    };
    let fields = vec![field("TITLE", None), field("CUSTOMER", Some("CUSTNO")), field("ITEM", Some("ITEM"))];
    Page::new(number, Setup::default(), Arc::new(Catalog { fields }))
}

fn print(page: &mut Page, line: u16, column: u16, text: &str) {
    let style = Style::fixed(CELL);
    let style = page.add_style(if text.starts_with('漢') { style.double_byte(CELL * 2) } else { style });
    let text = page.add_text(text);
    page.runs.push(Run { at: page.setup.grid.baseline(line, column), line, column, text, style, origin: None });
}

fn rule(page: &mut Page, axis: Axis, line: u16, column: u16, cells: u16) {
    page.graphics.push(Graphic { write: 1, figure: Figure::Rule(GridRule { axis, line, column, cells }) });
}

fn composed(page: &Page) -> TextPage {
    let mut text = TextPage::default();
    text.compose(page);
    text
}

fn lines(page: &Page) -> Vec<String> {
    let text = composed(page);
    (1..=text.line_count()).map(|line| text.line(line)).collect()
}

#[test]
fn the_later_character_shows_unless_it_is_a_blank_or_an_underscore() {
    let mut page = blank_page(1);
    print(&mut page, 2, 3, "ABC E");
    print(&mut page, 2, 3, "x ____");
    print(&mut page, 4, 1, "   ");
    assert_eq!(lines(&page), ["", "  xBC_E_"]);
}

#[test]
fn double_byte_characters_cover_two_columns() {
    let mut page = blank_page(1);
    print(&mut page, 1, 1, "漢字漢");
    print(&mut page, 1, 7, "Ab");
    print(&mut page, 1, 2, "x");
    assert_eq!(lines(&page), [" x字漢Ab"]);
    assert_eq!(composed(&page).find("漢aB"), [Hit { line: 1, column: 5, columns: 4 }]);
}

#[test]
fn rules_meet_in_junctions_and_yield_to_text() {
    let mut page = blank_page(1);
    [1, 3, 4].into_iter().for_each(|line| rule(&mut page, Axis::Horizontal, line, 1, 6));
    [1, 4, 7].into_iter().for_each(|column| rule(&mut page, Axis::Vertical, 2, column, 3));
    rule(&mut page, Axis::Horizontal, 6, 2, 3);
    print(&mut page, 3, 2, "x");
    assert_eq!(lines(&page), ["┌──┬──┐", "│  │  │", "├x─┼──┤", "└──┴──┘", "", " ───"]);
}

/// A page with one write for each `(field, value)`.
fn written(number: u64, writes: &[(u32, &str)]) -> Page {
    let mut page = blank_page(number);
    for (line, &(field, value)) in (1..).zip(writes) {
        print(&mut page, line, 1, value);
        let run = page.runs.last_mut().unwrap();
        run.origin = Some(Origin { write: number * 100 + u64::from(line), field: FieldId(field), value: run.text });
    }
    page
}

#[test]
fn no_part_of_a_split_shows_another_values_lines() {
    let mut splitter = Splitter::new("custno");
    let mut divide = |number, writes: &[(u32, &str)]| -> Vec<String> {
        let parts = splitter.divide(written(number, writes)).unwrap();
        parts.iter().map(|(value, page)| format!("{value}: {}", lines(page).join("/"))).collect()
    };
    assert_eq!(divide(1, &[(0, "Title"), (1, "A"), (2, "a1")]), ["A: Title/A/a1"]);
    assert_eq!(divide(2, &[(0, "Title"), (2, "a2")]), ["A: Title/a2"]);
    assert_eq!(divide(3, &[(0, "Title"), (2, "a3"), (1, "B"), (2, "b1")]), ["A: Title/a3", "B: Title//B/b1"]);
    assert_eq!(divide(4, &[(0, "Title"), (1, "C")]), ["C: Title/C"]);
    assert!(matches!(Splitter::new("NOPE").divide(written(1, &[])), Err(SplitError::UnknownField(_))));
    assert!(matches!(Splitter::new("CUSTNO").divide(written(1, &[(0, "Title")])), Err(SplitError::NoValue(_, 1))));
}

#[test]
fn a_page_too_crowded_to_copy_for_each_value_is_refused() {
    let values: Vec<String> = (0..4_000).map(|number| number.to_string()).collect();
    let writes: Vec<(u32, &str)> = values.iter().map(|value| (1, value.as_str())).collect();
    assert_eq!(Splitter::new("CUSTNO").divide(written(1, &writes[..255])).unwrap().len(), 255);
    let refusal = Splitter::new("CUSTNO").divide(written(1, &writes)).unwrap_err().to_string();
    assert!(refusal.contains("4000 values would pass the limit of 256 MiB"), "{refusal}");
}

#[test]
fn values_become_safe_file_names() {
    for (value, part) in
        [("../../x", "______x"), ("con", "_con"), (".rc", "_.rc"), ("", "_"), ("Müller & Co.", "Müller___Co")]
    {
        assert_eq!(file_name_part(value), part);
    }
}

fn sealed(pages: &[Page]) -> SealedChunk {
    let mut writer = ChunkWriter::default();
    pages.iter().for_each(|page| writer.push(page).unwrap());
    writer.seal().unwrap().unwrap()
}

#[test]
fn a_chunk_names_its_resources_and_needs_them_back() {
    let logo = Arc::new(Resource::new("LOGO.png", b"\x89PNG and so on".to_vec()).unwrap());
    let mut page = blank_page(7);
    let resource = page.add_resource(&logo);
    let at = Point::default();
    let turn = Rotation::None;
    let rotation = Rotation::Half;
    let figure = Figure::Picture(Picture { resource, at, size: None, fit: Fit::Contain, turn, rotation });
    page.graphics.push(Graphic { write: 1, figure });
    let stored = sealed(&[page.clone(), page.clone()]);
    assert_eq!((stored.first_page, stored.pages, stored.resources.len()), (7, 2, 1));
    let chunk = Chunk::open(&stored.bytes).unwrap();
    assert_eq!(chunk.resources(), [logo.digest()]);
    assert_eq!(chunk.page(1, &|_| Some(logo.clone())).unwrap(), page);
    assert!(matches!(chunk.page(1, &|_| None), Err(StoredError::MissingResource(_))));
}

#[test]
fn damage_is_detected_and_a_newer_version_is_refused() {
    let page = written(1, &[(0, "Title"), (1, "A")]);
    let bytes = sealed(std::slice::from_ref(&page)).bytes;
    for index in 0..bytes.len() {
        assert!(Chunk::open(&bytes[..index]).is_err(), "cut at {index}");
        let mut damaged = bytes.clone();
        damaged[index] ^= 0x20;
        // A few bits of a zstd frame carry no content.
        if let Ok(read) = Chunk::open(&damaged).and_then(|chunk| chunk.page(0, &|_| None)) {
            assert_eq!(read, page, "byte {index}");
        }
    }
    let mut newer = bytes;
    newer[4] = 2;
    assert!(matches!(Chunk::open(&newer), Err(StoredError::NewerVersion(2))));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn pages_survive_storage(
        runs in prop::collection::vec((1..300u16, 1..400u16, "\\PC{0,9}", any::<(i32, i32)>(), any::<Option<u64>>()), 0..30),
    ) {
        let mut page = blank_page(3);
        for (line, column, text, (x, y), write) in runs {
            print(&mut page, line, column, &text);
            let value = if x % 2 == 0 { page.add_text("-1.50") } else { page.runs[0].text };
            let run = page.runs.last_mut().unwrap();
            run.at = Point { x: Length(x), y: Length(y) };
            run.origin = write.map(|write| Origin { write, field: FieldId(2), value });
        }
        page.marks.push(Mark::GroupStart("Müller".into()));
        let chunk = Chunk::open(&sealed(&[blank_page(2), page.clone()]).bytes).unwrap();
        prop_assert_eq!(chunk.page_count(), 2);
        prop_assert_eq!(chunk.page(1, &|_| None).unwrap(), page);
    }
}
