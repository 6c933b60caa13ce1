//! The printpdf engine against the streaming one.

use greenbar_page::Mark;
use greenbar_render::{Format, PdfEngine, RenderOptions, Stationery};

use crate::pages::*;
use crate::readers::{assert_near, pdf, pixels};
use crate::specimen::specimen;

fn by_printpdf(mut options: RenderOptions) -> RenderOptions {
    options.pdf_engine = PdfEngine::Printpdf;
    options
}

#[test]
#[ignore = "needs qpdf and Poppler"]
fn both_engines_make_the_same_pages() {
    let mut pages = [specimen(), listing(&[(1, 1, "First (é€)"), (66, 129, "Last")])];
    pages[1].marks.push(Mark::GroupStart("Listing".into()));
    let mut fitted = on("a4");
    fitted.stationery = Stationery::Greenbar;
    for options in [RenderOptions::default(), fitted] {
        let [own, other] = [options.clone(), by_printpdf(options)].map(|options| render(Format::Pdf, &options, &pages));
        pdf::check(&other);
        assert!(other.len() < 200_000, "{} bytes: the fonts are not subsets", other.len());
        assert_eq!(pdf::outline(&own), pdf::outline(&other));
        for page in [1, 2] {
            pixels::assert_alike(&pdf::picture(&own, page, 100), &pdf::picture(&other, page, 100));
        }
        let characters = |document| pdf::text(document).split_whitespace().collect::<String>();
        assert_eq!(characters(&own), characters(&other));
        let [own, other] = [&own, &other].map(|document| pdf::pages(document).remove(1));
        assert_near(own.size, other.size, 0.01);
        for word in ["First", "(é€)", "Last"] {
            assert_near([own.word(word).left], [other.word(word).left], 0.05);
        }
    }
}

#[test]
fn printpdf_refuses_to_write_an_archival_document() {
    let refusal = try_render(Format::Pdf, &by_printpdf(options(|options| options.pdf_a = true)), &[]).unwrap_err();
    assert!(refusal.to_string().contains("does not write PDF/A"));
}
