//! A printer file in a short notation, and what it prints.
//!
//! A line is `ENTRIES : KEYWORDS`. The entries are `R NAME` for a record format; and for a field `?30` (an indicator),
//! its name, its size (`10A`, `7S2`, `L`), `P` for that usage, and `@5`, `@+2` or `@3,5` (a line and a position).

use greenbar_dds::{LibraryObject, PrinterFile, Source, compile};
use greenbar_engine::{Error, LayoutSettings, LayoutSummary, print};
use greenbar_message::Message;
use greenbar_page::{Page, Run, Style, TextPage};
use greenbar_report::{ReportPlan, report};

/// A printer file, and all else that a run needs but its input.
pub struct Case {
    /// The compiled file.
    pub file: PrinterFile,
    /// The run's settings, at a fixed time.
    pub settings: LayoutSettings,
    /// The files that it can refer to.
    pub library: Vec<LibraryObject>,
}

/// What a run made.
pub struct CaseOutput {
    /// Its pages.
    pub pages: Vec<Page>,
    /// Its warnings, as they display.
    pub warnings: Vec<String>,
}

/// Compiles a printer file from the short notation.
pub fn case(source: &str) -> Case {
    case_with("", source)
}

/// As [`case`], with attributes in CL.
pub fn case_with(attributes: &str, source: &str) -> Case {
    let dds: String = source.lines().filter(|line| !line.trim().is_empty()).map(columns).collect();
    let compilation =
        compile(Source::new("TEST.prtf", dds.as_bytes()), &attributes.parse().unwrap(), &Vec::<LibraryObject>::new());
    let shown: Vec<String> = compilation.diagnostics.iter().map(|diagnostic| diagnostic.render(false)).collect();
    let file = compilation.file.unwrap_or_else(|| panic!("{}", shown.join("\n")));
    Case { file, settings: LayoutSettings::at("2031-03-07T09:05:02".parse().unwrap()), library: Vec::new() }
}

fn columns(short: &str) -> String {
    let (entries, keywords) = short.split_once(':').unwrap_or((short, ""));
    let [mut indicator, mut record, mut name, mut length, mut kind, mut decimals, mut usage, mut line, mut position] =
        [""; 9];
    for entry in entries.split_whitespace() {
        match entry.split_at(1) {
            ("?", number) => indicator = number,
            ("@", place) => (line, position) = place.split_once(',').unwrap_or(("", place)),
            ("R", "") => record = "R",
            ("P", "") => usage = "P",
            _ if name.is_empty() => name = entry,
            _ => {
                let letter = entry.find(char::is_alphabetic).unwrap();
                length = &entry[..letter];
                kind = &entry[letter..=letter];
                decimals = &entry[letter + 1..];
            }
        }
    }
    let head = format!(
        "     A {indicator:>3}      {record:1} {name:10} {length:>5}{kind:1}{decimals:>2}{usage:1}{line:>3}{position:>3}"
    );
    let characters: Vec<char> = keywords.trim().chars().collect();
    let pieces: Vec<String> = characters.chunks(35).map(|piece| piece.iter().collect()).collect();
    format!("{head}{}\n", pieces.join(&format!("-\n{:44}", "     A")))
}

/// A record stream from lines such as `DETAIL 30 31 {"ITEM": "Bolt"}`.
pub fn stream(writes: &str) -> String {
    let json = |write: &str| {
        let (head, fields) = write.split_at(write.find('{').unwrap_or(write.len()));
        let mut words = head.split_whitespace();
        let format = words.next()?;
        let indicators = words.collect::<Vec<_>>().join(",");
        let fields = if fields.is_empty() { "{}" } else { fields };
        Some(format!("{{\"format\": \"{format}\", \"fields\": {fields}, \"indicators\": [{indicators}]}}\n"))
    };
    writes.lines().filter_map(json).collect()
}

impl Case {
    /// Adds a record format to write on overflow.
    pub fn on_overflow(mut self, format: &str) -> Case {
        self.settings.on_overflow.push(format.to_owned());
        self
    }

    /// Prints a stream of records.
    pub fn attempt(&self, input: impl AsRef<[u8]>) -> Result<CaseOutput, Error> {
        let mut pages = Vec::new();
        let summary = print(&self.file, &self.settings, &self.library, input.as_ref(), &mut pages)?;
        Ok(CaseOutput::new(pages, summary))
    }

    /// Prints writes in the notation of [`stream`], which must be accepted.
    #[track_caller]
    pub fn print(&self, writes: &str) -> CaseOutput {
        self.attempt(stream(writes)).unwrap()
    }

    /// The message with which an input is refused.
    #[track_caller]
    pub fn refusal(&self, input: impl AsRef<[u8]>) -> String {
        self.attempt(input).err().expect("the input was accepted").to_string()
    }

    /// Makes a report of some rows. An empty plan stands for none.
    pub fn attempt_report(&self, plan: &str, data: impl AsRef<[u8]>) -> Result<CaseOutput, Error> {
        let plan =
            Some(plan).filter(|plan| !plan.is_empty()).map(|plan| ReportPlan::parse(plan.as_bytes())).transpose()?;
        let mut pages = Vec::new();
        let summary = report(&self.file, plan.as_ref(), &self.settings, &self.library, data.as_ref(), &mut pages)?;
        Ok(CaseOutput::new(pages, summary))
    }

    /// Makes a report, which must be accepted.
    #[track_caller]
    pub fn report(&self, plan: &str, data: impl AsRef<[u8]>) -> CaseOutput {
        self.attempt_report(plan, data).unwrap()
    }

    /// Asserts that a report is refused with a message that has all these pieces.
    #[track_caller]
    pub fn refuses(&self, plan: &str, data: impl AsRef<[u8]>, pieces: &[&str]) {
        let message = self.attempt_report(plan, data).err().expect("the report was made").to_string();
        assert!(pieces.iter().all(|piece| message.contains(piece)), "{message}");
    }
}

impl CaseOutput {
    /// The outcome of a run, whose summary must count the pages that it gave.
    pub fn new(pages: Vec<Page>, summary: LayoutSummary) -> CaseOutput {
        assert_eq!(summary.pages, pages.len() as u64);
        CaseOutput { pages, warnings: summary.warnings.iter().map(Message::to_string).collect() }
    }

    /// The lines of each page joined by `\n`, and the pages by `\f`.
    pub fn text(&self) -> String {
        let mut composed = TextPage::default();
        let pages = self.pages.iter().map(|page| {
            composed.compose(page);
            (1..=composed.line_count()).map(|line| composed.line(line)).collect::<Vec<_>>().join("\n")
        });
        pages.collect::<Vec<_>>().join("\x0C")
    }

    /// Every piece of text as `page.line.column text`.
    pub fn places(&self) -> Vec<String> {
        let shown = self.runs().filter(|(_, run)| run.text.len > 0);
        shown.map(|(page, run)| format!("{}.{}.{} {}", page.number, run.line, run.column, page.str(run.text))).collect()
    }

    fn runs(&self) -> impl Iterator<Item = (&Page, &Run)> {
        self.pages.iter().flat_map(|page| page.runs.iter().map(move |run| (page, run)))
    }

    /// The first run that has this text, and its style.
    #[track_caller]
    pub fn run(&self, text: &str) -> (Run, Style) {
        let found = self.runs().find(|(page, run)| page.str(run.text).trim() == text);
        let (page, run) = found.unwrap_or_else(|| panic!("no {text:?} in {:?}", self.places()));
        (*run, *page.style(run))
    }

    /// Where a text starts, in thousandths of an inch down and across.
    #[track_caller]
    pub fn at(&self, text: &str) -> (i32, i32) {
        let at = self.run(text).0.at;
        (mils(at.y), mils(at.x))
    }

    /// Asserts that exactly one warning has this piece.
    #[track_caller]
    pub fn warns(&self, piece: &str) -> &CaseOutput {
        assert_eq!(self.warnings.iter().filter(|warning| warning.contains(piece)).count(), 1, "{:?}", self.warnings);
        self
    }

    /// The words of each line that has any, with `|` between lines and ` // ` between pages.
    pub fn outline(&self) -> String {
        let words =
            |line: &str| Some(line.split_whitespace().collect::<Vec<_>>().join(" ")).filter(|line| !line.is_empty());
        let lines = |page: &str| page.lines().filter_map(words).collect::<Vec<_>>().join("|");
        self.text().split('\x0C').map(lines).collect::<Vec<_>>().join(" // ")
    }
}

/// A length in thousandths of an inch.
pub fn mils(length: greenbar_page::Length) -> i32 {
    (f64::from(length.0) / 7.2).round() as i32
}
