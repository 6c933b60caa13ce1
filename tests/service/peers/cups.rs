//! A private CUPS, as an IPP, IPPS and LPD server. Its queue `laser` is stopped, so jobs stay where they can be read;
//! its queue `closed` refuses them.

use std::fs;
use std::net::TcpStream;
use std::os::fd::OwnedFd;
use std::process::Command;
use std::thread;

use tempfile::TempDir;

use super::{Running, listen, make_certificate};
use crate::harness::wait_for;

const PRINTERS: &str = "\
<Printer laser>\nDeviceURI file:///dev/null\nState Stopped\nAccepting Yes\nShared Yes\n</Printer>
<Printer closed>\nDeviceURI file:///dev/null\nState Stopped\nAccepting No\nShared Yes\n</Printer>
";

const SETTINGS: &str = "\
ServerName localhost\nBrowsing No\nBrowseLocalProtocols none\nWebInterface No\nDirtyCleanInterval 0
<Policy default>\nJobPrivateValues none\n<Limit All>\nOrder deny,allow\n</Limit>\n</Policy>
";

const FOLDERS: [&str; 5] = ["RequestRoot", "TempDir", "CacheDir", "StateDir", "ServerKeychain"];
const FILES: [&str; 4] = ["AccessLog", "ErrorLog", "PageLog", "Printcap"];

pub struct Cups {
    _scheduler: Running,
    root: TempDir,
    pub port: u16,
    /// Of the certificate that it signed itself, as `openssl` prints it.
    pub fingerprint: String,
}

impl Cups {
    pub fn start() -> Self {
        let root = TempDir::new().unwrap();
        let (_, port) = listen();
        let path = |name: &str| root.path().join(name);
        let mut places = format!("ServerRoot {}\nFileDevice Yes\n", root.path().display());
        for setting in FOLDERS.iter().chain(&FILES) {
            places += &format!("{setting} {}\n", path(setting).display());
        }
        for folder in FOLDERS {
            fs::create_dir(path(folder)).unwrap();
        }
        fs::write(path("cups-files.conf"), places).unwrap();
        fs::write(path("cupsd.conf"), format!("Listen 127.0.0.1:{port}\n{SETTINGS}")).unwrap();
        fs::write(path("printers.conf"), PRINTERS).unwrap();
        let fingerprint = make_certificate(&path("ServerKeychain"));

        let mut cupsd = Command::new("/usr/sbin/cupsd");
        cupsd.arg("-f").arg("-c").arg(path("cupsd.conf")).arg("-s").arg(path("cups-files.conf"));
        let scheduler = Running(cupsd.spawn().expect("cupsd is installed"));
        wait_for("CUPS to listen", || TcpStream::connect(("127.0.0.1", port)).ok());
        Self { _scheduler: scheduler, root, port, fingerprint }
    }

    /// Starts an LPD server in front of the scheduler and returns its port. `cups-lpd` serves one connection, on its
    /// standard input and output.
    pub fn serve_lpd(&self) -> u16 {
        let (listener, port) = listen();
        let scheduler = format!("127.0.0.1:{}", self.port);
        thread::spawn(move || {
            for connection in listener.incoming().flatten() {
                let input = OwnedFd::from(connection.try_clone().unwrap());
                let output = OwnedFd::from(connection);
                let mut server = Command::new("/usr/lib/cups/daemon/cups-lpd");
                server
                    .args(["-n", "-h", &scheduler])
                    .stdin(input)
                    .stdout(output)
                    .status()
                    .expect("cups-lpd is installed");
            }
        });
        port
    }

    /// The document of each job, in order, once there are `count` of them.
    pub fn documents(&self, count: usize) -> Vec<Vec<u8>> {
        let document = |job: usize| fs::read(self.root.path().join(format!("RequestRoot/d{job:05}-001"))).ok();
        wait_for("CUPS to have the jobs", || document(count));
        (1..).map_while(document).collect()
    }

    /// What CUPS has recorded of a job, with its attributes' values as plain text.
    pub fn attributes(&self, job: usize) -> String {
        let record = self.root.path().join(format!("RequestRoot/c{job:05}"));
        String::from_utf8_lossy(&wait_for("CUPS to save the job", || fs::read(&record).ok())).into_owned()
    }

    /// A line for each waiting job, with its user and its name.
    pub fn jobs(&self) -> String {
        let output = Command::new("lpq").args(["-h", &format!("127.0.0.1:{}", self.port), "-P", "laser"]).output();
        String::from_utf8(output.expect("lpq is installed").stdout).unwrap()
    }
}
