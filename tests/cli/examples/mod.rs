//! The examples print cleanly, from their own records and from samples.

mod read_back;

use std::fs;
use std::panic::catch_unwind;

use greenbar::Format;
use serde_json::Value;

use crate::harness::{Folder, example};
use crate::readers::pixels;

/// Dots an inch at which pictures are compared.
const RESOLUTION: u16 = 72;

/// An example, and what it must print.
struct Example {
    folder: &'static str,
    printer_file: &'static str,
    options: &'static [&'static str],
    pages: usize,
    /// A text that it shows.
    shown: &'static str,
    /// A record format, with a character field and a numeric field that each of its records has.
    detail: [&'static str; 3],
    /// The fields that print as bar codes. JSON has their data as text, and a drawing need not.
    bar_codes: &'static [&'static str],
}

const LABEL: Example = Example {
    folder: "label",
    printer_file: "SHIPLABEL",
    options: &[],
    pages: 3,
    shown: "009501101530000031",
    detail: ["LABEL", "NAME", "WEIGHT"],
    bar_codes: &["ZIP", "CONTENTS", "TRACKING"],
};

const EXAMPLES: [Example; 6] = [
    Example {
        folder: "receivables",
        printer_file: "AGING",
        options: &["--on-overflow", "HEADING"],
        pages: 3,
        shown: "All regions, 111 customers",
        detail: ["DETAIL", "CUSTNAME", "BALANCE"],
        bar_codes: &[],
    },
    Example {
        folder: "statement",
        printer_file: "STATEMENT",
        options: &[],
        pages: 3,
        shown: "Café Mérida Fittings",
        detail: ["ENTRY", "DETAILS", "AMOUNT"],
        bar_codes: &[],
    },
    Example {
        folder: "pick-list",
        printer_file: "PICKLIST",
        options: &[],
        pages: 2,
        shown: "RUSH",
        detail: ["LINE", "DETAILS", "QUANTITY"],
        bar_codes: &["ORDERBAR"],
    },
    Example {
        folder: "invoice",
        printer_file: "INVOICE",
        options: &[],
        pages: 2,
        shown: "INV-24818",
        detail: ["ITEM", "DETAILS", "PRICE"],
        bar_codes: &["PAYLINK"],
    },
    LABEL,
    Example {
        folder: "japanese",
        printer_file: "URIAGE",
        options: &[],
        pages: 1,
        shown: "売上明細表",
        detail: ["MEISAI", "TOKUISAKI", "KINGAKU"],
        bar_codes: &[],
    },
];

impl Example {
    fn source(&self) -> String {
        example(&format!("{}/{}.prtf", self.folder, self.printer_file))
    }

    fn records(&self) -> String {
        fs::read_to_string(example(&format!("{}/records.jsonl", self.folder))).unwrap()
    }

    /// Prints records, which must give no warning.
    fn print(&self, records: &str, format: Format, more: &[&str]) -> Vec<u8> {
        let source = self.source();
        let arguments = ["print", &source, "--now", "2026-12-01T09:30:00", "--to", format.name()];
        Folder::new().feed([&arguments, self.options, more].concat(), records).quiet().bytes
    }

    /// A field's values in the example's own records of one record format.
    fn values(&self, record_format: &str, field: &str) -> Vec<Value> {
        let records = self.records();
        let records = records.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        let wanted = records.filter(|record| record["format"] == record_format);
        wanted.filter_map(|record| record["fields"].get(field).cloned()).collect()
    }

    /// The values of the character field and of the numeric field that `detail` names.
    fn details(&self) -> (Vec<String>, Vec<f64>) {
        let [record_format, character_field, numeric_field] = self.detail;
        let texts = self.values(record_format, character_field);
        let numbers = self.values(record_format, numeric_field);
        assert!(!texts.is_empty() && texts.len() == numbers.len());
        let texts = texts.iter().map(|text| text.as_str().unwrap().to_owned());
        (texts.collect(), numbers.iter().map(|number| number.as_f64().unwrap()).collect())
    }

    /// The example's own records in a format, for another format to be compared with.
    fn expected(&self, format: Format) -> Vec<u8> {
        self.print(&self.records(), format, &[])
    }

    /// Asserts that each page has every run of the JSON output, except bar codes and text that cannot be read.
    fn assert_draws_the_runs(&self, pages: &[String], can_be_read: impl Fn(char) -> bool) {
        assert_eq!(pages.len(), self.pages);
        for (page, runs) in pages.iter().zip(read_back::json_pages(&self.expected(Format::Json))) {
            // A drawing need not hold blanks as characters.
            let page = page.replace(char::is_whitespace, "");
            let drawn = runs.iter().filter(|run| !self.bar_codes.iter().any(|field| run["field"] == *field));
            let texts = drawn.map(|run| run["text"].as_str().unwrap().replace(char::is_whitespace, ""));
            let missing: Vec<_> = texts.filter(|text| text.chars().all(&can_be_read) && !page.contains(text)).collect();
            assert!(missing.is_empty(), "{missing:?} are not in {page}");
        }
    }

    /// Asserts that `records` in this format give what the example's own records should.
    fn check(&self, records: &str, format: Format) {
        let print = |more: &[&str]| self.print(records, format, more);
        let [record_format, character_field, numeric_field] = self.detail;
        let (texts, numbers) = self.details();
        match format {
            Format::Text => {
                let text = String::from_utf8(print(&[])).unwrap();
                assert_eq!(text.matches('\x0C').count(), self.pages);
                for wanted in texts.iter().map(String::as_str).chain([self.shown]) {
                    assert!(text.contains(wanted), "{wanted} is not in {text}");
                }
            }
            Format::Fcfc => {
                let text = String::from_utf8(self.expected(Format::Text)).unwrap();
                assert_eq!(read_back::fcfc_text(&print(&[])), text);
            }
            Format::Json => {
                let pages = read_back::json_pages(&print(&[]));
                assert_eq!(pages.len(), self.pages);
                let is_detail = |run: &&Value| run["format"] == record_format && run["field"] == character_field;
                let details = pages.iter().flatten().filter(is_detail);
                assert_eq!(details.map(|run| run["text"].as_str().unwrap()).collect::<Vec<_>>(), texts);
            }
            Format::Pdf => self.assert_draws_the_runs(&read_back::pdf_pages(&print(&[])), |_| true),
            Format::Pcl => self.assert_draws_the_runs(&read_back::pcl_pages(&print(&[])), |character| character <= 'ÿ'),
            Format::Svg => {
                let page = |number: usize| read_back::svg_text(&print(&["--pages", &number.to_string()]));
                self.assert_draws_the_runs(&(1..=self.pages).map(page).collect::<Vec<_>>(), |_| true);
            }
            Format::Png => {
                let png = print(&["--pages", "1", "--resolution", &RESOLUTION.to_string()]);
                let picture = image::load_from_memory_with_format(&png, image::ImageFormat::Png).unwrap();
                let pdf = self.expected(Format::Pdf);
                pixels::assert_alike(&picture.into_rgb8(), &read_back::pdf_picture(&pdf, RESOLUTION));
            }
            Format::Csv => {
                let document = print(&[]);
                let column = |field| read_back::csv_column(&document, record_format, field);
                assert_eq!(column(character_field), texts);
                assert_eq!(
                    column(numeric_field).iter().map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>(),
                    numbers
                );
            }
            Format::Xlsx => {
                let document = print(&[]);
                let column = |field| read_back::xlsx_column(&document, record_format, field);
                assert_eq!(column(character_field), texts.into_iter().map(calamine::Data::String).collect::<Vec<_>>());
                assert_eq!(column(numeric_field), numbers.into_iter().map(calamine::Data::Float).collect::<Vec<_>>());
            }
            // Other crates cannot match `Format` exhaustively, so a new format fails here until it has a check.
            _ => panic!("nothing reads {format} back: add a check of its content"),
        }
    }
}

#[test]
fn every_example_prints_its_content_in_every_format_with_no_warning() {
    for example in EXAMPLES {
        for &format in Format::ALL {
            // A failure shows what was printed, so the last line names the case.
            println!("{} as {format}", example.folder);
            example.check(&example.records(), format);
        }
    }
}

#[test]
fn the_check_of_every_format_notices_one_wrong_value() {
    let records = LABEL.records().replace("Alder Machine Works", "Alder");
    for &format in Format::ALL {
        assert!(catch_unwind(|| LABEL.check(&records, format)).is_err(), "{format}");
    }
}

#[test]
fn print_accepts_each_examples_sample() {
    let folder = Folder::new();
    for example in EXAMPLES {
        let source = example.source();
        let sample = folder.run(["sample", &source]).quiet().out;
        assert!(folder.feed(["print", &source], sample).ok().out.contains(char::is_alphanumeric));
    }
}
