//! Where pages go.

use std::io;

use crate::Page;

/// Takes the pages of one file, in order: a renderer, the store, or a filter in front of either.
pub trait Sink {
    /// Takes the next page. An error stops whatever is making them.
    fn page(&mut self, page: Page) -> io::Result<()>;
}

impl Sink for Vec<Page> {
    fn page(&mut self, page: Page) -> io::Result<()> {
        self.push(page);
        Ok(())
    }
}

impl<F: FnMut(Page) -> io::Result<()>> Sink for F {
    fn page(&mut self, page: Page) -> io::Result<()> {
        self(page)
    }
}
