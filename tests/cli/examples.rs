//! The examples print cleanly, from their own records and from samples.

use crate::harness::{Folder, example};

/// Each example's folder and printer file, its pages, and a text that it shows.
const EXAMPLES: [(&str, &str, usize, &str); 6] = [
    ("receivables", "AGING", 3, "All regions, 111 customers"),
    ("statement", "STATEMENT", 3, "Café Mérida Fittings"),
    ("pick-list", "PICKLIST", 2, "RUSH"),
    ("invoice", "INVOICE", 2, "INV-24818"),
    ("label", "SHIPLABEL", 3, "009501101530000031"),
    ("japanese", "URIAGE", 1, "売上明細表"),
];

#[test]
fn every_example_prints_in_every_format_with_no_warning() {
    let folder = Folder::new();
    for (name, file, pages, shown) in EXAMPLES {
        let (source, records) = (example(&format!("{name}/{file}.prtf")), example(&format!("{name}/records.jsonl")));
        let overflow = if name == "receivables" { &["--on-overflow", "HEADING"][..] } else { &[] };
        let print = |more: &[&str]| folder.run([&["print", &source, &records], overflow, more].concat()).quiet();
        let text = print(&[]).out;
        assert!(text.contains(shown) && text.matches('\x0C').count() == pages, "{text}");
        for (format, start) in [("pdf", "%PDF"), ("pcl", "\x1b%-12345X"), ("json", "{"), ("xlsx", "PK")] {
            assert!(print(&["--to", format]).bytes.starts_with(start.as_bytes()), "{name} as {format}");
        }
    }
}

#[test]
fn print_accepts_each_examples_sample() {
    let folder = Folder::new();
    for (name, file, ..) in EXAMPLES {
        let source = example(&format!("{name}/{file}.prtf"));
        let sample = folder.run(["sample", &source]).quiet().out;
        assert!(folder.feed(["print", &source], sample).ok().out.contains(char::is_alphanumeric));
    }
}
