//! Sizes of paper.

use std::fmt;
use std::str::FromStr;

use greenbar_page::{Length, Size};

use crate::Error;
use crate::limits::PAPER_INCHES;

/// A sheet of paper. It parses from a name such as `a4`, or a width and a height: `14.875x11` (inches), `100x150mm`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Paper {
    size: Size,
}

/// A size that laser printers know.
pub(crate) struct StandardPaper {
    name: &'static str,
    paper: Paper,
    /// The value of PCL's page size command.
    pub pcl_code: u8,
}

const fn standard(name: &'static str, width: i32, height: i32, pcl_code: u8) -> StandardPaper {
    StandardPaper { name, paper: Paper::new(width, height), pcl_code }
}

const STANDARDS: [StandardPaper; 9] = [
    standard("letter", 61_200, 79_200, 2),
    standard("legal", 61_200, 100_800, 3),
    standard("executive", 52_200, 75_600, 1),
    standard("ledger", 79_200, 122_400, 6),
    standard("a3", 84_189, 119_055, 27),
    standard("a4", 59_528, 84_189, 26),
    standard("a5", 41_953, 59_528, 25),
    standard("b4", 72_850, 103_181, 46),
    standard("b5", 51_591, 72_850, 45),
];

/// The shortest and the longest side of a sheet, in inches.
const SIDES: std::ops::RangeInclusive<f64> = 0.5..=PAPER_INCHES as f64;

impl Paper {
    /// 8.5 by 11 inches.
    pub(crate) const LETTER: Paper = STANDARDS[0].paper;
    /// Wide continuous forms: 14.875 by 11 inches.
    const FANFOLD: Paper = Paper::new(107_100, 79_200);

    const fn new(width: i32, height: i32) -> Paper {
        Paper { size: Size { width: Length(width), height: Length(height) } }
    }

    /// The width and height.
    pub(crate) fn size(self) -> Size {
        self.size
    }

    /// The standard size that this is, either way up.
    pub(crate) fn standard(self) -> Option<&'static StandardPaper> {
        let Size { width, height } = self.size;
        STANDARDS.iter().find(|known| known.paper == Paper::new(width.min(height).0, width.max(height).0))
    }

    /// The strip at the left and right of the sheet in which PCL cannot place the cursor.
    pub(crate) fn side_border(self, is_landscape: bool) -> Length {
        let is_metric = self.standard().is_some_and(|known| known.name.starts_with(['a', 'b']));
        let dots = match (is_metric, is_landscape) {
            (false, false) => 75,
            (false, true) => 60,
            (true, false) => 71,
            (true, true) => 59,
        };
        Length::INCH * dots / 300
    }

    fn measured(text: &str) -> Option<Paper> {
        let units = [("mm", 25.4), ("cm", 2.54), ("in", 1.0), ("", 1.0)];
        let (text, per_inch) = units.iter().find_map(|&(unit, per_inch)| Some((text.strip_suffix(unit)?, per_inch)))?;
        let side = |number: &str| {
            let inches = number.trim().replace(',', ".").parse::<f64>().ok()? / per_inch;
            SIDES.contains(&inches).then(|| Length::from_inches(inches))
        };
        let (width, height) = text.split_once(['x', '×'])?;
        Some(Paper { size: Size { width: side(width)?, height: side(height)? } })
    }
}

impl FromStr for Paper {
    type Err = Error;

    fn from_str(text: &str) -> Result<Paper, Error> {
        let name = text.trim().trim_start_matches('*').to_lowercase();
        let paper = match name.as_str() {
            "fanfold" => Some(Paper::FANFOLD),
            "tabloid" => return "ledger".parse(),
            name => STANDARDS.iter().find(|known| known.name == name).map(|known| known.paper),
        };
        paper.or_else(|| Paper::measured(&name)).ok_or_else(|| Error::UnknownValue {
            what: "a paper",
            given: text.into(),
            choices: format!(
                "{}, fanfold, or a size from {} to {} inches such as 14.875x11in or 100x150mm",
                STANDARDS.map(|known| known.name).join(", "),
                SIDES.start(),
                SIDES.end()
            ),
        })
    }
}

/// Shows what parses back to the same paper.
impl fmt::Display for Paper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inches = |side: Length| (f64::from(side.0) / 0.72).round() / 10_000.0;
        match self.standard().filter(|known| known.paper == *self) {
            Some(known) => f.write_str(known.name),
            None => write!(f, "{}x{}in", inches(self.size.width), inches(self.size.height)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_measures_parse_and_display() {
        for (text, shown) in [("A4", "a4"), ("210x297mm", "a4"), ("8,5 x 11", "letter"), ("fanfold", "14.875x11in")] {
            assert_eq!(text.parse::<Paper>().unwrap().to_string(), shown);
        }
        let label: Paper = "10x15cm".parse().unwrap();
        assert_eq!(label.to_string().parse::<Paper>().unwrap(), label);
    }

    #[test]
    fn nonsense_is_refused_with_the_choices() {
        for text in ["", "a44", "0x5", "nanxinf", "210x297"] {
            assert!(text.parse::<Paper>().unwrap_err().to_string().contains("letter, legal"), "{text}");
        }
    }
}
