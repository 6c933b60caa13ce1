//! Searching a spooled file's text.

use std::ops::{ControlFlow, RangeInclusive};

use greenbar_page::TextPage;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::limits::{TEXT_LENGTH, check_text};
use crate::{Caller, Error, Id, List, Paging, Result, SpooledFiles, WorkLength};

/// A place where a searched text was found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Match {
    /// The page, from 1.
    pub page: u64,
    /// The line, from 1.
    pub line: usize,
    /// The first column, from 1.
    pub column: usize,
    /// How many columns it covers.
    pub columns: usize,
    /// The whole line.
    pub text: String,
}

impl SpooledFiles<'_> {
    /// Finds a text within the lines of some pages of a file, in any letter case, in reading order.
    pub async fn search(
        self,
        caller: &Caller,
        id: Id,
        text: &str,
        pages: RangeInclusive<u64>,
        paging: &Paging,
    ) -> Result<List<Match>> {
        let content = self.content(caller, id).await?;
        check_text("the text to search for", text, TEXT_LENGTH)?;
        if text.is_empty() {
            return Err(Error::Refused("the text to search for is empty".to_owned()));
        }
        // The cursor is the page, line and column of the last match that the caller has.
        let after: (u64, usize, usize) = paging.key()?.unwrap_or((*pages.start(), 0, 0));
        let text = text.to_owned();
        let wanted = paging.rows() as usize;
        let last_page = content.file().pages.min(*pages.end());
        let work = self.spooler.work(caller, WorkLength::of_pages(last_page.saturating_sub(after.0) + 1));
        let searching = work.clone();
        let search = move || {
            let mut lines = TextPage::default();
            let mut found = Vec::new();
            content.visit(&searching, after.0..=last_page, &mut |page| {
                lines.compose(&page);
                let hits = lines.find(&text).into_iter().filter(|hit| (page.number, hit.line, hit.column) > after);
                for hit in hits.take(wanted - found.len()) {
                    let text = lines.line(hit.line);
                    found.push(Match {
                        page: page.number,
                        line: hit.line,
                        column: hit.column,
                        columns: hit.columns,
                        text,
                    });
                }
                Ok(if found.len() == wanted { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            })?;
            Ok(found)
        };
        let found = work.run(search).await?;
        Ok(paging.page(found, |found| (found.page, found.line, found.column)))
    }
}
