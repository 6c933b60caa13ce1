//! A printer's raw port, whose every step the test decides.

use std::io::{BufRead, BufReader, Read};
use std::net::{SocketAddr, TcpListener, TcpStream};

use socket2::{Domain, Socket, Type};

use crate::harness::{PATIENCE, wait_for};

/// About what a printer holds, and far less than the system would allow.
const RECEIVE_BUFFER_BYTES: usize = 8 * 1024;

pub struct Printer(Socket);

/// One connection from a writer.
pub struct PrintJob(BufReader<TcpStream>);

impl Printer {
    /// A printer that has its port, and refuses connections until it is switched on.
    pub fn off() -> Self {
        let socket = Socket::new(Domain::IPV4, Type::STREAM, None).unwrap();
        socket.set_recv_buffer_size(RECEIVE_BUFFER_BYTES).unwrap();
        socket.bind(&SocketAddr::from(([127, 0, 0, 1], 0)).into()).unwrap();
        socket.set_nonblocking(true).unwrap();
        Self(socket)
    }

    pub fn on() -> Self {
        let printer = Self::off();
        printer.switch_on();
        printer
    }

    pub fn switch_on(&self) {
        self.0.listen(16).unwrap();
    }

    pub fn address(&self) -> SocketAddr {
        self.0.local_addr().unwrap().as_socket().unwrap()
    }

    pub fn destination(&self) -> String {
        format!("socket://{}", self.address())
    }

    /// The connection that is waiting, if there is one.
    pub fn waiting(&self) -> Option<PrintJob> {
        let (stream, _) = TcpListener::from(self.0.try_clone().unwrap()).accept().ok()?;
        stream.set_nonblocking(false).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        Some(PrintJob(BufReader::new(stream)))
    }

    pub fn accept(&self) -> PrintJob {
        wait_for("a writer to connect", || self.waiting())
    }

    /// All of the next document.
    pub fn print(&self) -> String {
        self.accept().rest()
    }
}

impl PrintJob {
    /// The next pages of a text document.
    pub fn pages(&mut self, count: usize) -> String {
        let mut text = Vec::new();
        for _ in 0..count {
            self.0.read_until(b'\x0C', &mut text).unwrap();
        }
        String::from_utf8(text).unwrap()
    }

    /// What is left, until the writer closes the connection or loses it.
    pub fn rest(mut self) -> String {
        let mut bytes = Vec::new();
        self.0.read_to_end(&mut bytes).ok();
        String::from_utf8_lossy(&bytes).into_owned()
    }

    /// The connection itself, to play another protocol on.
    pub fn into_inner(self) -> BufReader<TcpStream> {
        self.0
    }
}
