//! Character encodings: IBM's EBCDIC code pages, single and double byte, and recognising what a file is written in.
//!
//! ```
//! use greenbar_ccsid::Encoding;
//!
//! let french: Encoding = "1147".parse()?;
//! assert_eq!(french.decode(&[0xC0, 0xD0, 0x7C, 0x9F]), "éèà€");
//! # Ok::<(), greenbar_ccsid::Error>(())
//! ```

mod code_page;
mod decoder;
mod double_byte;
mod encoding;
mod guess;
mod reader;
mod width;

mod tables {
    use crate::{code_page::CodePage, double_byte::DoubleByte};

    include!("../tables/single_byte.rs");
    include!("../tables/double_byte.rs");
}

pub use code_page::{CodePage, SHIFT_IN, SHIFT_OUT};
pub use encoding::Encoding;
pub use guess::{Confidence, Guess, guess};
pub use reader::Reader;
pub use width::{columns, is_double_byte, shifted_length};

/// What can go wrong with an encoding.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The name or CCSID is not one that Greenbar has.
    #[error("unknown encoding {0:?}: give a CCSID such as 37, 273 or 1399, or a name such as utf-8 or windows-1252")]
    Unknown(String),
    /// The input is not text in the encoding that it was read in.
    #[error("byte {offset} of the input is not valid {encoding}: name the right encoding with --encoding")]
    Malformed {
        /// The encoding that was tried.
        encoding: Encoding,
        /// Where decoding stopped, counted from 1.
        offset: u64,
    },
    /// A character has no code in a code page.
    #[error("CCSID {ccsid} has no code for {character:?}")]
    Unmappable {
        /// The character.
        character: char,
        /// The code page.
        ccsid: u16,
    },
}
