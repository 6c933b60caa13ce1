//! Which step of a write carries out each keyword.
//!
//! Each macro is a pattern that matches one group of [`Action`](greenbar_dds::Action)s. The step that owns a group has an
//! arm for each of its keywords, and passes over the other groups by these patterns instead of by `_`. So a new keyword
//! does not compile until it is in a group and that group's step has an arm for it.

/// Moves the paper: `plan/moves.rs`.
macro_rules! moves_paper {
    () => {
        Action::SkipBefore(_) | Action::SkipAfter(_) | Action::SpaceBefore(_) | Action::SpaceAfter(_) | Action::EndPage
    };
}

/// Decides how text appears: `place/look.rs`.
macro_rules! sets_appearance {
    () => {
        Action::Underline
            | Action::Highlight
            | Action::Color(_)
            | Action::CharactersPerInch(_)
            | Action::CharacterSize { .. }
            | Action::TextRotation(_)
            | Action::Font(_)
            | Action::DoubleByteFont { .. }
            | Action::RotateDoubleByte
            | Action::DefineCharacters(_)
    };
}

/// Concerns the sheet: `place/sheet.rs`.
macro_rules! controls_sheet {
    () => {
        Action::Drawer(_)
            | Action::Duplex(_)
            | Action::OutputBin(_)
            | Action::PageRotation(_)
            | Action::Staple(_)
            | Action::ZFold { .. }
            | Action::Force
            | Action::PrintQuality(_)
    };
}

/// Draws something, or would if it were supported: `place/graphics.rs`.
macro_rules! draws {
    () => {
        Action::Box(_) | Action::Line(_) | Action::GridRule(_) | Action::Picture(_) | Action::Unsupported
    };
}

/// Marks the page without showing on it: `place/marks.rs`.
macro_rules! marks_page {
    () => {
        Action::StartPageGroup(_) | Action::EndPageGroup | Action::IndexTag { .. } | Action::DataStreamCommand(_)
    };
}

/// Becomes a property of a prepared field: `plan/field.rs`, which has an arm for each.
macro_rules! prepares_field {
    () => {
        Action::Position(_)
            | Action::Barcode(_)
            | Action::BlankFold
            | Action::FullWidth
            | Action::Ccsid(_)
            | Action::Uniscript(_)
            | Action::ConvertData
    };
}

/// Has no step of its own. LPI and RELPOS are read when the file is prepared, and CHRID and IGCALTTYP when a record
/// buffer is decoded. TRNSPY only shields an SCS printer from a field's bytes, which a page does not need.
macro_rules! has_no_step {
    () => {
        Action::LinesPerInch(_)
            | Action::RelativePosition
            | Action::CharacterIdentifier
            | Action::AlternateType
            | Action::Transparent
    };
}

pub(crate) use {controls_sheet, draws, has_no_step, marks_page, moves_paper, prepares_field, sets_appearance};
