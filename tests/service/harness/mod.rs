//! Starts the real binary and talks to it. The store is SQLite, or a new database on the PostgreSQL server whose URL is
//! in `GREENBAR_TEST_POSTGRES`.

mod certificates;
mod client;
mod postgres;
mod service;
mod store;
mod wire;

use std::process::Command;
use std::time::{Duration, Instant};

pub use self::certificates::Certificates;
pub use self::client::{Client, Reply};
pub use self::postgres::Postgres;
pub use self::service::{ADMIN_TOKEN, Service, Setup};
pub use self::store::Store;
pub use self::wire::Wire;

/// Long enough for a machine that is very busy. Only a test that fails waits for all of it.
pub const PATIENCE: Duration = Duration::from_secs(90);

/// The source of the printer file that [`Service::with_list`] stores as LIST: a heading, and a line for each item.
pub const LIST: &str = include_str!("list.prtf");

/// Records for [`LIST`], with a page for each item.
pub fn pages<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| format!("{{\"format\": \"HEADING\"}}\n{}", lines([item]))).collect()
}

/// Records for [`LIST`], with a line for each item.
pub fn lines<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    let record = |item: T| serde_json::json!({"format": "DETAIL", "fields": {"ITEM": item.as_ref()}});
    items.into_iter().map(|item| format!("{}\n", record(item))).collect()
}

/// Records for [`LIST`] that take about `bytes` in the store, because their text cannot be compressed.
pub fn bulk(bytes: usize) -> String {
    let mut state = 0x9E37_79B9_7F4A_7C15_u64;
    let mut letter = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        char::from(b'#' + (state >> 33) as u8 % 57)
    };
    let record = |_| {
        format!(
            "{{\"format\":\"DETAIL\",\"fields\":{{\"ITEM\":\"{}\"}}}}\n",
            (0..40).map(|_| letter()).collect::<String>()
        )
    };
    (0..bytes / 30).map(record).collect()
}

/// The binary, with none of its settings taken from the environment that the tests run in.
pub fn greenbar() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_greenbar"));
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"GREENBAR_")) {
        command.env_remove(name);
    }
    command
}

/// Asks until there is an answer. `what` finishes "gave up waiting for ...".
#[track_caller]
pub fn wait_for<T>(what: &str, mut ask: impl FnMut() -> Option<T>) -> T {
    let began = Instant::now();
    let mut pause = Duration::from_millis(2);
    loop {
        if let Some(answer) = ask() {
            return answer;
        }
        assert!(began.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(pause);
        pause = (pause * 2).min(Duration::from_millis(100));
    }
}

/// Waits for a condition.
#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    wait_for(what, || holds().then_some(()));
}

/// Runs a program that must succeed, and gives its standard output.
#[track_caller]
pub fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(output.status.success(), "{command:?} failed: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// Runs a program that must fail with status 1, and gives its standard error.
#[track_caller]
pub fn refusal(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr).into_owned();
    assert_eq!(output.status.code(), Some(1), "{command:?}: {message}");
    message
}
