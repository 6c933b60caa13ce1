//! Separator pages, by which an operator tells one file or job from the next in a stack of paper.

use std::sync::Arc;

use greenbar_delivery::DocumentLabels;
use greenbar_page::{Duplex, Page, Run, Setup, Sheet, Style};

use super::row::copy_number;
use super::task::DeliveryTask;

/// The separator pages that go before a task's document, on the same paper as its page `like`.
pub(super) fn separators(task: &DeliveryTask, labels: &DocumentLabels, printed: &str, like: Setup) -> Vec<Page> {
    let file = &task.file;
    let copy = format!("{} of {}", copy_number(file), file.copies);
    let pages = file.pages.to_string();
    let about_job =
        [("Job", labels.job.as_str()), ("User", &labels.owner), ("Queue", &labels.queue), ("Printed", printed)];
    let about_file = [
        ("File", labels.name.as_str()),
        ("Id", &labels.id),
        ("Copy", &copy),
        ("Pages", if file.pages > 0 { &pages } else { "" }),
        ("User data", &labels.user_data),
        ("Form", &labels.form_type),
    ];
    // Each separator gets a sheet to itself, even if the file is printed on both sides or several pages to a side.
    let sheet = Sheet { duplex: Duplex::No, new_sheet: true, staple_set: None, z_fold: false, ..like.sheet };
    let setup = Setup { multi_up: 1, sheet, ..like };
    let mut pages = vec![page(setup, "JOB SEPARATOR", &about_job); task.job_separators.into()];
    let about_both = [&about_file[..], &about_job].concat();
    pages.extend(vec![page(setup, "FILE SEPARATOR", &about_both); task.file_separators.into()]);
    pages
}

fn page(setup: Setup, title: &str, facts: &[(&str, &str)]) -> Page {
    let grid = setup.grid;
    let width = u16::try_from(setup.size.width.nearest_steps(grid.column_width)).unwrap_or_default();
    // A laser printer cannot reach the edges of its paper.
    let margin = width / 16;
    let column = margin + 1;
    let columns = usize::from(width - 2 * margin);
    let length = usize::try_from(setup.size.height.nearest_steps(grid.line_height)).unwrap_or_default();
    let facts = facts.iter().filter(|(_, value)| !value.is_empty()).map(|(name, value)| format!("{name:<10} {value}"));
    let mut lines: Vec<String> = [title.to_owned()].into_iter().chain(facts).collect();
    // The rules and blank lines take seven more lines, which a small form such as a label does not have.
    if lines.len() + 7 <= length {
        let rule = "*".repeat(columns);
        let blank = String::new();
        lines.insert(1, blank.clone());
        lines.splice(..0, [blank.clone(), blank.clone(), rule.clone(), blank.clone()]);
        lines.extend([blank, rule]);
    }

    let mut page = Page::new(1, setup, Arc::default());
    let style = page.add_style(Style::fixed(grid.column_width));
    for (line, text) in (1..).zip(&lines).take(length).filter(|(_, text)| !text.is_empty()) {
        let text = page.add_text(&text.chars().take(columns).collect::<String>());
        page.runs.push(Run { at: grid.baseline(line, column), line, column, text, style, origin: None });
    }
    page
}
