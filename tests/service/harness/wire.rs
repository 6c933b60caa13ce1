//! A request sent by hand, a piece at a time, as a slow or failing client sends one.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpStream};

use super::{ADMIN_TOKEN, PATIENCE, Service};

pub struct Wire(TcpStream);

impl Wire {
    /// A connection on which nothing has been said.
    pub fn connect(service: &Service) -> Self {
        let stream = TcpStream::connect(service.url().trim_start_matches("http://")).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        Self(stream)
    }

    /// Begins an administrator's request that promises `length` bytes.
    pub fn begin(service: &Service, method_and_path: &str, length: usize) -> Self {
        let mut wire = Self::connect(service);
        wire.send(&format!(
            "{method_and_path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {ADMIN_TOKEN}\r\n\
             Connection: close\r\nExpect: 100-continue\r\nContent-Length: {length}\r\n\r\n"
        ));
        wire
    }

    /// Begins a submission to LIST, and returns once the service is reading its body.
    pub fn submission(service: &Service, length: usize) -> Self {
        let mut wire = Self::begin(service, "POST /api/v1/spooled-files?printer_file=LIST", length);
        let mut interim = *b"HTTP/1.1 100 Continue\r\n\r\n";
        wire.0.read_exact(&mut interim).unwrap();
        assert!(interim.starts_with(b"HTTP/1.1 100"), "{}", String::from_utf8_lossy(&interim));
        wire
    }

    pub fn send(&mut self, text: &str) {
        self.0.write_all(text.as_bytes()).unwrap();
    }

    /// Says that nothing more will come.
    pub fn break_off(&mut self) {
        self.0.shutdown(Shutdown::Write).unwrap();
    }

    /// All that the service says before it closes the connection.
    pub fn reply(mut self) -> String {
        let mut bytes = Vec::new();
        self.0.read_to_end(&mut bytes).unwrap();
        String::from_utf8_lossy(&bytes).into_owned()
    }
}
