//! The renderers agree with each other.

use greenbar_page::{Font, Page, PageRotation, Style};
use greenbar_render::{Format, RenderOptions};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::pages::*;
use crate::readers::{assert_near, pcl, pdf, pixels, words};
use crate::specimen::specimen;

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1988), failure_persistence: None, ..Config::default() }
}

/// A page of any usual shape, with words that do not touch, printed in any order.
fn any_page() -> impl Strategy<Value = Page> {
    let word = (any::<bool>(), "[A-Za-z0-9éÜ€Ł()\\\\<&]{1,7}");
    let words = proptest::collection::btree_map((0..100_u16, 0..25_u16), word, 1..30);
    let words = words.prop_map(Vec::from_iter).prop_shuffle();
    let shape = (20..90_u16, 40..200_u16, proptest::sample::select(vec![5, 10, 12, 15, 20]), any::<bool>());
    (shape, words).prop_map(|((lines, columns, pitch, is_reduced), words)| {
        let mut page = blank(lines, columns, pitch);
        page.setup.rotation = if is_reduced { PageRotation::Reduced } else { PageRotation::Auto };
        let style = Style::fixed(page.setup.grid.column_width);
        for ((line, slot), (bold, text)) in words {
            let line = 1 + line % (lines - 1);
            let column = 1 + slot % (columns / 10) * 10;
            if !page.runs.iter().any(|run| (run.line, run.column) == (line, column)) {
                put(&mut page, line, column, &text, Style { font: Font { bold, ..style.font }, ..style });
            }
        }
        page
    })
}

fn in_reading_order(page: &pdf::Page) -> Vec<&pdf::Word> {
    let mut words: Vec<_> = page.words.iter().collect();
    words.sort_by_key(|word| ((word.baseline * 2.0).round() as i32, word.left as i32));
    words
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn svg_and_pcl_hold_the_words_of_the_text(page in any_page()) {
        let pages = [page];
        let text = as_text(Format::Text, &pages);
        let lines: Vec<&str> = text.trim_end().lines().filter(|line| !line.is_empty()).collect();
        prop_assert_eq!(crate::svg::lines(&as_text(Format::Svg, &pages)), lines);

        let (job, _) = try_render(Format::Pcl, &RenderOptions::default(), &pages).unwrap();
        let mut printed = pcl::print(&job).sides[0].words();
        printed.sort_by(|(_, [x, y]), (_, [other_x, other_y])| y.total_cmp(other_y).then(x.total_cmp(other_x)));
        prop_assert_eq!(printed.len(), words(&text).len());
        for ((printed, _), (.., word)) in printed.iter().zip(words(&text)) {
            prop_assert!(printed == word || word.contains(['Ł', '€']), "{printed} is not {word}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    #[ignore = "needs Poppler"]
    fn pdf_puts_each_word_where_text_does(pages in proptest::collection::vec(any_page(), 10)) {
        let text = as_text(Format::Text, &pages);
        for ((page, drawn), text) in pages.iter().zip(pdf::pages(&plain(Format::Pdf, &pages))).zip(text.split('\x0C')) {
            let cell = f64::from(page.setup.grid.column_width.points());
            prop_assert_eq!(drawn.words.len(), words(text).len());
            for (drawn, (line, column, word)) in in_reading_order(&drawn).into_iter().zip(words(text)) {
                prop_assert_eq!(&drawn.text, word);
                assert_near([drawn.left, drawn.baseline], [(column - 1) as f64 * cell, line as f64 * 12.0], 0.05);
            }
        }
    }

    #[test]
    #[ignore = "needs Poppler"]
    fn pdf_and_pcl_fit_alike(pages in proptest::collection::vec(any_page(), 10), paper in "letter|a4|legal|4x6") {
        let [(document, _), (job, _)] = [Format::Pdf, Format::Pcl].map(|format| try_render(format, &on(&paper), &pages).unwrap());
        for (drawn, printed) in pdf::pages(&document).iter().zip(pcl::print(&job).sides) {
            assert_near(drawn.size, printed.size, 0.01);
            prop_assert_eq!(drawn.words.len(), printed.words().len());
            for (text, [x, y]) in printed.words() {
                let is_there = |word: &pdf::Word| (word.left - x).hypot(word.baseline - y) < 0.15;
                prop_assert!(drawn.words.iter().any(is_there), "{text} at {x} {y}");
            }
        }
    }
}

#[test]
#[ignore = "needs Poppler"]
fn png_looks_like_pdf() {
    let mut half = specimen();
    half.setup.multi_up = 2;
    for (options, pages) in [(RenderOptions::default(), vec![specimen()]), (on("a4"), vec![half.clone(), half])] {
        let drawn = pdf::picture(&render(Format::Pdf, &options, &pages), 1, 120);
        pixels::assert_alike(&as_png(&options, 120, &pages), &drawn);
    }
}

#[test]
#[should_panic(expected = "only the second picture has ink")]
fn the_comparison_of_pictures_notices_one_more_character() {
    let [one, other] = ["Total", "Total1"]
        .map(|text| as_png(&RenderOptions::default(), 96, &[with(blank(3, 9, 10), &[(2, 1, text)])]));
    pixels::assert_alike(&one, &other);
}
