//! Page groups, index tags and notes: what a page carries without showing it.

use greenbar_dds::{IndexLevel, Keyword, KeywordAction};
use greenbar_input::Error;
use greenbar_page::Mark;

use super::CurrentWrite;
use crate::keyword_groups::{controls_sheet, draws, has_no_step, moves_paper, prepares_field, sets_appearance};

impl CurrentWrite<'_, '_, '_> {
    /// Carries out a keyword if it is one that marks.
    pub(super) fn mark(&mut self, keyword: &Keyword) -> Result<(), Error> {
        let mark = match &keyword.action {
            KeywordAction::StartPageGroup(name) => Mark::GroupStart(self.parameter(keyword, name)?),
            KeywordAction::EndPageGroup => Mark::GroupEnd,
            KeywordAction::IndexTag { name, value, level } => Mark::Tag {
                name: self.parameter(keyword, name)?,
                value: self.parameter(keyword, value)?,
                of_group: self.parameter(keyword, level)? == IndexLevel::Group,
            },
            KeywordAction::DataStreamCommand(text) => Mark::Comment(self.parameter(keyword, text)?),
            moves_paper!() | sets_appearance!() | controls_sheet!() | draws!() | prepares_field!() | has_no_step!() => {
                return Ok(());
            }
        };
        self.paginator.mark(mark)
    }
}
