//! Errors and warnings on standard error.

use std::collections::BTreeSet;
use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;

use greenbar_dds::Diagnostic;
use greenbar_message::Message;
use greenbar_run::Spelling;

/// What the compiler has warned of. The engine says some of it again, for runs whose sender never saw the compile.
static COMPILER_WARNINGS: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

/// Says why a command failed.
pub fn error(message: &str) {
    labelled("error", "1;31", message);
}

/// Says what did not happen as asked.
pub fn warning(message: &str) {
    if !COMPILER_WARNINGS.lock().is_ok_and(|said| said.contains(message)) {
        labelled("warning", "1;33", message);
    }
}

/// Says what a run on this machine did not do as asked.
pub fn run_warning(message: &Message) {
    warning(&Spelling::Flag.text(message));
}

/// Shows a diagnostic on one line.
pub fn brief(diagnostic: &Diagnostic) {
    _ = COMPILER_WARNINGS.lock().map(|mut said| said.insert(diagnostic.message.clone()));
    line(&diagnostic.to_string());
}

/// Shows a diagnostic with its source line and hint.
pub fn diagnostic(diagnostic: &Diagnostic) {
    _ = writeln!(io::stderr(), "{}\n", diagnostic.render(has_colour()));
}

/// Writes a line as it is, but for control characters. Nothing can be done if standard error is closed.
pub fn line(text: &str) {
    _ = writeln!(io::stderr(), "{}", harmless(text));
}

/// A count and its noun, such as `1 page` or `3 pages`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn labelled(label: &str, colour: &str, message: &str) {
    let label = if has_colour() { format!("\x1b[{colour}m{label}\x1b[0m") } else { label.to_owned() };
    _ = writeln!(io::stderr(), "{label}: {}", harmless(message));
}

/// Messages quote users' text, which must not command the terminal.
fn harmless(text: &str) -> String {
    text.replace(|character: char| character.is_control() && character != '\n', "\u{FFFD}")
}

fn has_colour() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}
