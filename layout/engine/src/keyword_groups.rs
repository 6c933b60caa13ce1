//! Which step of a write carries out each keyword.
//!
//! Each macro is a pattern that matches one group of [`KeywordAction`](greenbar_dds::KeywordAction)s. The step that
//! owns a group has an arm for each of its keywords, and passes over the other groups by these patterns instead of by
//! `_`. So a new keyword does not compile until it is in a group and that group's step has an arm for it.

/// Moves the paper: `prepared/moves.rs`.
macro_rules! moves_paper {
    () => {
        KeywordAction::SkipBefore(_)
            | KeywordAction::SkipAfter(_)
            | KeywordAction::SpaceBefore(_)
            | KeywordAction::SpaceAfter(_)
            | KeywordAction::EndPage
    };
}

/// Decides how text appears: `place/appearance.rs`.
macro_rules! sets_appearance {
    () => {
        KeywordAction::Underline
            | KeywordAction::Highlight
            | KeywordAction::Color(_)
            | KeywordAction::CharactersPerInch(_)
            | KeywordAction::CharacterSize { .. }
            | KeywordAction::TextRotation(_)
            | KeywordAction::Font(_)
            | KeywordAction::DoubleByteFont { .. }
            | KeywordAction::RotateDoubleByte
            | KeywordAction::DefineCharacters(_)
    };
}

/// Concerns the sheet: `place/sheet.rs`.
macro_rules! controls_sheet {
    () => {
        KeywordAction::Drawer(_)
            | KeywordAction::Duplex(_)
            | KeywordAction::OutputBin(_)
            | KeywordAction::PageRotation(_)
            | KeywordAction::Staple(_)
            | KeywordAction::ZFold { .. }
            | KeywordAction::Force
            | KeywordAction::PrintQuality(_)
    };
}

/// Draws something, or would if it were supported: `place/graphics.rs`.
macro_rules! draws {
    () => {
        KeywordAction::Box(_)
            | KeywordAction::Line(_)
            | KeywordAction::GridRule(_)
            | KeywordAction::Picture(_)
            | KeywordAction::Unsupported
    };
}

/// Marks the page without showing on it: `place/marks.rs`.
macro_rules! marks_page {
    () => {
        KeywordAction::StartPageGroup(_)
            | KeywordAction::EndPageGroup
            | KeywordAction::IndexTag { .. }
            | KeywordAction::DataStreamCommand(_)
    };
}

/// Becomes a property of a prepared field: `prepared/field.rs`, which has an arm for each.
macro_rules! prepares_field {
    () => {
        KeywordAction::Position(_)
            | KeywordAction::Barcode(_)
            | KeywordAction::BlankFold
            | KeywordAction::FullWidth
            | KeywordAction::Ccsid(_)
            | KeywordAction::Uniscript(_)
            | KeywordAction::ConvertData
    };
}

/// Has no step of its own. LPI and RELPOS are read when the file is prepared, and CHRID and IGCALTTYP when a record
/// buffer is decoded. TRNSPY only shields an SCS printer from a field's bytes, which a page does not need.
macro_rules! has_no_step {
    () => {
        KeywordAction::LinesPerInch(_)
            | KeywordAction::RelativePosition
            | KeywordAction::CharacterIdentifier
            | KeywordAction::AlternateType
            | KeywordAction::Transparent
    };
}

pub(crate) use {controls_sheet, draws, has_no_step, marks_page, moves_paper, prepares_field, sets_appearance};
