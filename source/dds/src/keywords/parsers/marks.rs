//! The keywords that mark a place in the document, and print nothing.

use crate::keywords::parameter_reader::{FieldRequirement, ParameterReader, Parsed};
use crate::values::KeywordAction;

/// STRPAGGRP.
pub fn start_page_group(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    parameters.text("name", 250).map(KeywordAction::StartPageGroup)
}

/// DOCIDXTAG.
pub fn index_tag(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    Ok(KeywordAction::IndexTag {
        name: parameters.text("name", 250)?,
        value: parameters.text("value", 250)?,
        level: parameters.parameter("level", FieldRequirement::exactly(5))?,
    })
}

/// DTASTMCMD.
pub fn data_stream_command(parameters: &mut ParameterReader<'_>) -> Parsed<KeywordAction> {
    parameters.text("text", 255).map(KeywordAction::DataStreamCommand)
}
