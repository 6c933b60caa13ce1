//! SVG, for the browser's viewer.

use greenbar_page::ValueKind;
use greenbar_render::Format;

use crate::pages::*;
use crate::readers::{pdf, pixels};
use crate::specimen::specimen;

/// The text of each `<text>` element.
pub fn lines(svg: &str) -> Vec<String> {
    let content = |line: &str| line.split('<').filter_map(|tag| Some(tag.split_once('>')?.1)).collect::<String>();
    svg.lines().filter(|line| line.starts_with("<text")).map(|line| pdf::unescaped(&content(line))).collect()
}

#[test]
fn a_line_keeps_the_blanks_in_and_between_its_fields() {
    let svg = as_text(Format::Svg, &[listing(&[(1, 20, "[         MED]"), (1, 3, "A")])]);
    assert_eq!(lines(&svg), [format!("  A{:16}[         MED]", "")]);
}

#[test]
fn a_run_names_its_format_and_field() {
    let mut page = with_fields(&[("DETAIL", "ITEM", ValueKind::Text)]);
    put_field(&mut page, 3, 0, "Bolt");
    let origin = r#"data-line="3" data-column="1" data-columns="4" data-format="DETAIL" data-source-line="7" data-field="ITEM">Bolt<"#;
    assert!(as_text(Format::Svg, &[page]).contains(origin));
}

#[test]
fn users_text_makes_no_markup_and_nothing_needs_a_style_or_another_file() {
    let markup = r#""'><script>&amp;"#;
    let mut page = specimen();
    page.catalog = with_fields(&[(markup, markup, ValueKind::Text)]).catalog;
    put_field(&mut page, 1, 0, markup);
    let svg = render(Format::Svg, &options(|options| options.title = Some(markup.into())), &[page]);
    let svg = String::from_utf8(svg).unwrap();
    assert!(lines(&svg).contains(&markup.to_owned()));
    let known = ["svg", "title", "defs", "g", "path", "rect", "image", "use", "text", "tspan"];
    for tag in svg.split('<').skip(1).map(|rest| rest.split_once('>').unwrap().0) {
        assert!(known.contains(&tag.trim_start_matches('/').split(' ').next().unwrap()), "{tag}");
        assert!(!tag.contains(" style=") && !tag.contains(" on"), "{tag}");
        let link = tag.split_once("href=\"").map_or("#", |(_, link)| link);
        assert!(link.starts_with('#') || link.starts_with("data:image/"), "{tag}");
    }
}

#[test]
#[ignore = "needs Chromium, the Liberation fonts and Poppler"]
fn a_browser_draws_it_like_the_pdf_under_a_strict_policy() {
    let policy = r#"<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:">"#;
    let svg = as_text(Format::Svg, &[specimen()]);
    let html = format!(r#"<!doctype html><meta charset="utf-8">{policy}<body marginwidth="0" marginheight="0">{svg}"#);
    let folder = tempfile::tempdir().unwrap();
    let shot = folder.path().join("shot.png");
    let arguments = [
        "--headless",
        "--no-sandbox",
        "--disable-background-networking",
        "--hide-scrollbars",
        "--window-size=900,1300",
        "--user-data-dir=profile",
    ];
    let target = format!("--screenshot={}", shot.display());
    crate::readers::run_on(
        "page.html",
        html.as_bytes(),
        "chromium",
        &[&arguments[..], &[&target, "page.html"]].concat(),
    );
    let seen = image::open(shot).unwrap().crop_imm(0, 0, 816, 1056).into_rgb8();
    pixels::assert_alike(&seen, &pdf::picture(&plain(Format::Pdf, &[specimen()]), 1, 96));
}
