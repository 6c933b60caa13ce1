//! Splitting a spooled file into a document for each value of a field, and remembering which have been sent.

use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;
use std::sync::Arc;

use greenbar_page::{Page, Splitter};

use crate::limits::SPLIT_PARTS;
use crate::store::{Transaction, json, sql};
use crate::stored::StoredSplitProgress;
use crate::{Error, Id, Result, SpooledFile};

/// A file's parts, in the order in which their values first show.
pub(super) struct SplitFile {
    file: Id,
    rule: SplitRule,
    pub parts: Vec<SplitPart>,
    /// The index in `parts` of each value's part.
    places: HashMap<String, usize>,
    splitter: Splitter,
}

/// How a file is split: by which field, and within which pages.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct SplitRule {
    pub field: String,
    pub first_page: u64,
    pub last_page: Option<u64>,
}

#[derive(Clone, Default)]
pub(super) struct SplitPart {
    pub value: String,
    pub stretches: Vec<PageStretch>,
}

/// Neighbouring pages of one part.
#[derive(Clone)]
pub(super) struct PageStretch {
    pub pages: RangeInclusive<u64>,
    /// For a page that other values share, the splitter as it was when it came to that page.
    pub shared: Option<Arc<Splitter>>,
}

/// Which parts of the current copy are still to be sent.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct SplitProgress {
    pub rule: SplitRule,
    /// The first part that has not been tried.
    pub untried: usize,
    /// The parts that were refused before the file was last released. They are tried again first.
    pub again: Vec<usize>,
    /// The parts that have been refused since, each with the reason.
    pub refused: BTreeMap<usize, String>,
}

impl SplitFile {
    pub fn new(file: Id, progress: &SplitProgress) -> Self {
        let rule = progress.rule.clone();
        let splitter = Splitter::new(&progress.rule.field);
        Self { file, rule, parts: Vec::new(), places: HashMap::new(), splitter }
    }

    pub fn is_for(&self, file: Id, progress: &SplitProgress) -> bool {
        self.file == file && self.rule == progress.rule
    }

    /// Takes the file's next page. It must see those before the page range too, since a value carries on from them.
    pub fn add(&mut self, page: Page) -> Result<()> {
        let number = page.number;
        let before = Arc::new(self.splitter.clone());
        let shares = self.splitter.divide(page);
        if number < self.rule.first_page {
            return Ok(());
        }
        let shares = shares.map_err(|error| Error::Refused(error.to_string()))?;
        let shared = (shares.len() > 1).then_some(before);
        for (value, _) in shares {
            let place = *self.places.entry(value.clone()).or_insert(self.parts.len());
            if place == SPLIT_PARTS {
                return Err(Error::Limit(format!("it splits into more than the limit of {SPLIT_PARTS} documents")));
            }
            if place == self.parts.len() {
                self.parts.push(SplitPart { value, stretches: Vec::new() });
            }
            let stretches = &mut self.parts[place].stretches;
            match stretches.last_mut() {
                Some(PageStretch { pages, shared: None }) if shared.is_none() && *pages.end() + 1 == number => {
                    *pages = *pages.start()..=number;
                }
                _ => stretches.push(PageStretch { pages: number..=number, shared: shared.clone() }),
            }
        }
        Ok(())
    }
}

impl SplitPart {
    /// The one part of a file that is not split.
    pub fn whole(pages: RangeInclusive<u64>) -> Self {
        Self { value: String::new(), stretches: vec![PageStretch { pages, shared: None }] }
    }

    /// What is left of it after a page.
    pub fn after(&self, page: u64) -> Self {
        let later = self.stretches.iter().filter(|stretch| *stretch.pages.end() > page);
        let stretches = later.map(|PageStretch { pages, shared }| PageStretch {
            pages: (page + 1).max(*pages.start())..=*pages.end(),
            shared: shared.clone(),
        });
        Self { value: self.value.clone(), stretches: stretches.collect() }
    }

    pub fn first_page(&self) -> u64 {
        self.stretches.first().map_or(0, |stretch| *stretch.pages.start())
    }
}

impl SplitProgress {
    /// Where the file's current copy stands, or a new start if it was being split in another way.
    pub async fn load(transaction: &mut Transaction, file: &SpooledFile, field: &str) -> Result<Self> {
        let rule = SplitRule { field: field.to_uppercase(), first_page: file.first_page, last_page: file.last_page };
        let select = sql("SELECT progress FROM split_progress WHERE spooled_file = $1").bind(&file.id);
        let row = select.optional(transaction).await?;
        let stored = row.map(|row| row.json::<StoredSplitProgress>("progress")).transpose()?;
        let stored = stored.map(Self::from).filter(|progress| progress.rule == rule);
        Ok(stored.unwrap_or(Self { rule, untried: 0, again: Vec::new(), refused: BTreeMap::new() }))
    }

    pub async fn save(&self, transaction: &mut Transaction, file: Id) -> Result<()> {
        let insert = sql("INSERT INTO split_progress (spooled_file, progress) VALUES ($1, $2)
             ON CONFLICT (spooled_file) DO UPDATE SET progress = excluded.progress");
        insert.bind(&file).bind(json(&StoredSplitProgress::from(self.clone()))).run(transaction).await.map(drop)
    }

    pub async fn forget(transaction: &mut Transaction, file: Id) -> Result<()> {
        sql("DELETE FROM split_progress WHERE spooled_file = $1").bind(&file).run(transaction).await.map(drop)
    }

    pub fn has_begun(&self) -> bool {
        self.untried > 0
    }

    /// Passes over the parts that start before this page, and sends all the others.
    pub fn restart(&mut self, split_file: &SplitFile, page: u64) {
        self.untried = split_file.parts.partition_point(|part| part.first_page() < page);
        self.again = Vec::new();
        self.refused = BTreeMap::new();
    }

    /// The part to send now, if any of the `parts` is left.
    pub fn current(&self, parts: usize) -> Option<usize> {
        self.again.first().copied().or((self.untried < parts).then_some(self.untried))
    }

    /// The progress after the current part, which was sent unless there is a `refusal`.
    pub fn advanced(&self, refusal: Option<String>) -> Self {
        let mut next = self.clone();
        let part = if next.again.is_empty() {
            next.untried += 1;
            self.untried
        } else {
            next.again.remove(0)
        };
        next.refused.extend(refusal.map(|why| (part, why)));
        next
    }

    pub fn refusals(&self) -> usize {
        self.refused.len()
    }

    /// Sets the refused parts aside for when the file is released, and gives their reasons.
    pub fn take_refusals(&mut self) -> Vec<String> {
        let (parts, reasons): (Vec<_>, _) = std::mem::take(&mut self.refused).into_iter().unzip();
        self.again.extend(parts);
        reasons
    }
}
