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
mod error;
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
pub use error::Error;
pub use guess::{Confidence, Guess, guess};
pub use reader::DecodingReader;
pub use width::{columns, is_double_byte, shifted_length};
