//! What the user has said about an input.

use greenbar_ccsid::Encoding;
use greenbar_message::Code;

use crate::limits::RECORD_BYTES;
use crate::{Error, InputForm};

/// What the user has said about an input's bytes. Whatever is `None` is recognised from the input itself.
#[derive(Clone, Copy, Debug, Default)]
pub struct StatedInput {
    /// Its form.
    pub from: Option<InputForm>,
    /// Its encoding.
    pub encoding: Option<Encoding>,
    /// The bytes in each record, for input that has no line ends.
    pub record_length: Option<usize>,
}

impl StatedInput {
    /// `record_length`, if it is one that a record can have.
    pub fn checked_record_length(&self) -> Result<Option<usize>, Error> {
        match self.record_length {
            Some(0) => Err(Error::refused(Code::InvalidOption, "the record length must be at least 1")),
            Some(length) if length > RECORD_BYTES => {
                Err(Error::limit(format!("a record length of {length} is past the limit of {RECORD_BYTES} bytes")))
            }
            length => Ok(length),
        }
    }
}
