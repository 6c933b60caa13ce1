//! The command, a manifest, HTTP and the library take the same options, and make the same documents with them.

use std::collections::BTreeSet;
use std::process::Output;
use std::{fmt, fs};

use greenbar::{PrinterFile, Run};
use greenbar_run::{OptionGroup, OptionShape, RunOption};
use percent_encoding::percent_decode;
use tempfile::TempDir;

use crate::harness::{ADMIN_TOKEN, Service, greenbar, run};

const PRINTER_FILE: &str = "
     A          R HEADING                   SKIPB(1) SPACEA(1)
     A                                     1DATE
     A                                    10TIME
     A          R DETAIL                    SPACEA(1)
     A            ITEM           6         1
     A            AMOUNT         7  3     10EDTWRD('  $0 .   ')
     A            DUE             L       25
     A          R TOTAL                     SPACEA(1)
     A            SUM            9  2      1";

const PHYSICAL_FILE: &str = "
     A          R STOCKR
     A            ITEM           4A
     A            AMOUNT         3S 0";

const LOGICAL_FILE: &str = "
     A          R STOCKR                    PFILE(STOCK)
     A          K ITEM
     A          S AMOUNT                    COMP(GT 5)";

const PLAN: &str = "heading = ['HEADING']\ndetail = 'DETAIL'\nsort = ['ITEM']";

/// The files that options name. Each is in the folder, and is a resource of the service.
const NAMED_FILES: [(&str, &str); 3] = [("STOCK.pf", PHYSICAL_FILE), ("LARGE.lf", LOGICAL_FILE), ("PLAN.toml", PLAN)];

const THREE_PAGES: &[u8] = br#"
{"format": "HEADING"}
{"format": "DETAIL", "fields": {"ITEM": "Nut", "AMOUNT": 1.5}}
{"format": "HEADING"}
{"format": "DETAIL", "fields": {"ITEM": "Pin"}}
{"format": "HEADING"}
{"format": "DETAIL", "fields": {"ITEM": "Bolt"}}"#;

const WITH_OTHER_FIELD: &[u8] = br#"{"format": "DETAIL", "fields": {"ITEM": "Nut", "REGION": "North"}}"#;
const FIXED_RECORDS: &[u8] = b"NUT 012PIN 003BOLT007";

type Pairs = &'static [(&'static str, &'static str)];

/// One option to try, with the input and the other options that let it show.
#[derive(Clone, Copy)]
struct Case {
    command: &'static str,
    option: (&'static str, &'static str),
    besides: Pairs,
    input: &'static [u8],
}

impl fmt::Debug for Case {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} with {:?}", self.command, self.option)
    }
}

const fn print(name: &'static str, value: &'static str, besides: Pairs, input: &'static [u8]) -> Case {
    Case { command: "print", option: (name, value), besides, input }
}

const fn report(name: &'static str, value: &'static str, besides: Pairs, input: &'static [u8]) -> Case {
    Case { command: "report", ..print(name, value, besides, input) }
}

const PDF: Pairs = &[("to", "pdf")];
const CSV: Pairs = &[("from", "csv")];

const CASES: &[Case] = &[
    print("attrs", "PAGERANGE(2 2)", &[], THREE_PAGES),
    print("attrs", "COPIES(3)", &[("to", "pcl")], THREE_PAGES),
    print("attrs", "COPIES(3) OUTQ(PAY)", &[], THREE_PAGES),
    print("attrs", "CURSYM(#)", &[], THREE_PAGES),
    print("now", "2026-12-21T09:30:00+05:17", &[], THREE_PAGES),
    print("from", "csv", &[], b"ITEM,AMOUNT\nNut,2\n"),
    print("encoding", "windows-1251", &[], b"{\"format\": \"DETAIL\", \"fields\": {\"ITEM\": \"\xE9\"}}"),
    print("on_overflow", "HEADING", &[("attrs", "OVRFLW(2)"), ("from", "csv")], b"ITEM\na\nb\nc\nd\n"),
    print("truncate", "true", &[], br#"{"format": "DETAIL", "fields": {"ITEM": "Countersunk"}}"#),
    print("keep", "REGION", &[("to", "csv")], WITH_OTHER_FIELD),
    report("plan", "PLAN.toml", &[("layout", "STOCK.pf")], FIXED_RECORDS),
    report("layout", "STOCK.pf", &[("plan", "PLAN.toml")], FIXED_RECORDS),
    report("view", "LARGE.lf", &[("layout", "STOCK.pf")], FIXED_RECORDS),
    report("record_length", "8", &[("layout", "STOCK.pf")], b"NUT 012.PIN 003."),
    print("decimal_mark", "comma", CSV, b"ITEM;AMOUNT\nNut;1,500\n"),
    print("date_order", "dmy", CSV, b"ITEM,DUE\nNut,01/02/2026\n"),
    print("delimiter", "/", CSV, b"ITEM/AMOUNT\nNut/2\n"),
    print("string_delimiter", "none", CSV, b"ITEM,AMOUNT\n\"Nut\",2\n"),
    print("string_escape", "#", CSV, b"ITEM,AMOUNT\n\"3#\"\",2\n"),
    print("null_value", "-", CSV, b"ITEM,AMOUNT\n-,2\n"),
    print("no_header", "true", CSV, b"\"Nut\",2,2026-02-01\n"),
    print("columns", "AMOUNT,ITEM", CSV, b"2,\"Nut\"\n"),
    print("text_order", "logical", CSV, "ITEM\n\u{5D0}\u{5D1}\n".as_bytes()),
    print("header_row", "2", CSV, b"ITEM\nAMOUNT\n7\n"),
    print("keep_blanks", "true", CSV, b"ITEM,AMOUNT\n  Nut,2\n"),
    print("to", "fcfc", &[], THREE_PAGES),
    print("pages", "2-", &[("attrs", "PAGERANGE(1 1)")], THREE_PAGES),
    print("pages", "4", &[], THREE_PAGES),
    print("paper", "a4", PDF, THREE_PAGES),
    print("stationery", "greenbar", PDF, THREE_PAGES),
    print("bookmark", "REGION", PDF, WITH_OTHER_FIELD),
    print("pdf_a", "true", PDF, THREE_PAGES),
    print("pdf_engine", "printpdf", &[], THREE_PAGES),
    print("format", "TOTAL", &[("to", "csv")], b"{\"format\": \"DETAIL\"}\n{\"format\": \"TOTAL\"}"),
    print("resolution", "20", &[("to", "png"), ("attrs", "PAGESIZE(9 40)")], THREE_PAGES),
    // Only SCS carries printer commands: here a reset, after the letter A.
    Case {
        command: "convert",
        ..print("printer_data", "true", &[("to", "pcl"), ("from", "scs")], b"\xC1\x03\x02\x1BE")
    },
];

fn two_sheets() -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for name in ["North", "South"] {
        workbook.add_worksheet().set_name(name).unwrap().write_column(0, 0, ["ITEM", name]).unwrap();
    }
    workbook.save_to_buffer().unwrap()
}

/// What a front made, with the options in its messages spelled as parameters.
#[derive(Debug, PartialEq)]
enum Outcome {
    Document { bytes: Vec<u8>, warnings: Vec<String> },
    Refused(String),
}

struct Fronts {
    service: Service,
    folder: TempDir,
}

impl Fronts {
    fn new() -> Fronts {
        let service = Service::start();
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("ITEMS.prtf"), PRINTER_FILE).unwrap();
        service.admin.put("/printer-files/ITEMS").body(PRINTER_FILE).send().expect(201);
        for (name, content) in NAMED_FILES {
            fs::write(folder.path().join(name), content).unwrap();
            service.admin.put(&format!("/resources/{name}")).body(content).send().expect(201);
        }
        Fronts { service, folder }
    }

    fn command(&self, case: Case, options: &[(&str, &str)]) -> Outcome {
        let mut arguments = vec![case.command.to_owned()];
        arguments.extend((case.command != "convert").then(|| "ITEMS.prtf".to_owned()));
        arguments.extend(["output", "-o", "document"].map(str::to_owned));
        arguments.extend(options.iter().map(flag));
        self.run_binary(case, &arguments, "")
    }

    fn manifest(&self, case: Case, options: &[(&str, &str)]) -> Outcome {
        let paths = match case.command {
            "print" => "file = 'ITEMS.prtf'\nrecords = 'output'",
            "report" => "file = 'ITEMS.prtf'\ndata = 'output'",
            _ => "input = 'output'",
        };
        let mut manifest = format!("[[{}]]\n{paths}\noutput = 'document'\n", case.command);
        for (name, value) in options {
            let is_bare = matches!(shape(name), OptionShape::Switch | OptionShape::Number { .. }) || *name == "now";
            manifest += &if is_bare { format!("{name} = {value}\n") } else { format!("{name} = '{value}'\n") };
        }
        fs::write(self.folder.path().join("batch.toml"), manifest).unwrap();
        self.run_binary(
            case,
            &["batch".to_owned(), "batch.toml".to_owned()],
            &format!("{} 1 (document): ", case.command),
        )
    }

    /// The input's file is named `output` because that is the title that HTTP gives to what it converts.
    fn run_binary(&self, case: Case, arguments: &[String], entry_name: &str) -> Outcome {
        fs::write(self.folder.path().join("output"), case.input).unwrap();
        let Output { status, stderr, .. } = greenbar().current_dir(&self.folder).args(arguments).output().unwrap();
        let stderr = String::from_utf8(stderr).unwrap();
        let has_parameter = RunOption::ALL.iter().any(|option| stderr.contains(&format!("`{}`", option.name)));
        assert!(!has_parameter, "the command spelled an option as a parameter: {stderr}");
        let messages = |label: &str| -> Vec<String> {
            let start = format!("{label}: {entry_name}");
            stderr.lines().filter_map(|line| line.strip_prefix(&start)).map(with_parameters).collect()
        };
        if !status.success() {
            return Outcome::Refused(messages("error").concat());
        }
        Outcome::Document {
            bytes: fs::read(self.folder.path().join("document")).unwrap(),
            warnings: messages("warning"),
        }
    }

    fn http(&self, case: Case, options: &[(&str, &str)]) -> Outcome {
        let route = if case.command == "convert" { "/render" } else { "/render?printer_file=ITEMS" };
        let request =
            options.iter().fold(self.service.admin.post(route), |request, (name, value)| request.query(name, value));
        let reply = request.body(case.input).send();
        if reply.status != 200 {
            return Outcome::Refused(reply.field("detail"));
        }
        let headers = reply.headers.get_all("greenbar-warning").iter();
        let warnings = headers.map(|header| percent_decode(header.as_bytes()).decode_utf8().unwrap().into()).collect();
        Outcome::Document { bytes: reply.bytes, warnings }
    }

    /// The document that `greenbar files get` makes of what `greenbar submit` spooled.
    fn submitted_and_downloaded(&self, case: Case, options: &[(&str, &str)]) -> Vec<u8> {
        let client = |arguments: &[&str], groups: &[OptionGroup]| {
            let taken = options.iter().filter(|(name, _)| groups.contains(&RunOption::named(name).unwrap().group));
            let mut command = greenbar();
            command
                .current_dir(&self.folder)
                .env("GREENBAR_URL", self.service.url())
                .env("GREENBAR_TOKEN", ADMIN_TOKEN);
            run(command.args(arguments).args(taken.map(flag)))
        };
        fs::write(self.folder.path().join("output"), case.input).unwrap();
        let receipt = client(&["submit", "output", "--printer-file=ITEMS", "--json"], OptionGroup::FOR_SUBMISSION);
        let receipt: serde_json::Value = serde_json::from_str(&receipt).unwrap();
        client(&["files", "get", receipt["id"].as_str().unwrap(), "-o", "document"], OptionGroup::FOR_DOWNLOAD);
        fs::read(self.folder.path().join("document")).unwrap()
    }

    fn library(&self, case: Case, options: &[(&str, &str)]) -> Outcome {
        let file = PrinterFile::open(self.folder.path().join("ITEMS.prtf"), "", &[]).unwrap();
        let run = options.iter().fold(Run::default(), |run, (name, value)| match shape(name) {
            OptionShape::File => run.option(name, self.folder.path().join(value)),
            _ => run.option(name, value),
        });
        let mut bytes = Vec::new();
        match file.print(case.input, &run, &mut bytes) {
            Ok(printed) => Outcome::Document { bytes, warnings: printed.warnings },
            Err(error) => Outcome::Refused(error.to_string()),
        }
    }
}

fn shape(name: &str) -> OptionShape {
    RunOption::named(name).unwrap_or_else(|| panic!("{name} is no option")).shape
}

fn flag((name, value): &(&str, &str)) -> String {
    let flag = format!("--{}", name.replace('_', "-"));
    if shape(name) == OptionShape::Switch { flag } else { format!("{flag}={value}") }
}

/// A message of the command, with its flags spelled as parameters.
fn with_parameters(message: &str) -> String {
    let mut names: Vec<&str> = RunOption::ALL.iter().map(|option| option.name).collect();
    // --keep-blanks must be replaced before --keep is.
    names.sort_by_key(|name| std::cmp::Reverse(name.len()));
    names.iter().fold(message.to_owned(), |text, name| {
        text.replace(&format!("--{}", name.replace('_', "-")), &format!("`{name}`"))
    })
}

/// The options that every front has: all but those that divide the output among files.
fn shared_options() -> BTreeSet<String> {
    RunOption::in_groups(OptionGroup::FOR_ONE_DOCUMENT).map(|option| option.name.to_owned()).collect()
}

#[test]
fn every_option_does_the_same_in_the_command_a_manifest_http_and_the_library() {
    let fronts = Fronts::new();
    let cases = [CASES, &[print("sheet", "South", &[("from", "xlsx")], two_sheets().leak())]].concat();
    let tried: BTreeSet<String> = cases.iter().map(|case| case.option.0.to_owned()).collect();
    assert_eq!(tried, shared_options(), "each option needs a case");
    assert_eq!(options_of_the_commands(), shared_options(), "the command has other options than the table");
    assert_eq!(options_of_the_route(&fronts.service), shared_options(), "/render has other options than the table");

    for case in cases {
        let mut without = case.besides.to_vec();
        without.extend((case.option.0 != "now").then_some(("now", "2026-12-21T09:30:00")));
        let with = [&without[..], &[case.option]].concat();

        let outcome = fronts.command(case, &with);
        let is_refused_on_purpose = case.option == ("pages", "4");
        assert_eq!(matches!(outcome, Outcome::Refused(_)), is_refused_on_purpose, "{case:?}: {outcome:?}");
        assert_eq!(fronts.manifest(case, &with), outcome, "a manifest differs from the command for {case:?}");
        assert_eq!(fronts.http(case, &with), outcome, "HTTP differs from the command for {case:?}");
        // The library prints through a printer file, and converts nothing.
        if case.command != "convert" {
            assert_eq!(fronts.library(case, &with), outcome, "the library differs from the command for {case:?}");
        }

        // In the service, PAGERANGE and COPIES are for the writer, and a download can mark only a field that was kept.
        let is_for_a_download = !["attrs", "bookmark", "printer_data"].contains(&case.option.0);
        if let (true, Outcome::Document { bytes, .. }) = (is_for_a_download, &outcome) {
            assert_eq!(&fronts.submitted_and_downloaded(case, &with), bytes, "a download differs for {case:?}");
        }

        // Fronts that all ignored the option would agree too. An offset that is dropped gives this very time.
        without.extend((case.option.0 == "now").then_some(("now", "2026-12-21T09:30:00")));
        assert_ne!(fronts.http(case, &without), outcome, "the option changes nothing in {case:?}");
    }
}

/// The flags of `print`, `report` and `convert`, without those that say where the files are.
fn options_of_the_commands() -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for command in ["print", "report", "convert"] {
        let help = run(greenbar().args([command, "-h"]));
        // A flag begins within the first eight columns, and its help further in.
        let flags = help.lines().filter(|line| line.find("--").is_some_and(|column| column < 8));
        let name = |line: &str| line.split("--").nth(1).unwrap().split(' ').next().unwrap().replace('-', "_");
        names.extend(flags.map(name));
    }
    for own in ["help", "init", "lib", "source_encoding", "output", "split_by"] {
        assert!(names.remove(own), "{own}");
    }
    names
}

/// The parameters of `POST /render`, without those that say where the printer file is and how to send the reply.
fn options_of_the_route(service: &Service) -> BTreeSet<String> {
    let document = service.admin.at_root("GET", "/openapi.json").send().expect(200).json();
    let parameters = document["paths"]["/api/v1/render"]["post"]["parameters"].as_array().unwrap();
    let mut names: BTreeSet<String> = parameters.iter().map(|each| each["name"].as_str().unwrap().into()).collect();
    for own in ["printer_file", "library", "libraries", "download"] {
        assert!(names.remove(own), "{own}");
    }
    names
}

#[test]
fn the_fields_of_the_librarys_run_are_options_too() {
    let file = PrinterFile::compile("ITEMS.prtf", PRINTER_FILE.as_bytes(), "PAGERANGE(2 2)").unwrap();
    let print = |run: &Run| {
        let mut text = Vec::new();
        file.print(THREE_PAGES, run, &mut text)
            .map(|_| String::from_utf8(text).unwrap())
            .map_err(|error| error.to_string())
    };
    let mut run = Run::default();
    run.now = Some("2026-12-21T09:30:00".to_owned());
    let second_page = print(&run).unwrap();
    assert!(second_page.starts_with("122126    9:30:00\nPin") && !second_page.contains("Bolt"), "{second_page}");
    assert!(print(&run.clone().option("now", "2026-01-02T03:04:05")).unwrap().contains(" 3:04:05"));
    assert!(print(&run.clone().option("split-by", "ITEM")).unwrap_err().contains("`split_by` makes several files"));
    assert!(print(&run.option("papr", "a4")).unwrap_err().contains("did you mean `paper`?"));
}
