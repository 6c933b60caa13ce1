//! Attributes and encodings as a sender types them.

use greenbar_ccsid::Encoding;
use greenbar_dds::Attributes;
use greenbar_message::Message;

use crate::{Error, Result};

/// Reads CL parameters from a sender, who may name no path on the server.
pub(crate) fn read_attributes(text: &str) -> Result<Attributes> {
    Ok(read_attributes_for(text, None)?.0)
}

/// Reads those that are for one printer file. The warning is about commands for other files.
pub(crate) fn read_attributes_for(text: &str, file: Option<&str>) -> Result<(Attributes, Option<Message>)> {
    refuse_attribute_file(text)?;
    let (attributes, warning) =
        Attributes::parse_for(text, file).map_err(|error| Error::Refused(format!("attrs: {error}")))?;
    refuse_stream_file(&attributes)?;
    Ok((attributes, warning))
}

/// Refuses `@FILE`, which only the command reads.
pub(crate) fn refuse_attribute_file(text: &str) -> Result<()> {
    if text.trim_start().starts_with('@') {
        return Err(Error::Refused(
            "attrs cannot name a file on the server: send the parameters themselves".to_owned(),
        ));
    }
    Ok(())
}

/// Refuses TOSTMF, which would have the service write wherever the sender likes.
pub(crate) fn refuse_stream_file(attributes: &Attributes) -> Result<()> {
    if attributes.get("TOSTMF").is_some_and(|path| path != "*NONE") {
        return Err(Error::Refused("TOSTMF cannot name a path on the server: use a writer with a folder".to_owned()));
    }
    Ok(())
}

/// Reads the name or the CCSID of an encoding, if one was given.
pub(crate) fn read_encoding(text: Option<&str>) -> Result<Option<Encoding>> {
    text.map(str::parse).transpose().map_err(|error| Error::Refused(format!("encoding: {error}")))
}
