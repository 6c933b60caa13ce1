//! How each destination classes what goes wrong. Deliveries to real servers are tested with the whole service.

mod uploads;

use std::fs;
use std::io::Write;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use greenbar_page::Duplex;
use serde_json::{Value, json};
use tempfile::TempDir;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

use super::*;
use crate::{DocumentLabels, document_channel, masked};

const DOCUMENT: &[u8] = b"the whole document";

#[derive(Default)]
struct RecordingObserver {
    committed: AtomicBool,
    refuses: bool,
    remark: OnceLock<String>,
}

impl DeliveryObserver for RecordingObserver {
    async fn about_to_commit(&self) -> Result<(), DeliveryFailure> {
        self.committed.store(true, Ordering::Relaxed);
        if self.refuses { Err(DeliveryFailure::Unavailable("lost".into())) } else { Ok(()) }
    }

    async fn grant_memory(&self, _: u64) -> Result<Box<dyn Send>, DeliveryFailure> {
        Ok(Box::new(()))
    }

    fn page_sent(&self, _page: u64) {}

    fn stalled(&self, _stalled: bool) {}

    fn remark(&self, remark: String) {
        self.remark.set(remark).unwrap();
    }
}

fn destination(settings: Value, root: Option<&Path>) -> Result<Destination, SettingsError> {
    let settings: DestinationSettings = serde_json::from_value(settings).unwrap();
    Destination::new(&DestinationSettings { output_root: root.map(Path::to_owned), ..settings })
}

fn outgoing(outcome: Result<(), DeliveryFailure>) -> OutgoingDocument {
    outgoing_of(DOCUMENT.to_vec(), outcome)
}

fn outgoing_of(bytes: Vec<u8>, outcome: Result<(), DeliveryFailure>) -> OutgoingDocument {
    let (mut sender, content) = document_channel(std::env::temp_dir());
    std::thread::spawn(move || {
        sender.write_all(&bytes).and_then(|()| sender.end_page(1)).ok();
        sender.end(outcome);
    });
    let labels = DocumentLabels { id: "7".into(), name: "PAY".into(), writer: "W".into(), ..DocumentLabels::default() };
    OutgoingDocument { labels, media_type: "text/plain", extension: "txt", duplex: None, content }
}

/// Sends the document to a peer on loopback that does with its one connection what `peer` says.
async fn send_to<F: Future>(scheme: &str, peer: impl FnOnce(TcpStream) -> F) -> Result<(), DeliveryFailure> {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address =
        format!("{scheme}://{}/{}", listener.local_addr().unwrap(), if scheme == "socket" { "" } else { "q" });
    let destination = destination(json!({"destination": address}), None).unwrap();
    let peer = async { peer(listener.accept().await.unwrap().0).await };
    let observer = RecordingObserver::default();
    tokio::join!(destination.send(outgoing(Ok(())), &observer), peer).0
}

async fn read_through(stream: &mut TcpStream, end: &[u8]) {
    let mut received = Vec::new();
    while !received.ends_with(end) {
        received.push(stream.read_u8().await.unwrap());
    }
}

/// The outcome with a web server that reads the whole request and answers with `status` and `body`.
async fn answered(scheme: &str, status: u16, body: &[u8]) -> Result<(), DeliveryFailure> {
    let head = format!("HTTP/1.1 {status} X\r\nContent-Length: {}\r\n\r\n", body.len());
    send_to(scheme, async |mut stream| {
        read_through(&mut stream, DOCUMENT).await;
        stream.write_all(&[head.as_bytes(), body].concat()).await.unwrap();
    })
    .await
}

fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(folder).unwrap().map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[tokio::test]
async fn a_peer_that_is_off_commits_nothing_and_shows_no_secret() {
    // Bound and not listening, so that no other test can take the port.
    let socket = tokio::net::TcpSocket::new_v4().unwrap();
    socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let off = socket.local_addr().unwrap();
    for settings in [
        json!({"destination": format!("socket://{off}")}),
        json!({"destination": format!("lpd://{off}/q")}),
        json!({"destination": format!("ipp://ana:hunter2@{off}")}),
        json!({"destination": format!("http://{off}/hook?key=hunter2")}),
        json!({"destination": "mailto:a@example.com", "from": "b@example.com",
               "smtp": format!("smtp+starttls://ana:hunter2@{off}")}),
    ] {
        let observer = RecordingObserver::default();
        let outcome = destination(settings, None).unwrap().send(outgoing(Ok(())), &observer).await;
        let Err(DeliveryFailure::Unavailable(why)) = outcome else { panic!("{outcome:?}") };
        assert!(why.contains(&off.to_string()) && !why.contains("hunter2"), "{why}");
        assert!(!observer.committed.into_inner());
    }
}

#[tokio::test]
async fn a_printer_that_closes_without_reading_has_not_printed() {
    let at_once = send_to("socket", async |stream| drop(stream)).await;
    let after_a_byte = send_to("socket", async |mut stream| stream.read_u8().await).await;
    for outcome in [at_once, after_a_byte] {
        assert!(matches!(outcome, Err(DeliveryFailure::Interrupted(_))), "{outcome:?}");
    }
}

#[tokio::test]
async fn a_printer_may_answer_and_close_its_own_half_first() {
    let outcome = send_to("socket", async |mut stream| {
        stream.write_all(b"@PJL USTATUS").await.and(stream.shutdown().await).unwrap();
        let mut received = Vec::new();
        stream.read_to_end(&mut received).await.unwrap();
        assert_eq!(received, DOCUMENT);
    });
    assert_eq!(outcome.await, Ok(()));
}

#[tokio::test]
async fn silence_after_the_whole_document_leaves_the_outcome_unknown() {
    for scheme in ["http", "ipp"] {
        let outcome = send_to(scheme, async |mut stream| read_through(&mut stream, DOCUMENT).await).await;
        assert!(matches!(outcome, Err(DeliveryFailure::Unknown(_))), "{scheme}: {outcome:?}");
    }
    let outcome = send_to("lpd", async |mut stream| {
        stream.write_all(&[0; 4]).await.unwrap();
        read_through(&mut stream, &[DOCUMENT, b"\0"].concat()).await;
    });
    assert!(matches!(outcome.await, Err(DeliveryFailure::Unknown(_))));
}

#[tokio::test]
async fn an_lpd_printer_that_refuses_the_data_may_have_printed_some() {
    let outcome = send_to("lpd", async |mut stream| {
        stream.write_all(&[0, 0, 0, 0, 2]).await.unwrap();
        read_through(&mut stream, &[DOCUMENT, b"\0"].concat()).await;
    });
    assert!(matches!(outcome.await, Err(DeliveryFailure::Interrupted(why)) if why.contains("code 2")));
}

#[tokio::test]
async fn http_statuses_blame_the_file_or_the_server() {
    assert_eq!(answered("http", 204, b"").await, Ok(()));
    assert!(matches!(answered("http", 422, b"").await, Err(DeliveryFailure::BadDocument(_))));
    assert!(matches!(answered("http", 504, b"").await, Err(DeliveryFailure::Unknown(_))));
    for status in [307, 401, 404, 429, 503] {
        assert!(matches!(answered("http", status, b"").await, Err(DeliveryFailure::Unavailable(_))), "{status}");
    }
}

#[tokio::test]
async fn ipp_statuses_blame_the_file_or_the_printer() {
    let status = async |[high, low]: [u8; 2]| answered("ipp", 200, &[1, 1, high, low, 0, 0, 0, 1, 3]).await;
    assert_eq!(status([0x00, 0x07]).await, Ok(()), "a success that this client does not know by name");
    assert!(matches!(status([0x04, 0x11]).await, Err(DeliveryFailure::BadDocument(_))), "a format error");
    assert!(matches!(status([0x04, 0x90]).await, Err(DeliveryFailure::BadDocument(_))), "a vendor's own client error");
    assert!(matches!(status([0x04, 0x06]).await, Err(DeliveryFailure::Unavailable(_))), "no such printer");
    assert!(matches!(status([0x05, 0x07]).await, Err(DeliveryFailure::Unavailable(_))), "busy");
    assert!(matches!(answered("ipp", 200, b"<html>").await, Err(DeliveryFailure::Unknown(_))));
}

#[tokio::test]
async fn an_ipp_printer_is_asked_again_in_its_own_version_and_says_what_it_ignored() {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let printer =
        destination(json!({"destination": format!("ipp://{}", listener.local_addr().unwrap())}), None).unwrap();
    let observer = RecordingObserver::default();
    let exchange = async |reply: &[u8]| {
        let peer = async {
            let (mut stream, _) = listener.accept().await.unwrap();
            read_through(&mut stream, b"\r\n\r\n").await;
            let version = stream.read_u16().await.unwrap();
            read_through(&mut stream, DOCUMENT).await;
            let head = format!("HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n", reply.len());
            stream.write_all(&[head.as_bytes(), reply].concat()).await.unwrap();
            version
        };
        tokio::join!(printer.send(OutgoingDocument { duplex: Some(Duplex::Yes), ..outgoing(Ok(())) }, &observer), peer)
    };
    assert!(matches!(exchange(b"\x02\0\x05\x03\0\0\0\x01\x03").await, (Err(DeliveryFailure::Unavailable(_)), 0x0101)));
    assert_eq!(exchange(b"\x02\0\0\x01\0\0\0\x01\x05\x10\0\x05sides\0\0\x03").await, (Ok(()), 0x0200));
    assert!(observer.remark.get().unwrap().contains("DUPLEX"));
    let aborted = exchange(b"\x02\0\0\0\0\0\0\x01\x02\x23\0\x09job-state\0\x04\0\0\0\x08\x03").await.0;
    assert!(matches!(aborted, Err(DeliveryFailure::Unknown(_))), "{aborted:?}");
}

#[tokio::test]
async fn a_folder_keeps_every_document_and_no_leftovers() {
    let root = TempDir::new().unwrap();
    let out = root.path().join("out/PAY");
    fs::create_dir_all(&out).unwrap();
    fs::write(out.join("PAY.txt"), "older").unwrap();
    fs::write(out.join(".greenbar-W+crashed"), "half").unwrap();
    let settings = json!({"destination": "folder:out/{name}", "file_name": "{name}.txt"});
    let folder = destination(settings, Some(root.path())).unwrap();

    folder.send(outgoing(Ok(())), &RecordingObserver::default()).await.unwrap();
    folder
        .send(outgoing(Err(DeliveryFailure::BadDocument("damaged".into()))), &RecordingObserver::default())
        .await
        .unwrap_err();
    folder
        .send(outgoing(Ok(())), &RecordingObserver { refuses: true, ..RecordingObserver::default() })
        .await
        .unwrap_err();

    assert_eq!(names(&out), ["PAY-2.txt", "PAY.txt"]);
    assert_eq!(fs::read(out.join("PAY.txt")).unwrap(), b"older");
    assert_eq!(fs::read(out.join("PAY-2.txt")).unwrap(), DOCUMENT);
}

#[cfg(unix)]
#[tokio::test]
async fn no_link_leads_a_document_out_of_the_root() {
    let root = TempDir::new().unwrap();
    let outside = TempDir::new().unwrap();
    std::os::unix::fs::symlink(outside.path(), root.path().join("link")).unwrap();
    std::os::unix::fs::symlink(outside.path().join("target"), root.path().join("PAY-7.txt")).unwrap();
    let send = async |path: &str| {
        let folder = destination(json!({"destination": path}), Some(root.path())).unwrap();
        folder.send(outgoing(Ok(())), &RecordingObserver::default()).await
    };
    assert!(
        matches!(send("folder:link/inner").await, Err(DeliveryFailure::Unavailable(why)) if why.contains("leads out"))
    );
    send("folder:").await.unwrap();
    assert_eq!(names(outside.path()), [""; 0]);
    assert_eq!(names(root.path()), ["PAY-7-2.txt", "PAY-7.txt", "link"]);
}

#[test]
fn wrong_settings_are_refused_with_their_cause() {
    let mail = |smtp: &str| json!({"destination": "mailto:a@example.com", "from": "b@example.com", "smtp": smtp});
    for (settings, cause) in [
        (
            json!({"destination": "printer.example.com"}),
            "starts with socket://, ipp://, ipps://, lpd://, folder:, mailto:, https:// or http://",
        ),
        (json!({"destination": "socket:9100"}), "names no host"),
        (json!({"destination": "socket://localhost:hunter2"}), "port"),
        (json!({"destination": "lpd://localhost"}), "names a queue"),
        (json!({"destination": "lpd://localhost/a%0Ab"}), "names a queue"),
        (json!({"destination": "folder:../out"}), "stays under"),
        (json!({"destination": "folder:/out"}), "stays under"),
        (json!({"destination": "folder:out", "file_name": "../{id}"}), "cannot name a folder"),
        (json!({"destination": "folder:out", "subject": "x"}), "`subject` does not apply"),
        (json!({"destination": "http://***@localhost/"}), "give the whole address"),
        (json!({"destination": "ipps://localhost", "fingerprint": "AB:CD"}), "64 hexadecimal"),
        (mail("smtp://ana:hunter2@localhost"), "in the clear"),
    ] {
        let why = destination(settings, Some(Path::new("root"))).err().unwrap().to_string();
        assert!(why.contains(cause) && !why.contains("hunter2"), "{why}");
    }
    assert_eq!(destination(json!({"destination": "folder:out"}), None).err(), Some(SettingsError::NoOutputRoot));
}

#[test]
fn secrets_are_masked_and_other_addresses_shown_as_given() {
    assert_eq!(masked("https://ana:hunter2@example.com/in?key=hunter2"), "https://***@example.com/in?***");
    assert_eq!(masked("smtps://token@example.com"), "smtps://***@example.com");
    for address in ["https://example.com", "socket://[::1]:9100", "folder:out/{owner}", "mailto:{EMAIL}"] {
        assert_eq!(masked(address), address);
    }
}
