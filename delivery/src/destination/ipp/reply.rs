//! What a printer answers.

use std::io::Cursor;
use std::ops::RangeInclusive;

use ipp::parser::IppParser;
use ipp::prelude::*;

/// The last status code of the class that means success. A client must know a code by its class alone.
const LAST_SUCCESS: u16 = 0x00FF;

pub(super) struct IppReply {
    pub version: u16,
    pub code: u16,
    /// The whole reply, if it can be parsed.
    parsed: Option<IppRequestResponse>,
}

impl IppReply {
    /// `None` if the bytes do not even begin as IPP does.
    pub fn parse(bytes: Vec<u8>) -> Option<IppReply> {
        // A reply begins with the version and the status. They are read here, since the rest may not parse.
        let [major @ (1 | 2), minor, high, low, ..] = bytes[..] else { return None };
        Some(IppReply {
            version: u16::from_be_bytes([major, minor]),
            code: u16::from_be_bytes([high, low]),
            parsed: IppParser::new(Cursor::new(bytes)).parse().ok(),
        })
    }

    pub fn is_success(&self) -> bool {
        self.code <= LAST_SUCCESS
    }

    pub fn status(&self) -> StatusCode {
        StatusCode::from_u16(self.code).unwrap_or(StatusCode::UnknownStatusCode)
    }

    pub fn attribute(&self, group: DelimiterTag, name: &str) -> Option<&IppValue> {
        Some(self.parsed.as_ref()?.attributes().first_of(group)?.get(name)?.value())
    }

    /// Whether it refuses the job for the format that its document was said to have.
    pub fn refuses_the_format(&self) -> bool {
        let names_the_format = self.attribute(DelimiterTag::UnsupportedAttributes, "document-format").is_some();
        self.status() == StatusCode::ClientErrorDocumentFormatNotSupported || (names_the_format && !self.is_success())
    }
}

/// Whether a refusal blames the document or its attributes, and not the printer, the address or our right to print.
/// A client error that is not known counts as a bad request, as the standard says.
pub(super) fn is_about_the_document(code: u16) -> bool {
    use StatusCode::*;
    const CLIENT_ERRORS: RangeInclusive<u16> = 0x0400..=0x04FF;
    /// The PWG's codes for a printing account that is missing, closed, spent or not authorised.
    const ACCOUNT_ERRORS: RangeInclusive<u16> = 0x041C..=0x041F;
    const ABOUT_THE_SETTINGS: [StatusCode; 9] = [
        ClientErrorForbidden,
        ClientErrorNotAuthenticated,
        ClientErrorNotAuthorized,
        ClientErrorNotPossible,
        ClientErrorTimeout,
        ClientErrorNotFound,
        ClientErrorGone,
        ClientErrorUriSchemeNotSupported,
        ClientErrorCharsetNotSupported,
    ];
    CLIENT_ERRORS.contains(&code)
        && !ACCOUNT_ERRORS.contains(&code)
        && !StatusCode::from_u16(code).is_some_and(|status| ABOUT_THE_SETTINGS.contains(&status))
}
