//! A small, strict PCL 5 printer. It panics at a command that it does not know, and at whatever a real printer would
//! move or drop. Measures are in points from the top left corner of the sheet as the reader holds it.

use std::collections::BTreeMap;

use super::pcl_syntax::{Token, tokens};

/// What a printer would make of a file.
#[derive(Debug, Default)]
pub struct Printed {
    /// The lines of job control.
    pub pjl: Vec<String>,
    /// One for each form feed.
    pub sides: Vec<Side>,
    /// The number of glyphs that were downloaded.
    pub glyphs: usize,
    /// The number of macros that were defined.
    pub macros: usize,
}

/// A side of a sheet.
#[derive(Clone, Debug, Default)]
pub struct Side {
    /// Width and height.
    pub size: [f64; 2],
    /// Those in force at its form feed.
    pub settings: Settings,
    /// A command before this side asked for the front of a new sheet.
    pub is_forced_front: bool,
    /// All but blanks, in the order in which they came.
    pub characters: Vec<Character>,
    /// Left, top, right and bottom.
    pub rectangles: Vec<[f64; 4]>,
    /// Where macros were run.
    pub pictures: Vec<[f64; 2]>,
}

/// The values of the commands that choose these.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Settings {
    /// Quarter turns anticlockwise.
    pub orientation: u8,
    /// 1 binds the long edge, and 2 the short.
    pub duplex: u8,
    /// The paper source.
    pub source: u8,
    /// The output bin.
    pub bin: u8,
}

/// A printed character.
#[derive(Clone, Debug)]
pub struct Character {
    /// That of its code, which for a downloaded glyph beyond Latin-1 means nothing.
    pub text: char,
    /// The start of its baseline.
    pub at: [f64; 2],
    /// How far it moves the cursor.
    pub advance: f64,
    /// It is printed with the opaque white pattern.
    pub is_white: bool,
    /// The left, top, right and bottom of a downloaded glyph's bitmap.
    pub bitmap: Option<[f64; 4]>,
}

impl Side {
    /// The runs of neighbouring characters, and where each starts.
    pub fn words(&self) -> Vec<(String, [f64; 2])> {
        let mut words = Vec::<(String, [f64; 2])>::new();
        let mut end = [f64::NAN; 2];
        for Character { text, at, advance, .. } in &self.characters {
            match words.last_mut() {
                Some((word, _)) if at[1] == end[1] && (at[0] - end[0]).abs() < 0.5 => word.push(*text),
                _ => words.push((text.to_string(), *at)),
            }
            end = [at[0] + advance, at[1]];
        }
        words
    }

    /// Where the one word with this text starts.
    #[track_caller]
    pub fn word(&self, text: &str) -> [f64; 2] {
        let found: Vec<_> = self.words().into_iter().filter(|(word, _)| word == text).collect();
        assert_eq!(found.len(), 1, "{text} among {:?}", self.words());
        found[0].1
    }
}

/// What a reset clears.
#[derive(Default)]
struct State {
    /// The last value of each command.
    values: BTreeMap<String, f64>,
    cursor: [f64; 2],
    soft_font: Option<u16>,
    /// By font and code: the left and top offsets, width and height in dots, and the advance in quarter dots.
    fonts: BTreeMap<u16, BTreeMap<u8, [f64; 5]>>,
    macros: Vec<u16>,
    in_macro: bool,
    is_back: bool,
    side: Side,
}

/// Interprets a whole file.
pub fn print(job: &[u8]) -> Printed {
    let mut printed = Printed::default();
    let mut state = State::default();
    for token in tokens(job) {
        match token {
            Token::Job(line) => printed.pjl.push(line.into()),
            Token::Reset => std::mem::take(&mut state).assert_blank("a reset"),
            Token::Command(name, value, data) => state.command(&name, value, data, &mut printed),
            Token::Byte(b'\r') => state.cursor[0] = 0.0,
            Token::Byte(b'\x0C') => {
                let [orientation, duplex, source, bin] =
                    ["&lO", "&lS", "&lH", "&lG"].map(|name| state.value(name) as u8);
                let settings = Settings { orientation, duplex, source, bin };
                printed.sides.push(Side { size: state.sheet().0, settings, ..std::mem::take(&mut state.side) });
                state.is_back = duplex > 0 && !state.is_back;
            }
            Token::Byte(code) => state.character(code),
        }
    }
    assert!(state.values.is_empty(), "the job does not end with a reset");
    printed
}

impl State {
    fn value(&self, name: &str) -> f64 {
        self.values.get(name).copied().unwrap_or(0.0)
    }

    fn assert_blank(&self, cause: &str) {
        let Side { characters, rectangles, pictures, .. } = &self.side;
        assert!(characters.len() + rectangles.len() + pictures.len() == 0, "{cause} ejects a marked sheet");
    }

    /// The size of the sheet, and the distance from its left edge to that of the logical page.
    fn sheet(&self) -> ([f64; 2], f64) {
        let ([short, long], borders) = match self.value("&lA") as u8 {
            2 => ([612.0, 792.0], [18.0, 14.4]),
            3 => ([612.0, 1008.0], [18.0, 14.4]),
            26 => ([595.28, 841.89], [17.04, 14.16]),
            101 => (["&fI", "&fJ"].map(|name| self.value(name) / 10.0), [18.0, 14.4]),
            other => panic!("paper {other} is unknown"),
        };
        if self.value("&lO") % 2.0 == 0.0 { ([short, long], borders[0]) } else { ([long, short], borders[1]) }
    }

    /// The cursor's place on the sheet, for a mark so wide.
    fn place(&self, width: f64) -> [f64; 2] {
        let ([sheet_width, sheet_height], border) = self.sheet();
        let [x, y] = self.cursor;
        assert!(x + width <= sheet_width - 2.0 * border + 0.2 && y <= sheet_height + 0.1, "{x} {y} is off the page");
        assert_eq!(["&lL", "&lE"].map(|name| self.values.get(name)), [Some(&0.0); 2], "the margins are not cleared");
        // On a back side, registration runs the other way across the bound edge.
        let sign = |binding| if self.is_back && self.value("&lS") == binding { -1.0 } else { 1.0 };
        let [left, top] = [("&lU", 1.0), ("&lZ", 2.0)].map(|(name, binding)| sign(binding) * self.value(name) / 10.0);
        let [across, down] = [[left, top], [-top, left], [-left, -top], [top, -left]][self.value("&lO") as usize];
        [border + x + across, y + down]
    }

    fn command(&mut self, name: &str, value: f64, data: &[u8], printed: &mut Printed) {
        let font = self.value("*cD") as u16;
        let macro_id = self.value("&fY") as u16;
        match (name, value as i32) {
            ("&fX", 0) => {
                self.in_macro = true;
                printed.macros += 1;
            }
            ("&fX", 1) => {
                self.in_macro = false;
                self.macros.push(macro_id);
            }
            ("&fS" | "*tR" | "*rF" | "*rS" | "*rA" | "*rC" | "*bM" | "*bY" | "*bW", _) if self.in_macro => {}
            ("&fX", 2) if self.macros.contains(&macro_id) => self.side.pictures.push(self.place(0.0)),
            ("&fX", 7) => self.macros.clear(),
            ("&lA" | "&lO" | "&lS" | "&lH" | "&lG", _) => {
                self.assert_blank(name);
                assert!(name != "&lH" || matches!(value as i32, 1..=8 | 20..=69), "there is no source {value}");
                assert!(name != "&lG" || !self.is_back, "the two sides of a sheet go to different bins");
                self.is_back &= name == "&lO";
                if matches!(name, "&lA" | "&lO") {
                    self.values.retain(|name, _| !["&lE", "&kH"].contains(&name.as_str()));
                }
            }
            ("&aG", 1) => {
                self.side.is_forced_front = true;
                self.is_back = false;
            }
            ("&aH", _) => self.cursor[0] = value / 10.0,
            ("&aV", _) => self.cursor[1] = value / 10.0,
            ("*cP", 0..=2) => {
                let [width, height] = ["*cH", "*cV"].map(|name| self.value(name) / 10.0);
                let [x, y] = self.place(width);
                self.side.rectangles.push([x, y, x + width, y + height]);
            }
            ("(sT", 4099) => {
                self.soft_font = None;
                self.values.insert("&kH".into(), 120.0 / self.value("(sH"));
            }
            ("(X", id) if self.fonts.contains_key(&(id as u16)) => self.soft_font = Some(id as u16),
            (")sW", 68) if data[64..] == [2, 88, 2, 88] => drop(self.fonts.insert(font, BTreeMap::new())),
            ("(sW", _) if data[..2] == [4, 1] => {}
            ("(sW", _) if data[..4] == [4, 0, 14, 1] => {
                let measures = [6, 8, 10, 12, 14].map(|at| f64::from(i16::from_be_bytes([data[at], data[at + 1]])));
                let bytes = (measures[2] / 8.0).ceil() * measures[3];
                assert_eq!(value, (16.0 + bytes).min(32_767.0), "a glyph's data is not of its size");
                let code = self.value("*cE") as u8;
                assert!(self.fonts.get_mut(&font).unwrap().insert(code, measures).is_none(), "a glyph is replaced");
                printed.glyphs += 1;
            }
            ("*cF", 1) => self.fonts.clear(),
            ("(U", 19) | ("&uD", 7200) | ("(sP" | "&lL" | "&lE", 0) => {}
            ("(sH" | "(sS" | "(sB" | "&kH" | "&lU" | "&lZ" | "&fI" | "&fJ" | "&fY", _) => {}
            ("*cD" | "*cE" | "*cG" | "*cH" | "*cV" | "*vW" | "*vA" | "*vB" | "*vC" | "*vI" | "*vS", _) => {}
            ("*vO" | "*vT", 0 | 1) => {}
            _ => panic!("{name} with {value} is not understood"),
        }
        self.values.insert(name.into(), value);
    }

    fn character(&mut self, code: u8) {
        const DOT: f64 = 72.0 / 600.0;
        assert!(code >= b' ', "the control {code} reaches the printer");
        let glyph = self.soft_font.map(|font| self.fonts[&font][&code]);
        let advance = glyph.map_or_else(|| (self.values["&kH"] * 60.0).round() / 100.0, |glyph| glyph[4] * DOT / 4.0);
        let at @ [x, y] = self.place(advance);
        let bitmap = glyph.map(|glyph| glyph.map(|dots| dots * DOT));
        let bitmap =
            bitmap.map(|[left, top, width, height, _]| [x + left, y - top, x + left + width, y - top + height]);
        let text = match code {
            0x80 if glyph.is_none() => '€',
            _ => char::from(code),
        };
        if code != b' ' {
            let is_white = ["*vO", "*vT"].map(|name| self.value(name)) == [1.0; 2];
            self.side.characters.push(Character { text, at, advance, is_white, bitmap });
        }
        self.cursor[0] += advance;
    }
}
