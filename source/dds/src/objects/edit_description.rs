//! The CRTEDTD command that defines one of the edit codes 5 to 9.

use greenbar_edit::EditDescription;

use crate::cl;
use crate::limits::MAX_EDITING;
use crate::phrases::shortened;
use crate::syntax::{self, Term};

const BY_POSITION: [&str; 4] = ["EDTD", "INTMASK", "DECPNT", "FRACMASK"];

/// The description of `code`, or why the text holds none.
pub(super) fn parse(text: &str, code: char) -> Result<EditDescription, String> {
    let defines_code = |command: &cl::ClCommand| {
        let named = command.value("EDTD", Some(0)).and_then(Term::characters);
        command.name.as_deref() == Some("CRTEDTD") && named.is_none_or(|named| named.ends_with(code))
    };
    let command = cl::commands(text)
        .filter(defines_code)
        .last()
        .ok_or_else(|| format!("it has no CRTEDTD command for code {code}"))?;
    if let Some(fault) = &command.fault {
        return Err(fault.message.clone());
    }
    if let Some(stray) = command.positional.get(BY_POSITION.len()) {
        return Err(format!("{} belongs to no parameter", shortened(stray)));
    }
    let positional = BY_POSITION.into_iter().zip(command.positional.iter().map(std::slice::from_ref));
    let named = command.parameters.iter().map(|(name, values)| (name.as_str(), values.as_slice()));
    let mut description = EditDescription::default();
    for (name, values) in positional.chain(named) {
        let refusal = || format!("{}({}) is not valid", shortened(name), shortened(syntax::spell(values)));
        set(&mut description, name, values).ok_or_else(refusal)?;
    }
    if characters(&description) > MAX_EDITING {
        return Err(format!("its masks and constants are past the limit of {MAX_EDITING} characters in all"));
    }
    Ok(description)
}

fn characters(description: &EditDescription) -> usize {
    let parts = [
        &description.integer_mask,
        &description.fraction_mask,
        &description.currency,
        &description.negative_status,
        &description.positive_status,
        &description.left_constant,
        &description.right_constant,
    ];
    parts.iter().map(|part| part.chars().count()).sum()
}

fn set(description: &mut EditDescription, name: &str, values: &[Term]) -> Option<()> {
    let [value] = values else { return None };
    let text = match value.word() {
        Some("*NONE") => String::new(),
        Some("*BLANK") => " ".to_owned(),
        _ => value.characters()?.to_owned(),
    };
    let is_single = text.chars().count() <= 1;
    match name {
        "INTMASK" => description.integer_mask = text,
        "DECPNT" if is_single => description.decimal_point = text.chars().next(),
        "FRACMASK" => description.fraction_mask = text,
        "FILLCHAR" if is_single => description.fill = text.chars().next()?,
        "CURSYM" => description.currency = text,
        "ZEROBAL" if text == "*YES" || text == "*NO" => description.zero_balance = text == "*YES",
        "NEGSTS" => description.negative_status = text,
        "POSSTS" => description.positive_status = text,
        "LFTCNS" => description.left_constant = text,
        "RGTCNS" => description.right_constant = text,
        "EDTD" | "TEXT" | "AUT" | "PUBAUT" => {}
        _ => return None,
    }
    Some(())
}
