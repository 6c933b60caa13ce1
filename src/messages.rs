//! Errors and warnings on standard error.

use std::io::{self, IsTerminal, Write};

use greenbar_dds::Diagnostic;

/// Says why a command failed.
pub fn error(message: &str) {
    labelled("error", "1;31", message);
}

/// Says what did not happen as asked.
pub fn warning(message: &str) {
    labelled("warning", "1;33", message);
}

/// Shows a diagnostic with its source line and hint.
pub fn diagnostic(diagnostic: &Diagnostic) {
    _ = writeln!(io::stderr(), "{}\n", diagnostic.render(has_colour()));
}

/// Writes a line as it is, but for control characters. Nothing can be done if standard error is closed.
pub fn line(text: &str) {
    _ = writeln!(io::stderr(), "{}", harmless(text));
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
