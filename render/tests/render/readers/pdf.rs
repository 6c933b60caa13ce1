//! PDF as Poppler, qpdf and PDFBox see it. Measures are in points from the top left corner.

use image::RgbImage;

use super::run_on;

/// The text of a page.
#[derive(Debug)]
pub struct Page {
    /// Width and height.
    pub size: [f64; 2],
    /// In Poppler's reading order.
    pub words: Vec<Word>,
}

/// Characters with no gap between them.
#[derive(Debug)]
pub struct Word {
    /// The characters.
    pub text: String,
    /// Where the first starts.
    pub left: f64,
    /// Where the last ends.
    pub right: f64,
    /// Right only for upright text whose font says that a fifth of its height is below the baseline.
    pub baseline: f64,
}

impl Page {
    /// The one word with this text.
    #[track_caller]
    pub fn word(&self, text: &str) -> &Word {
        let found: Vec<&Word> = self.words.iter().filter(|word| word.text == text).collect();
        assert_eq!(found.len(), 1, "{text} among {:?}", self.words);
        found[0]
    }
}

/// Runs a tool whose arguments name the document as `in.pdf`.
pub fn tool(pdf: &[u8], program: &str, arguments: &[&str]) -> String {
    String::from_utf8_lossy(&run_on("in.pdf", pdf, program, arguments)).into_owned()
}

/// Asserts that qpdf finds no fault.
pub fn check(pdf: &[u8]) {
    tool(pdf, "qpdf", &["--check", "in.pdf"]);
}

/// Asserts that PDFBox Preflight takes the document for PDF/A-1b.
pub fn check_archival(pdf: &[u8]) {
    let jars = ["preflight", "pdfbox2", "fontbox2", "xmpbox", "commons-logging", "javax.activation", "jaxb-api"];
    let jars = jars.map(|jar| format!("/usr/share/java/{jar}.jar")).join(":");
    let verdict = tool(pdf, "java", &["-cp", &jars, "org.apache.pdfbox.preflight.Validator_A1b", "in.pdf"]);
    assert!(verdict.contains("is a valid PDF/A-1b file"), "{verdict}");
}

/// The text in the order in which it is written.
pub fn text(pdf: &[u8]) -> String {
    tool(pdf, "pdftotext", &["-raw", "in.pdf", "-"])
}

/// The words of each page, by `pdftotext -bbox`.
pub fn pages(pdf: &[u8]) -> Vec<Page> {
    let mut pages: Vec<Page> = Vec::new();
    for line in tool(pdf, "pdftotext", &["-bbox", "in.pdf", "-"]).lines().map(str::trim) {
        let numbers = || line.split('"').skip(1).step_by(2).map(|number| number.parse::<f64>().unwrap());
        if line.starts_with("<page") {
            pages.push(Page { size: numbers().collect::<Vec<_>>().try_into().unwrap(), words: Vec::new() });
        } else if let Some(start) = line.strip_suffix("</word>") {
            let [left, top, right, bottom] = numbers().collect::<Vec<_>>().try_into().unwrap();
            let text = unescaped(start.split_once('>').unwrap().1);
            pages.last_mut().unwrap().words.push(Word { text, left, right, baseline: bottom - (bottom - top) / 5.0 });
        }
    }
    pages
}

/// The text that some XML stands for.
pub fn unescaped(xml: &str) -> String {
    let entities = [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&#39;", "'"), ("&amp;", "&")];
    entities.iter().fold(xml.into(), |text: String, (entity, character)| text.replace(entity, character))
}

/// The rows of the table that `pdffonts` or `pdfimages -list` prints, as words.
pub fn listing(pdf: &[u8], program: &str, arguments: &[&str]) -> Vec<Vec<String>> {
    let table = tool(pdf, program, arguments);
    table.lines().skip(2).map(|row| row.split_whitespace().map(String::from).collect()).collect()
}

/// The bookmarks as `title:page`, with those under each in brackets after it.
pub fn outline(pdf: &[u8]) -> String {
    fn show(entries: &serde_json::Value) -> String {
        let entries = entries.as_array().unwrap().iter().map(|entry| {
            let own = format!("{}:{}", entry["title"].as_str().unwrap(), entry["destpageposfrom1"]);
            let under = show(&entry["kids"]);
            if under.is_empty() { own } else { format!("{own} [{under}]") }
        });
        entries.collect::<Vec<_>>().join(", ")
    }
    let json = tool(pdf, "qpdf", &["--json", "--json-key=outlines", "in.pdf"]);
    show(&serde_json::from_str::<serde_json::Value>(&json).unwrap()["outlines"])
}

/// A page (from 1) at so many dots an inch.
pub fn picture(pdf: &[u8], page: usize, resolution: u32) -> RgbImage {
    let page = page.to_string();
    let resolution = resolution.to_string();
    let file = run_on("in.pdf", pdf, "pdftoppm", &["-r", &resolution, "-f", &page, "-l", &page, "in.pdf"]);
    // A PPM has three lines before its samples: its kind, its size and its depth.
    let [_, size, _, samples] = file.splitn(4, |&byte| byte == b'\n').collect::<Vec<_>>().try_into().unwrap();
    let (width, height) = str::from_utf8(size).unwrap().split_once(' ').unwrap();
    RgbImage::from_raw(width.parse().unwrap(), height.parse().unwrap(), samples.to_vec()).unwrap()
}
