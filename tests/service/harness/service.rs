//! One `greenbar serve` process.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, RwLock};

use serde_json::json;
use tempfile::TempDir;

use super::{Client, LIST, Store, greenbar, run, wait_for};

pub const ADMIN_TOKEN: &str = "the-administrator-of-the-tests";

/// How a service is started.
#[derive(Clone)]
pub struct Setup {
    store: Store,
    arguments: Vec<OsString>,
    environment: Vec<(String, Option<String>)>,
    preamble: Option<String>,
}

impl Setup {
    pub fn new() -> Self {
        Self::on(&Store::new())
    }

    /// A service on a store that may have been used. Several at once on PostgreSQL are nodes of one service.
    pub fn on(store: &Store) -> Self {
        let environment = vec![("GREENBAR_ADMIN_TOKEN".to_owned(), Some(ADMIN_TOKEN.to_owned()))];
        Self { store: store.clone(), arguments: Vec::new(), environment, preamble: None }
    }

    pub fn args(mut self, arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        self.arguments.extend(arguments.into_iter().map(Into::into));
        self
    }

    pub fn env(mut self, name: &str, value: &str) -> Self {
        self.environment.push((name.to_owned(), Some(value.to_owned())));
        self
    }

    pub fn without_env(mut self, name: &str) -> Self {
        self.environment.push((name.to_owned(), None));
        self
    }

    /// Shell commands, such as `ulimit`, that run in the process before it becomes the service.
    pub fn after(mut self, preamble: &str) -> Self {
        self.preamble = Some(preamble.to_owned());
        self
    }

    /// The command line, for a test of a service that does not start.
    pub fn command(&self) -> Command {
        let mut command = greenbar();
        if let Some(preamble) = &self.preamble {
            let mut shell = Command::new("sh");
            shell.args(["-c", &format!("{preamble}; exec \"$0\" \"$@\"")]).arg(command.get_program());
            command.get_envs().for_each(|(name, _)| _ = shell.env_remove(name));
            command = shell;
        }
        command.args(["serve", "--listen", "127.0.0.1:0", "--data"]).arg(self.store.data());
        command.arg("--output-root").arg(self.output_root());
        command.args(self.store.url().into_iter().flat_map(|url| ["--database", url])).args(&self.arguments);
        for (name, value) in &self.environment {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        command
    }

    /// Returns once the service takes requests.
    pub fn start(self) -> Service {
        let logs = TempDir::new().unwrap();
        let url = Arc::<RwLock<String>>::default();
        let admin = Client::new(url.clone(), Some(ADMIN_TOKEN));
        let mut service = Service { child: self.spawn(&logs), setup: self, logs, url, admin };
        service.wait_until_listening();
        service
    }

    fn output_root(&self) -> PathBuf {
        self.store.folder().join("output")
    }

    fn spawn(&self, logs: &TempDir) -> Child {
        let output = File::create(logs.path().join("output")).unwrap();
        let log = File::options().create(true).append(true).open(logs.path().join("log")).unwrap();
        self.command().stdin(Stdio::null()).stdout(output).stderr(log).spawn().unwrap()
    }
}

/// A running service, which is killed when this is dropped. Its clients follow it through restarts.
pub struct Service {
    child: Child,
    setup: Setup,
    logs: TempDir,
    url: Arc<RwLock<String>>,
    /// The first administrator.
    pub admin: Client,
}

impl Service {
    /// A service with the default settings, on a new store, with the printer file LIST.
    pub fn start() -> Self {
        Setup::new().start().with_list()
    }

    /// Stores [`LIST`].
    pub fn with_list(self) -> Self {
        self.admin.put("/printer-files/LIST").body(LIST).send().expect(201);
        self
    }

    /// Has the clients go straight to a service that has `--public-url`, whose own address is only in its log.
    pub fn past_its_proxy(self) -> Self {
        let log = self.log();
        let address = log.split_whitespace().find_map(|word| word.strip_prefix("address=")).unwrap();
        *self.url.write().unwrap() = format!("http://{address}");
        self
    }

    /// Its URL, with no final slash. It changes at a restart.
    pub fn url(&self) -> String {
        self.url.read().unwrap().clone()
    }

    pub fn store(&self) -> &Store {
        &self.setup.store
    }

    /// The value of `--output-root`.
    pub fn output_root(&self) -> PathBuf {
        self.setup.output_root()
    }

    /// A client with a new token. `role` is `user`, `operator` or `admin`.
    pub fn client(&self, user: &str, role: &str) -> Client {
        let issued = self.admin.post("/tokens").json(json!({"user": user, "role": role})).send().expect(201).json();
        self.with_token(issued["token"].as_str())
    }

    /// A client with this token, or with none.
    pub fn with_token(&self, token: Option<&str>) -> Client {
        Client::new(self.url.clone(), token)
    }

    /// The value of a metric that has no labels, by its name without `greenbar_`.
    pub fn metric(&self, name: &str) -> u64 {
        let metrics = self.admin.at_root("GET", "/metrics").send().expect(200).text();
        metrics.lines().find_map(|line| line.strip_prefix(&format!("greenbar_{name} "))).unwrap().parse().unwrap()
    }

    /// What it has printed since it last started.
    pub fn output(&self) -> String {
        fs::read_to_string(self.logs.path().join("output")).unwrap()
    }

    /// All that it has logged.
    pub fn log(&self) -> String {
        String::from_utf8_lossy(&fs::read(self.logs.path().join("log")).unwrap()).into_owned()
    }

    pub fn process_id(&self) -> u32 {
        self.child.id()
    }

    /// Sends a signal such as `STOP` or `CONT`.
    pub fn signal(&self, name: &str) {
        run(Command::new("sh").args(["-c", &format!("kill -s {name} {}", self.child.id())]));
    }

    /// Ends it as a crash would.
    pub fn kill(&mut self) {
        self.child.kill().ok();
        self.child.wait().unwrap();
    }

    /// Waits for it to end by itself.
    pub fn wait(&mut self) -> ExitStatus {
        wait_for("the service to end", || self.child.try_wait().unwrap())
    }

    /// Stops it cleanly.
    pub fn terminate(&mut self) {
        self.signal("TERM");
        assert!(self.wait().success(), "the service did not stop cleanly");
    }

    /// Kills it if it is running, and starts it again on the same store.
    pub fn restart(&mut self) {
        self.kill();
        self.child = self.setup.spawn(&self.logs);
        self.wait_until_listening();
    }

    /// The service prints all that it has to say at once, with its URL as the last word of the first line.
    fn wait_until_listening(&mut self) {
        let url = wait_for("the service to listen", || {
            assert_eq!(self.child.try_wait().unwrap(), None, "the service ended");
            Some(self.output().split_once('\n')?.0.rsplit(' ').next()?.to_owned())
        });
        *self.url.write().unwrap() = url;
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        self.kill();
        if std::thread::panicking() {
            let log = self.log();
            let lines: Vec<&str> = log.lines().collect();
            eprintln!("The end of the service's log:\n{}", lines[lines.len().saturating_sub(40)..].join("\n"));
        }
    }
}
