//! Bar codes, rasterised from the PDF: ZXing reads them back, or their bars are those of zint.

use image::GrayImage;
use serde_json::{Value, json};

use crate::harness::{Folder, Ran};

/// The resolution of the pictures. The usual module is four pixels.
const DPI: u32 = 300;
/// Where each symbol's top left corner is, in pixels down and across.
const ORIGIN: u32 = DPI / 2;

/// A field's length and type, the parameters of its BARCODE, and its data.
type Case<'a> = (&'a str, &'a str, &'a str);

/// Prints a page for each case, half an inch from the top and the left.
fn print(folder: &Folder, cases: &[Case<'_>], arguments: &[&str]) -> Ran {
    let mut source = String::new();
    let mut records = String::new();
    for (number, (definition, parameters, data)) in cases.iter().enumerate() {
        let keywords: Vec<char> = format!("POSITION(0.5 0.5) BARCODE({parameters})").chars().collect();
        let keywords: Vec<String> = keywords.chunks(35).map(String::from_iter).collect();
        let (length, data_type) = definition.split_at(definition.len() - 1);
        source += &format!("     A          R R{number:<25}ENDPAGE\n");
        source += &format!("     A            DATA       {length:>5}{data_type:<10}");
        source += &(keywords.join(&format!("-\n{:44}", "     A")) + "\n");
        let mut fields = json!({ "DATA": data });
        if parameters.contains("&BLOCK") {
            source += "     A            BLOCK         40A  P\n";
            fields["BLOCK"] = json!(r"\9282\017\053\922");
        }
        records += &format!("{}\n", json!({ "format": format!("R{number}"), "fields": fields }));
    }
    folder.write("B.prtf", source);
    folder.feed([&["print", "B.prtf", "--attrs", "PAGESIZE(3 5 *UOM)"], arguments].concat(), records)
}

/// The picture file of each case.
fn rasterise(folder: &Folder, cases: &[Case<'_>]) -> Vec<String> {
    print(folder, cases, &["-o", "b.pdf"]).quiet();
    folder.write("pages/.keep", "");
    folder.tool("mutool", ["draw", "-q", "-r", &DPI.to_string(), "-c", "gray", "-o", "pages/%03d.png", "b.pdf"]).ok();
    let pages: Vec<String> = folder.list("pages")[1..].iter().map(|name| format!("pages/{name}")).collect();
    assert_eq!(pages.len(), cases.len());
    pages
}

fn picture(folder: &Folder, page: &str) -> GrayImage {
    image::open(folder.path(page)).unwrap().into_luma8()
}

/// Whether there is ink so far right of the origin and below it.
fn is_dark(picture: &GrayImage, x: f64, y: f64) -> bool {
    picture.get_pixel((f64::from(ORIGIN) + x) as u32, (f64::from(ORIGIN) + y) as u32).0[0] < 128
}

/// Asserts that ZXing reads each case, and that its report has the pieces that follow it.
fn assert_read(cases: &[(Case<'_>, &[&str])]) {
    let folder = Folder::new();
    let pages = rasterise(&folder, &cases.iter().map(|case| case.0).collect::<Vec<_>>());
    let mut faults = Vec::new();
    for ((case, pieces), page) in cases.iter().zip(pages) {
        let report = folder.tool("ZXingReader", ["-noscale", "-escape", &page]).out;
        let lacking = pieces.iter().filter(|piece| !report.contains(*piece));
        faults.extend(lacking.map(|piece| format!("{case:?}: no {piece} in\n{report}")));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// zint's modules, a row of `#` and blanks for each of its rows.
fn zint(folder: &Folder, arguments: &str, data: &str) -> Vec<String> {
    let dump = folder.tool("zint", arguments.split(' ').chain(["--dump", "-d", data])).ok().out;
    let bits = |digit: u32| [8, 4, 2, 1].map(|bit| if digit & bit == 0 { ' ' } else { '#' });
    let row = |line: &str| line.chars().filter_map(|digit| digit.to_digit(16)).flat_map(bits).collect::<String>();
    dump.lines().map(|line| row(line).trim_end().to_owned()).collect()
}

/// The modules of a picture along a row, each `module` pixels wide.
fn modules(picture: &GrayImage, y: f64, module: f64) -> String {
    let count = (f64::from(picture.width() - ORIGIN) / module) as u32;
    let row = (0..count).map(|index| if is_dark(picture, (f64::from(index) + 0.45) * module, y) { '#' } else { ' ' });
    row.collect::<String>().trim_end().to_owned()
}

/// The left, top, right and bottom of all ink, in pixels from the origin.
fn extent(picture: &GrayImage) -> [i64; 4] {
    let mut ink = [i64::MAX, i64::MAX, i64::MIN, i64::MIN];
    for (index, _) in picture.as_raw().iter().enumerate().filter(|(_, grey)| **grey < 128) {
        let [x, y] = [index as u32 % picture.width(), index as u32 / picture.width()]
            .map(|at| i64::from(at) - i64::from(ORIGIN));
        ink = [ink[0].min(x), ink[1].min(y), ink[2].max(x + 1), ink[3].max(y + 1)];
    }
    ink
}

#[test]
#[ignore = "needs mutool and ZXingReader"]
fn linear_codes_are_read_back_with_their_check_digits() {
    assert_read(&[
        (("20A", "CODE3OF9", "PART-7 $/+%."), &["\"PART-7 $/+%.\"", "Code39"]),
        (("20A", "CODE3OF9 X'02'", "CODE39"), &["\"CODE39W\""]),
        (("20A", "CODE93", "BOX 12dAcA"), &["\"BOX 12a!\"", "Code93"]),
        (("30A", "CODE128", "Order 0012345678\tb"), &["\"Order 0012345678<HT>b\"", "]C0"]),
        (("9S", "CODE128 *VRT", "1234"), &["\"000001234\"", "Rotation:   90"]),
        (("40A", "CODE128 X'03'", "±010950110153000310AB±217"), &["30 33 31 30 41 42 1D 32 31 37", "]C1"]),
        (("40A", "CODE128 X'04'", "0109501101530003"), &["09501101530003", "]C1"]),
        (("13S", "INTERL2OF5", "1540014128876"), &["\"15400141288763\"", "ITF"]),
        (("13S", "INTERL2OF5 X'03'", "1540014128876"), &["\"15400141288763\""]),
        (("7S", "INTERL2OF5 X'01'", "1234567"), &["\"01234567\""]),
        (("12A", "CODEABAR X'01'", "A40156-$B"), &["40156-$", "Codabar"]),
        (("11S", "UPCA", "03600029145"), &["036000291452\""]),
        (("10S", "UPCE", "4210000526"), &["\"04252614\"", "UPC-E"]),
        (("7S", "EAN8", "9638507"), &["\"96385074\""]),
        (("12S", "9 X'00'", "400638133393"), &["\"4006381333931\""]),
    ]);
}

#[test]
#[ignore = "needs mutool and zint"]
fn linear_codes_have_the_bars_of_zint() {
    let cases = [
        (("10S", "INDUST2OF5 X'01' (*RATIO 3)", "1234567890"), "-b C25IND", "1234567890"),
        (("5S", "INDUST2OF5 (*RATIO 3)", "87654"), "-b C25IND --vers 1", "87654"),
        (("10S", "MATRIX2OF5 X'01' (*RATIO 3)", "1234567890"), "-b C25STANDARD", "1234567890"),
        (("5S", "MATRIX2OF5 (*RATIO 3)", "87654"), "-b C25STANDARD --vers 1", "87654"),
        (("10S", "INTERL2OF5 X'01' (*RATIO 3)", "1234567890"), "-b C25INTER", "1234567890"),
        (("10S", "MSI X'01'", "1234567890"), "-b MSI_PLESSEY", "1234567890"),
        (("10S", "MSI X'02'", "1234567890"), "-b MSI_PLESSEY --vers 1", "1234567890"),
        (("10S", "MSI", "1234567890"), "-b MSI_PLESSEY --vers 2", "1234567890"),
        (("10S", "MSI X'07'", "1234567891"), "-b MSI_PLESSEY --vers 4", "1234567891"),
        (("10S", "MSI X'08'", "1234567891"), "-b MSI_PLESSEY --vers 6", "1234567891"),
        (("12A", "CODEABAR (*RATIO 2)", "A37859:/.+B"), "-b CODABAR --vers 1", "A37859:/.+B"),
        (("9A", "CODE3OF9 X'02' (*RATIO 2)", "Z-1 %"), "-b CODE39 --vers 1", "Z-1 %"),
        (("10S", "UPCE", "1230000045"), "-b UPCE", "123453"),
        (("10S", "UPCE", "1234000005"), "-b UPCE", "123454"),
        (("10S", "UPCE", "1234500007"), "-b UPCE", "123457"),
        (("2S", "UPC2", "53"), "-b EANX", "53"),
        (("2S", "EAN2", "86"), "-b EANX", "86"),
        (("5S", "UPC5", "52495"), "-b EANX", "52495"),
        (("5S", "EAN5", "10837"), "-b EANX", "10837"),
    ];
    let folder = Folder::new();
    for ((case, arguments, data), page) in cases.iter().zip(rasterise(&folder, &cases.map(|case| case.0))) {
        assert_eq!([modules(&picture(&folder, &page), 10.0, 4.0)], zint(&folder, arguments, data)[..], "{case:?}");
    }
}

#[test]
#[ignore = "needs mutool and zint"]
fn postal_codes_have_the_bars_of_zint() {
    const ALL: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    let cases = [
        (("11S", "POSTNET", "12345678901"), "-b POSTNET", "12345678901"),
        (("11S", "POSTNET X'04'", "40123456789"), "-b PLANET", "40123456789"),
        (("9A", "RM4SCC", "SN34RD1A"), "-b RM4SCC", "SN34RD1A"),
        (("18A", "RM4SCC", &ALL[..18]), "-b RM4SCC", &ALL[..18]),
        (("18A", "DUTCHKIX", &ALL[18..]), "-b KIX", &ALL[18..]),
        (("18A", "26 X'01'", "2500gg11x"), "-b KIX", "2500GG11X"),
        (("30A", "JPBC", "154-0023-1-3-2-A-507"), "-b JAPANPOST", "15400231-3-2-A-507"),
        (("30A", "JPBC", "98765436K8Z"), "-b JAPANPOST", "98765436K8Z"),
        (("20S", "INTELMAIL", "01234567094987654321"), "-b USPS_IMAIL", "01234567094987654321"),
        (("25S", "INTELMAIL", "0123456709498765432101234"), "-b USPS_IMAIL", "01234567094987654321-01234"),
        (
            ("29S", "INTELMAIL X'02'", "53379777234994544928511357594"),
            "-b USPS_IMAIL",
            "53379777234994544928-511357594",
        ),
        (("31S", "INTELMAIL", "9499999999999999999999999999999"), "-b USPS_IMAIL", "94999999999999999999-99999999999"),
    ];
    let folder = Folder::new();
    for ((case, arguments, data), page) in cases.iter().zip(rasterise(&folder, &cases.map(|case| case.0))) {
        // The bars an inch, and a height in each band, in inches.
        let (pitch, bands): (f64, &[f64]) = match &arguments[3..] {
            "POSTNET" | "PLANET" => (22.0, &[0.01, 0.115]),
            "JAPANPOST" => (25.4 / 1.2, &[0.01, 0.07, 0.13]),
            "USPS_IMAIL" => (22.0, &[0.01, 0.072, 0.135]),
            _ => (22.0, &[0.01, 0.099, 0.188]),
        };
        let picture = picture(&folder, &page);
        let dpi = f64::from(DPI);
        let rows: Vec<String> = bands.iter().map(|band| modules(&picture, band * dpi, dpi / pitch / 2.0)).collect();
        assert_eq!(rows, zint(&folder, arguments, data), "{case:?}");
    }
}

#[test]
#[ignore = "needs mutool and ZXingReader"]
fn qr_codes_are_read_back() {
    let digits = "1234567890".repeat(708);
    assert_read(&[
        (("8A", "QRCODE", "Ab"), &["\"Ab      \"", "QRCode"]),
        (
            ("99A", "QRCODE (*QRCODE 0 3 *TRIM)", "https://example.com/INVOICE/000123456789"),
            &["\"https://example.com/INVOICE/000123456789\"", "EC Level:   H"],
        ),
        (("40O", "QRCODE (*QRCODE 4 0 *TRIM)", "東京都A1"), &["93 8C 8B 9E 93 73 41 31\n", "EC Level:   L"]),
        (("40A", "QRCODE (*QRCODE 0 1 *TRIM)", "Zoë 5€"), &["5A 6F C3 AB 20 35 E2 82 AC\n", "HasECI:     true"]),
        (("40A", "QRCODE (*QRCODE 0 1 *TRIM *ESCAPE)", r"\000026é\\"), &["C3 A9 5C\n", "HasECI:     true"]),
        (("40A", "QRCODE (*QRCODE 0 1 *TRIM *UCCEAN)", "10A%±21B"), &["31 30 41 25 1D 32 31 42\n", "]Q3"]),
        (("40A", "QRCODE (*QRCODE 0 1 *TRIM *AIMSTD(37))", "AB"), &["]Q5"]),
        (("40A", "QRCODE (*QRCODE 0 1 *TRIM *SEQUENCE(2 3 77))", "AB"), &["\"AB\"", "2 of 3", "77"]),
        (("7080A", "QRCODE (*QRCODE 0 0)", &digits), &[&format!("\"{digits}\"")]),
    ]);
}

#[test]
#[ignore = "needs mutool and ZXingReader"]
fn pdf417_is_read_back() {
    let text = "Lot 7, line 1234567890123456; ".repeat(12);
    assert_read(&[
        (("8A", "PDF417", "Ab"), &["\"Ab      \"", "PDF417"]),
        (("360A", "PDF417", &text), &[&format!("\"{text}\"")]),
        (("40A", "PDF417 (*PDF417 3 20 4 *TRIM)", "Señor"), &["53 65 A4 6F 72\n", "EC Level:   4"]),
        (("40A", "PDF417 (0.05 *UOM) (*PDF417 4 *MIN 2 *TRIM *NOCONVERT)", "ÿ\u{1}"), &["FF 01\n"]),
        (("40A", "PDF417 X'01' (*PDF417 4 *MIN 2 *TRIM)", "Truncated"), &["\"Truncated\""]),
        (("40A", "PDF417 (*PDF417 4 *MIN 2 *TRIM *ESCAPE)", r"lower\927\003Back\\slash"), &[r#""lowerBack\slash""#]),
        (("40A", "PDF417 (*PDF417 4 *MIN 2 *TRIM *MACRO(&BLOCK))", "Second"), &["\"Second\"", "2 of 2", "017053"]),
    ]);
}

/// ZXing finds a Data Matrix only in the middle of a picture, so these are cut out for it.
#[test]
#[ignore = "needs mutool and ZXingReader"]
fn data_matrix_is_read_back_in_every_scheme() {
    let long = "Größe 12, ".repeat(90);
    let mut cases = vec![
        ("*DFT *DFT *UCCEAN".to_owned(), "10AB±2112", "31 30 41 42 1D 32 31 31 32\n".to_owned()),
        ("*DFT *DFT *UCCEAN".to_owned(), "0109501101530003", "]d2".to_owned()),
        ("*DFT *DFT *AIMSTD".to_owned(), "A123", "]d3".to_owned()),
        ("*DFT *DFT *HEADER6".to_owned(), "P1", "[)><RS>06<GS>P1<RS><EOT>".to_owned()),
        ("*DFT *DFT *SEQUENCE(2 5 X'0102')".to_owned(), "P1", "2 of 5".to_owned()),
        ("*DFT *DFT *RDRPRG".to_owned(), "P1", "Reader Init".to_owned()),
        ("*DFT *DFT *ESCAPE".to_owned(), r"\000009Ù", "HasECI:     true".to_owned()),
    ];
    let mut add = |options: String, data: &'static str| {
        let bytes: Vec<String> = data.chars().map(|character| format!("{:02X}", u32::from(character))).collect();
        cases.push((options, data, format!("Bytes:      {}\n", bytes.join(" "))));
    };
    for size in ["*DFT *DFT", "48 16", "52 52", "144 144"] {
        add(size.to_owned(), "Bin 0042, ä");
    }
    add("*DFT *DFT *BASE256".to_owned(), long.leak().trim_end());
    // Each length leaves another remainder, and another room at the end of the symbol.
    for (scheme, data) in
        [("C40", "AB 1CDEa_é"), ("TEXT", "ab 1cdeA`é"), ("X12", "A*B>1 CDEF"), ("EDIFACT", "A.B+1:CD'E")]
    {
        for (end, last) in data.char_indices().skip(2) {
            add(format!("*DFT *DFT *{scheme}"), data[..end + last.len_utf8()].trim_end());
        }
    }
    let parameters: Vec<String> =
        cases.iter().map(|case| format!("DATAMATRIX (*WIDTH .013) (*DATAMATRIX {} *TRIM)", case.0)).collect();
    let printed: Vec<Case<'_>> = cases.iter().zip(&parameters).map(|(case, all)| ("999A", &all[..], case.1)).collect();
    let folder = Folder::new();
    print(&folder, &printed, &["-o", "b.pdf"]).quiet();
    folder.tool("pdftoppm", "-r 300 -x 130 -y 130 -W 620 -H 620 -png b.pdf page".split(' ')).ok();
    for (number, (options, data, piece)) in (1..).zip(&cases) {
        let report = folder.tool("ZXingReader", ["-ispure", "-escape", &format!("page-{number:02}.png")]).out;
        assert!(report.contains(piece) && report.contains("DataMatrix"), "{options} {data}: no {piece} in\n{report}");
    }
}

#[test]
#[ignore = "needs mutool"]
fn symbols_hang_from_their_position_at_the_size_that_is_asked() {
    // Code 128 of four digits has 57 modules; Code 39 of one character has 20 narrow elements and 9 wide.
    let cases = [
        (("4S", "CODE128 *NOHRI", "1234"), [0, 0, 57 * 4, 75]),
        (("4S", "CODE128 3 *NOHRI (*WIDTH .02)", "1234"), [0, 0, 57 * 6, 150]),
        (("4S", "CODE128 (0.4 *UOM) *NOHRI *VRT", "1234"), [-120, 0, 0, 57 * 4]),
        (("4S", "CODE128 1 *NOHRI (*WIDTH .01) (*SWIDTH 1.95)", "1234"), [0, 0, 57 * 10, 50]),
        (("1A", "CODE3OF9 1 *NOHRI (*WIDTH .02) (*RATIO 3)", "A"), [0, 0, 20 * 6 + 9 * 18, 50]),
        (("12S", "EAN13 *NOHRI", "400638133393"), [0, 0, 95 * 4, 306]),
        (("1A", "QRCODE (*WIDTH .02) (*QRCODE 2 0)", "A"), [0, 0, 25 * 6, 25 * 6]),
        (("1A", "DATAMATRIX (*WIDTH .02) (*DATAMATRIX 18 8)", "A"), [0, 0, 18 * 6, 8 * 6]),
        (("1A", "PDF417 (*WIDTH .01) (*PDF417 2 9 1)", "A"), [0, 0, 103 * 3, 9 * 12]),
    ];
    let folder = Folder::new();
    for ((case, expected), page) in cases.iter().zip(rasterise(&folder, &cases.map(|case| case.0))) {
        assert_eq!(&extent(&picture(&folder, &page)), expected, "{case:?}");
    }
}

#[test]
#[ignore = "needs pdftotext"]
fn readable_text_has_the_check_digits_and_brackets_that_belong_in_it() {
    let cases = [
        (("9A", "CODE3OF9 *AST X'02'", "CODE39"), "*CODE39W*"),
        (("9A", "CODE3OF9 *NOHRI", "CODE39"), ""),
        (("5S", "MSI *HRITOP", "80523"), "80523"),
        (("4S", "INTERL2OF5", "1234"), "012348"),
        (("12S", "EAN13", "400638133393"), "4006381333931"),
        (("10S", "UPCE", "4210000526"), "04252614"),
        (("50A", "CODE128 X'04'", "±0109501101530003310200125010AB±217"), "(01)09501101530003(3102)001250(10)AB(21)7"),
        (("20S", "INTELMAIL", "01234567094987654321"), "01234567094987654321"),
        (("5S", "POSTNET", "55901"), ""),
    ];
    let folder = Folder::new();
    print(&folder, &cases.map(|case| case.0), &["-o", "b.pdf"]).quiet();
    let text = folder.tool("pdftotext", ["-layout", "b.pdf", "-"]).ok().out;
    let pages: Vec<String> = text.split_terminator('\x0C').map(|page| page.split_whitespace().collect()).collect();
    assert_eq!(pages, cases.map(|case| case.1));
}

#[test]
fn data_that_a_symbology_cannot_hold_is_refused_with_its_record_and_field() {
    let long = "x".repeat(200);
    let longer = "x".repeat(3000);
    for (case, cause) in [
        (("9A", "CODE3OF9", "Abc"), "'b'"),
        (("9S", "CODE3OF9", "-1"), "negative"),
        (("9A", "CODE93", "Ad1"), "shift d"),
        (("9A", "CODE128", "é"), "only ASCII"),
        (("9A", "CODE128 X'03'", "(10)1"), "without brackets"),
        (("200A", "CODE128", &long), "limit of 80 characters"),
        (("9A", "CODEABAR", "123"), "A to D"),
        (("9A", "INTERL2OF5", "1 2"), "only digits"),
        (("1S", "MSI X'04'", "5"), "comes to 10"),
        (("10S", "UPCE", "1234512345"), "UPCA"),
        (("12A", "EAN13", "123"), "needs 12"),
        (("9A", "RM4SCC", "AB 1"), "' '"),
        (("9A", "JPBC", "12-345"), "seven digits"),
        (("20S", "INTELMAIL", "05234567094987654321"), "0 to 4"),
        (("21S", "INTELMAIL", "1"), "20, 25, 29 or 31"),
        (("20A", "CODE128 (*SWIDTH 0.5)", "Too long for it"), "*SWIDTH"),
        (("200A", "QRCODE (*QRCODE 2 0)", &long), "version 2"),
        (("3000A", "QRCODE", &longer), "version 40"),
        (("9A", "QRCODE (*QRCODE 0 0 *ESCAPE)", r"a\b"), "backslash"),
        (("200A", "PDF417 (*PDF417 2 10 0)", &long), "code words"),
        (("3000A", "PDF417", &longer), "code words"),
        (("9A", "PDF417", "€"), "code page 437"),
        (("200A", "DATAMATRIX (*DATAMATRIX 10 10)", &long), "code words"),
        (("3000A", "DATAMATRIX", &longer), "1558"),
        (("9A", "DATAMATRIX (*DATAMATRIX 11 11)", "A"), "no size"),
        (("9A", "DATAMATRIX (*DATAMATRIX *DFT *DFT *X12)", "a"), "scheme"),
    ] {
        print(&Folder::new(), &[("9A", "CODE128", "Good"), case], &[]).says(1, &["record 2", "DATA", cause]);
    }
}

#[test]
fn text_output_shows_the_data_and_a_blank_field_draws_nothing() {
    let folder = Folder::new();
    assert_eq!(print(&folder, &[("9A", "CODE128", "Bin 7")], &[]).quiet().out, "\n\n     Bin 7\n\x0C");
    let drawn = |case| print(&folder, &[case], &["--to", "svg"]).quiet().out;
    assert_eq!(drawn(("9A", "CODE128", "")), drawn(("9A", "QRCODE", "")));
    assert_ne!(drawn(("9A", "CODE128", "")).len(), drawn(("9A", "CODE128 *NOHRI", "A")).len());
}

#[test]
fn a_symbology_that_is_not_drawn_is_named_and_prints_its_data() {
    let ran = print(&Folder::new(), &[("9A", "MAXICODE (*MAXICODE 4)", "Parcel")], &["--to", "json"]);
    let pages: Value = serde_json::from_str(&ran.says(0, &["BARCODE(MAXICODE) is not supported"]).out).unwrap();
    assert_eq!(pages["pages"][0]["runs"][0]["text"], "Parcel");
}

#[test]
fn sample_gives_every_symbology_data_that_it_takes() {
    let cases = [
        "9A CODE3OF9",
        "9A CODE93",
        "9A CODE128",
        "20A CODE128 X'04'",
        "9A CODEABAR",
        "5S MSI X'04'",
        "9S MATRIX2OF5",
        "11A UPCA",
        "10S UPCE",
        "7S EAN8",
        "12S EAN13",
        "2S EAN2",
        "5S UPC5",
        "9S POSTNET",
        "9A RM4SCC",
        "9A DUTCHKIX",
        "20A JPBC",
        "31S INTELMAIL",
        "99O QRCODE",
        "99A DATAMATRIX",
        "99A PDF417 (*PDF417 4 *MIN 2 *MACRO(&BLOCK))",
    ];
    let folder = Folder::new();
    let cases =
        cases.map(|case| case.split_once(' ').map(|(definition, parameters)| (definition, parameters, "")).unwrap());
    print(&folder, &cases, &[]);
    let records = folder.run(["sample", "B.prtf"]).quiet().out;
    assert_eq!(folder.feed(["print", "B.prtf"], records).quiet().out.matches('\x0C').count(), cases.len());
}
