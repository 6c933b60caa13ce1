//! The named fields and constants of a record format.

use greenbar_edit::Editing;

use super::Keyword;
use crate::values::{Condition, FieldDefinition};

/// A named field or a constant.
#[derive(Debug, Clone)]
pub struct Field {
    /// Its name, in upper case. A constant has none.
    pub name: Option<String>,
    /// Its ALIAS, in upper case.
    pub alias: Option<String>,
    /// Its TEXT.
    pub text: Option<String>,
    /// The line of the source, from 1, that has its name or location.
    pub source_line: u32,
    /// When this fails, the field neither prints nor moves the paper.
    pub condition: Condition,
    /// Where its value comes from.
    pub content: FieldContent,
    /// Its type and size. DATE, TIME and PAGNBR are zoned; a literal is character, open or graphic.
    pub definition: FieldDefinition,
    /// Where a named field starts in the record buffer, from 0. It takes `definition.bytes()`.
    pub offset: usize,
    /// Its EDTCDE or EDTWRD, its own or inherited. An unedited TIME has IBM's default word here.
    pub editing: Option<Editing>,
    /// FLTFIXDEC: a floating-point field prints in fixed notation.
    pub fixed_decimal: bool,
    /// Where it prints.
    pub location: FieldLocation,
    /// The print positions that it covers, at the file's pitch: after editing, CVTDTA, IGCANKCNV and CHRSIZ.
    pub width: usize,
    /// The keywords that act when it prints, in source order.
    pub keywords: Vec<Keyword>,
    /// The keyword that `editing` came from, as it would be typed.
    pub(crate) edit_keyword: Option<String>,
}

/// Where a field's value comes from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum FieldContent {
    /// The record that the program writes.
    Data,
    /// A literal, DFT or MSGCON. It has no shift characters, although the field's length counts them.
    Text(String),
    /// A hexadecimal literal: code points of the file's EBCDIC code page.
    Bytes(Vec<u8>),
    /// DATE, as digits in the job's order.
    Date {
        /// `*SYS`, and not `*JOB`.
        system: bool,
        /// `*YY`: the year has four digits.
        century: bool,
    },
    /// TIME, as `hhmmss`.
    Time,
    /// PAGNBR.
    PageNumber {
        /// The indicators on the keyword itself, which put the count back to 1.
        reset: Option<Condition>,
    },
}

/// Where a field prints.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FieldLocation {
    /// Nowhere: it is a program-to-system field.
    Hidden,
    /// On the character grid.
    Grid {
        /// From 1. Every field has one in a record format with line numbers, and none has otherwise.
        line: Option<u16>,
        /// From 1, with `+n` resolved.
        position: u16,
        /// The `n` of `+n`, for RELPOS.
        gap: Option<u8>,
    },
    /// Where the first of its POSITION keywords that is in effect says.
    Absolute,
}
