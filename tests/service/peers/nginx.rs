//! A private nginx in front of a service.

use std::fs;
use std::net::TcpStream;
use std::process::Command;

use tempfile::TempDir;

use super::{Running, listen, make_certificate};
use crate::harness::{Service, wait_for};

const DEPLOYED: &str = include_str!("../../../deploy/nginx.conf");

/// The port is chosen first, since the service must be told its public URL before it starts.
pub struct Nginx {
    process: Option<Running>,
    root: TempDir,
    port: u16,
    is_deployed: bool,
}

impl Nginx {
    /// With `proxy_pass` and nothing else.
    pub fn with_defaults() -> Self {
        Self { process: None, root: TempDir::new().unwrap(), port: listen().1, is_deployed: false }
    }

    /// With the file in `deploy/`.
    pub fn as_deployed() -> Self {
        Self { is_deployed: true, ..Self::with_defaults() }
    }

    pub fn url(&self) -> String {
        format!("{}://127.0.0.1:{}", if self.is_deployed { "https" } else { "http" }, self.port)
    }

    pub fn start(&mut self, service: &Service) {
        let root = self.root.path();
        let folder = root.display();
        let port = self.port;
        let upstream = service.url();
        let site = if self.is_deployed {
            make_certificate(root);
            let site = DEPLOYED.replace("127.0.0.1:8400", upstream.trim_start_matches("http://"));
            let site = site.replace("listen 443", &format!("listen 127.0.0.1:{port}"));
            site.replace("/etc/greenbar/server", &format!("{folder}/localhost"))
        } else {
            format!("server {{ listen 127.0.0.1:{port}; location / {{ proxy_pass {upstream}; }} }}")
        };
        let kinds = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
        let places = kinds.map(|kind| format!("{kind}_temp_path {folder}/{kind};\n")).concat();
        let settings = format!(
            "daemon off;\nmaster_process off;\npid {folder}/pid;\nerror_log stderr;\nevents {{}}\n\
             http {{\naccess_log off;\n{places}{site}\n}}\n"
        );
        fs::write(root.join("nginx.conf"), settings).unwrap();
        let mut nginx = Command::new("/usr/sbin/nginx");
        nginx.args(["-e", "stderr", "-p"]).arg(root).arg("-c").arg(root.join("nginx.conf"));
        self.process = Some(Running(nginx.spawn().expect("nginx is installed")));
        wait_for("nginx to listen", || TcpStream::connect(("127.0.0.1", port)).ok());
    }

    /// An HTTP client that trusts its certificate.
    pub fn http(&self) -> reqwest::blocking::Client {
        let pem = fs::read(self.root.path().join("localhost.crt")).ok();
        let certificates = pem.map(|pem| reqwest::Certificate::from_pem(&pem).unwrap());
        crate::harness::Client::builder().tls_certs_only(certificates).build().unwrap()
    }
}
