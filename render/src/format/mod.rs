//! The output formats: a module for each, and the table that lists them.
//!
//! To add a format, write a module that has a [`FormatInfo`] and a renderer, and give it a line in the table.

mod csv;
mod fcfc;
mod json;
mod pcl;
mod pdf;
mod png;
mod svg;
mod text;
mod xlsx;

use std::fmt;
use std::str::FromStr;

use crate::Error;
use crate::format_info::FormatInfo;

/// Declares [`Format`], [`Format::ALL`] and [`FormatInfo::of`] from one table, so that none of them can lack a format.
macro_rules! formats {
    ($($(#[$attribute:meta])+ $variant:ident => $info:path,)+) => {
        /// A kind of output. It parses from and displays as its name, such as `pdf`.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format {
            $($(#[$attribute])+ $variant,)+
        }

        impl Format {
            /// Every format.
            pub const ALL: &[Format] = &[$(Format::$variant),+];
        }

        impl FormatInfo {
            /// The facts about a format.
            pub fn of(format: Format) -> &'static FormatInfo {
                match format {
                    $(Format::$variant => &$info,)+
                }
            }
        }
    };
}

formats! {
    /// UTF-8 lines, with a form feed after each page.
    #[default]
    Text => text::INFO,
    /// UTF-8 lines, each led by a first-character forms control code.
    Fcfc => fcfc::INFO,
    /// PDF.
    Pdf => pdf::INFO,
    /// PCL 5, in a PJL job.
    Pcl => pcl::INFO,
    /// A picture of one page.
    Png => png::INFO,
    /// A drawing of one page, whose text can be selected.
    Svg => svg::INFO,
    /// The runs of each page, with their record formats and fields.
    Json => json::INFO,
    /// The unedited values, a row for each write.
    Csv => csv::INFO,
    /// A workbook of the unedited values, a sheet for each record format.
    Xlsx => xlsx::INFO,
}

impl Format {
    /// The format that a file name's extension (without its dot) stands for, in any letter case.
    pub fn from_extension(extension: &str) -> Option<Format> {
        let has_extension = |format: &Format| {
            let info = FormatInfo::of(*format);
            let mut extensions = [&info.extension].into_iter().chain(info.other_extensions);
            extensions.any(|known| known.eq_ignore_ascii_case(extension))
        };
        // A format's name serves as an extension too.
        Format::ALL.iter().copied().find(has_extension).or_else(|| extension.parse().ok())
    }

    /// The name that users type.
    pub fn name(self) -> &'static str {
        FormatInfo::of(self).name
    }

    /// The usual extension of a file, without its dot.
    pub fn extension(self) -> &'static str {
        FormatInfo::of(self).extension
    }

    /// The value of a `Content-Type` header.
    pub fn media_type(self) -> &'static str {
        FormatInfo::of(self).media_type
    }

    /// Whether the bytes would garble a terminal.
    pub fn is_binary(self) -> bool {
        FormatInfo::of(self).is_binary
    }

    /// Whether a document holds only one side of a sheet. It leaves out later pages, with a warning.
    pub fn holds_one_page(self) -> bool {
        FormatInfo::of(self).holds_one_page
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Format, Error> {
        let choices: Vec<_> = Format::ALL.iter().map(|&format| (format.name(), format)).collect();
        Error::choose("an output format", name, &choices)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_formats_share_a_name_or_an_extension() {
        for &format in Format::ALL {
            assert_eq!(format.name().parse::<Format>().unwrap(), format);
            for extension in [format.name(), format.extension()].iter().chain(FormatInfo::of(format).other_extensions) {
                assert_eq!(Format::from_extension(&extension.to_uppercase()), Some(format), "{extension}");
            }
        }
    }

    #[test]
    fn the_extensions_of_listings_and_printer_files_are_known() {
        let formats = ["txt", "lst", "prn", "doc"].map(Format::from_extension);
        assert_eq!(formats, [Some(Format::Text), Some(Format::Text), Some(Format::Pcl), None]);
    }
}
