//! A new authority, and a certificate of its for 127.0.0.1, made by `openssl`.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::run;

pub struct Certificates {
    pub authority: PathBuf,
    pub certificate: PathBuf,
    pub key: PathBuf,
}

impl Certificates {
    /// The files are `authority.crt`, `server.crt` and `server.key` in the folder.
    pub fn new(folder: &Path) -> Self {
        let request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
        let authority = "-subj /CN=authority -keyout authority.key -out authority.crt";
        let server = "-subj /CN=server -keyout server.key -out server.crt -CA authority.crt -CAkey authority.key \
            -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:FALSE";
        for arguments in [authority, server] {
            run(Command::new("openssl").args(request.split(' ')).args(arguments.split(' ')).current_dir(folder));
        }
        let [authority, certificate, key] = ["authority.crt", "server.crt", "server.key"].map(|name| folder.join(name));
        Self { authority, certificate, key }
    }
}
