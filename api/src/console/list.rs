//! The list of spooled files. All that selects, sorts and pages it is in the URL.

use askama::Template;
use axum::extract::RawQuery;
use axum::http::StatusCode;
use greenbar_spooler::{FileFilter, FileOrder, Name, Paging, Queue, SpooledFile, Status};

use super::formatting::filters;
use super::screen::{ConsoleSession, ScreenReply, render};
use crate::problem::Reply;
use crate::selection::{self, FileSelection};

const ROWS: u32 = 50;

/// The parameters that narrow the list.
const FILTERS: [&str; 9] = ["queue", "status", "owner", "name", "job", "user_data", "form_type", "since", "until"];

/// The URL's parameters that have a value.
#[derive(Clone)]
struct ListUrl(Vec<(String, String)>);

impl ListUrl {
    fn new(query: &str) -> Self {
        let pairs = form_urlencoded::parse(query.as_bytes());
        let pairs = pairs.map(|(name, value)| (name.into_owned(), value.trim().to_owned()));
        Self(pairs.filter(|(_, value)| !value.is_empty()).collect())
    }

    fn given(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(found, _)| found == name).map(|(_, value)| value.as_str())
    }

    fn get(&self, name: &str) -> &str {
        self.given(name).unwrap_or_default()
    }

    /// The URL with one parameter changed, or taken out if `value` is empty. Any change starts from the first page.
    fn with(&self, name: &str, value: &str) -> String {
        let mut query = form_urlencoded::Serializer::new(String::new());
        query.extend_pairs(self.0.iter().filter(|(found, _)| found != name && found != "after"));
        query.extend_pairs((!value.is_empty()).then_some((name, value)));
        format!("/?{}", query.finish()).trim_end_matches('?').to_owned()
    }

    fn is_filtered(&self) -> bool {
        FILTERS.iter().any(|name| self.given(name).is_some())
    }

    /// The filters. A name or user data matches all that start with it, so that the list narrows as the user types.
    fn selection(&self) -> Reply<FileSelection> {
        let text = |name| self.given(name).map(str::to_owned);
        let start = |name| self.given(name).map(|start| format!("{}*", start.trim_end_matches('*')));
        let named = |name| self.given(name).map(Name::new).transpose();
        Ok(FileSelection {
            queue: named("queue")?,
            status: text("status"),
            owner: named("owner")?,
            name: start("name"),
            job: named("job")?,
            user_data: start("user_data"),
            form_type: text("form_type"),
            since: text("since"),
            until: text("until"),
        })
    }

    /// The key to sort by. By default one queue's files come in printing order, and others newest first.
    fn sort(&self) -> &str {
        self.given("sort").unwrap_or(if self.given("queue").is_some() { "printing" } else { "-created" })
    }

    /// How the list is sorted by a column, as `aria-sort` says it.
    fn direction(&self, key: &str) -> &'static str {
        match self.sort().strip_suffix(key) {
            Some("") => "ascending",
            Some("-") => "descending",
            _ => "none",
        }
    }

    fn sorted_by(&self, key: &str) -> String {
        self.with("sort", &if self.sort() == key { format!("-{key}") } else { key.to_owned() })
    }
}

struct FileRow {
    file: SpooledFile,
    may_view: bool,
    may_manage: bool,
}

#[derive(Default)]
struct FileListing {
    rows: Vec<FileRow>,
    /// How many files of each status pass the other filters.
    statuses: Vec<(Status, u64)>,
    files: u64,
    pages: u64,
    previous: Option<String>,
    next: Option<String>,
}

#[derive(Template)]
#[template(path = "list.html")]
struct FileListScreen {
    session: ConsoleSession,
    address: ListUrl,
    queues: Vec<Queue>,
    found: FileListing,
    /// What is wrong with the filters.
    refusal: Option<String>,
}

impl FileListScreen {
    fn all_statuses(&self) -> u64 {
        self.found.statuses.iter().map(|(_, files)| files).sum()
    }

    fn queue(&self) -> Option<&Queue> {
        self.queues.iter().find(|queue| queue.name == Name::lossy(self.address.get("queue")))
    }

    fn is_printing(&self) -> bool {
        self.found.rows.iter().any(|row| row.file.status == Status::Writing || row.file.open)
    }
}

pub(super) async fn show(session: ConsoleSession, RawQuery(query): RawQuery) -> ScreenReply {
    let address = ListUrl::new(&query.unwrap_or_default());
    let queues = session.queues().await?;
    let (found, refusal) = match find(&session, &address, &queues).await {
        Ok(found) => (found, None),
        Err(problem) if problem.status() == StatusCode::UNPROCESSABLE_ENTITY => {
            (FileListing::default(), Some(problem.detail().to_owned()))
        }
        Err(problem) => return Err(problem.into()),
    };
    Ok(render(StatusCode::OK, &FileListScreen { session, address, queues, found, refusal }))
}

async fn find(
    ConsoleSession { spooler, caller, .. }: &ConsoleSession,
    address: &ListUrl,
    queues: &[Queue],
) -> Reply<FileListing> {
    let filter = address.selection()?.filter(&spooler.settings().time_zone)?;
    let order = selection::order(address.sort())?;
    let paging = Paging { limit: Some(ROWS), after: address.given("after").map(str::to_owned) };
    let list = spooler.files().list(caller, &filter, order, &paging).await?;

    let mut found =
        FileListing { next: list.next.map(|cursor| address.with("after", &cursor)), ..FileListing::default() };
    if paging.after.is_some() {
        // Reading one page in reverse from this page's cursor gives the cursor of the page before.
        let earlier = spooler
            .files()
            .list(caller, &filter, FileOrder { descending: !order.descending, ..order }, &paging)
            .await?;
        found.previous = Some(address.with("after", &earlier.next.unwrap_or_default()));
    }
    let counts = spooler.files().counts(caller, &FileFilter { statuses: Vec::new(), ..filter.clone() }).await?;
    for &status in Status::ALL {
        let of_status = || counts.iter().filter(|count| count.status == status);
        let files = of_status().map(|count| count.files).sum();
        let is_chosen = filter.statuses.contains(&status);
        if files > 0 || is_chosen {
            found.statuses.push((status, files));
        }
        if is_chosen || filter.statuses.is_empty() {
            found.files += files;
            found.pages += of_status().map(|count| count.pages).sum::<u64>();
        }
    }
    for file in list.items {
        // A file on a queue that the caller cannot see is their own.
        let queue = queues.iter().find(|queue| queue.name == file.queue);
        let may_view = queue.is_none_or(|queue| caller.may_view(&file.owner, queue));
        let may_manage = queue.is_none_or(|queue| caller.may_manage(&file.owner, queue));
        found.rows.push(FileRow { file, may_view, may_manage });
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::ListUrl;

    #[test]
    fn a_link_keeps_the_filters_and_starts_from_the_first_page() {
        let address = ListUrl::new("name=AB%23&owner=&sort=pages&after=xyz");
        assert_eq!(address.sorted_by("pages"), "/?name=AB%23&sort=-pages");
        assert_eq!(address.with("name", ""), "/?sort=pages");
        assert_eq!(ListUrl::new("status=held").with("status", ""), "/");
    }
}
