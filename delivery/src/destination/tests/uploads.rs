//! Answers that come before the document has been read, and printers that refuse a format.

use super::*;

/// A document that is more than a connection holds.
fn large(media_type: &'static str) -> OutgoingDocument {
    OutgoingDocument { media_type, ..outgoing_of([&vec![b'x'; 8 << 20], DOCUMENT].concat(), Ok(())) }
}

fn head(status: u16, body: &[u8]) -> Vec<u8> {
    format!("HTTP/1.1 {status} X\r\nContent-Length: {}\r\n\r\n", body.len()).into()
}

fn ipp_reply(code: u16, attributes: &[u8]) -> Vec<u8> {
    [&[1, 1], &code.to_be_bytes()[..], &[0, 0, 0, 1], attributes, &[3]].concat()
}

/// Reads the head of a request, and gives it in lower case.
async fn read_head(stream: &mut TcpStream) -> String {
    let mut head = String::new();
    while !head.ends_with("\r\n\r\n") {
        head.push(stream.read_u8().await.unwrap().into());
    }
    head.to_lowercase()
}

async fn read_body(stream: &mut TcpStream, head: &str) -> Vec<u8> {
    let length = head.lines().find_map(|line| line.strip_prefix("content-length: ")).unwrap();
    let mut body = vec![0; length.parse().unwrap()];
    stream.read_exact(&mut body).await.unwrap();
    body
}

/// What a server does once it has answered.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Afterwards {
    Closes,
    Stalls,
    Reads,
}

/// The outcome with a server that answers as soon as it has the head of the request.
async fn answered_early(scheme: &str, status: u16, body: &[u8], afterwards: Afterwards) -> Result<(), DeliveryFailure> {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = format!("{scheme}://{}/q", listener.local_addr().unwrap());
    let destination = destination(json!({"destination": address}), None).unwrap();
    let server = async {
        let (mut stream, _) = listener.accept().await.unwrap();
        let request = read_head(&mut stream).await;
        stream.write_all(&head(status, body)).await.unwrap();
        if afterwards != Afterwards::Closes {
            // The body of the reply comes on its own, after the client has seen the head.
            tokio::time::sleep(std::time::Duration::from_millis(50)).await;
        }
        stream.write_all(body).await.unwrap();
        if afterwards == Afterwards::Reads {
            assert!(read_body(&mut stream, &request).await.ends_with(DOCUMENT));
        }
        Some(stream).filter(|_| afterwards != Afterwards::Closes)
    };
    let observer = RecordingObserver::default();
    tokio::join!(destination.send(large("application/pdf"), &observer), server).0
}

#[tokio::test]
async fn a_refusal_that_comes_early_counts_as_it_would_at_the_end() {
    for afterwards in [Afterwards::Closes, Afterwards::Stalls] {
        let busy = answered_early("ipp", 200, &ipp_reply(0x0507, b""), afterwards).await;
        assert!(matches!(&busy, Err(DeliveryFailure::Unavailable(why)) if why.contains("0x0507")), "{busy:?}");
        let too_large = answered_early("ipp", 200, &ipp_reply(0x0408, b""), afterwards).await;
        assert!(matches!(too_large, Err(DeliveryFailure::BadDocument(_))), "{too_large:?}");
        for scheme in ["ipp", "http"] {
            let busy = answered_early(scheme, 503, b"", afterwards).await;
            assert!(matches!(&busy, Err(DeliveryFailure::Unavailable(why)) if why.contains("503")), "{busy:?}");
            let too_large = answered_early(scheme, 413, b"", afterwards).await;
            assert!(matches!(too_large, Err(DeliveryFailure::BadDocument(_))), "{too_large:?}");
        }
    }
}

#[tokio::test]
async fn a_vague_answer_leaves_no_doubt_about_a_document_that_was_not_all_sent() {
    for status in [302, 504] {
        let outcome = answered_early("http", status, b"", Afterwards::Stalls).await;
        assert!(matches!(outcome, Err(DeliveryFailure::Unavailable(_))), "{outcome:?}");
    }
    for (status, body) in [(504, &b""[..]), (200, b"<html>")] {
        let outcome = answered_early("ipp", status, body, Afterwards::Stalls).await;
        assert!(matches!(outcome, Err(DeliveryFailure::Interrupted(_))), "{outcome:?}");
    }
}

#[tokio::test]
async fn an_acceptance_that_comes_early_counts_only_once_all_is_sent() {
    for (scheme, body) in [("http", Vec::new()), ("http", b"thanks".to_vec()), ("ipp", ipp_reply(0, b""))] {
        assert_eq!(answered_early(scheme, 200, &body, Afterwards::Reads).await, Ok(()));
        let cut = answered_early(scheme, 200, &body, Afterwards::Closes).await;
        assert!(matches!(cut, Err(DeliveryFailure::Unknown(_))), "{cut:?}");
    }
}

#[tokio::test]
async fn a_request_has_its_host_and_the_user_of_its_url_and_may_be_empty() {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let host = listener.local_addr().unwrap();
    let destination = destination(json!({"destination": format!("http://ana:s%40cret@{host}/in?k=1")}), None).unwrap();
    let server = async {
        let (mut stream, _) = listener.accept().await.unwrap();
        let request = read_head(&mut stream).await;
        stream.write_all(&head(200, b"")).await.unwrap();
        request
    };
    let observer = RecordingObserver::default();
    let (outcome, request) = tokio::join!(destination.send(outgoing_of(Vec::new(), Ok(())), &observer), server);
    assert_eq!(outcome, Ok(()));
    let signed_in = "authorization: Basic YW5hOnNAY3JldA==".to_lowercase();
    for line in ["post /in?k=1 http/1.1", &format!("host: {host}"), &signed_in, "content-length: 0"] {
        assert!(request.lines().any(|sent| sent == line), "{request}");
    }
}

/// Sends two documents to a printer that lists these formats. Gives the last outcome, and the format of each job.
async fn offered(media_type: &'static str, listed: &[&str]) -> (Result<(), DeliveryFailure>, Vec<String>) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let printer =
        destination(json!({"destination": format!("ipp://{}", listener.local_addr().unwrap())}), None).unwrap();
    let mut attributes = vec![4];
    for (index, format) in listed.iter().enumerate() {
        let name = if index == 0 { "document-format-supported" } else { "" };
        attributes.extend(
            [&[0x49, 0, name.len() as u8], name.as_bytes(), &[0, format.len() as u8], format.as_bytes()].concat(),
        );
    }
    let mut formats = Vec::new();
    let serving = async {
        loop {
            let (mut stream, _) = listener.accept().await.unwrap();
            let request = read_head(&mut stream).await;
            let body = read_body(&mut stream, &request).await;
            let reply = match after(&body, b"\0\x0Fdocument-format\0") {
                Some([length, rest @ ..]) => {
                    assert!(rest.ends_with(DOCUMENT));
                    let format = str::from_utf8(&rest[..usize::from(*length)]).unwrap();
                    formats.push(format.to_owned());
                    ipp_reply(if listed.contains(&format) { 0 } else { 0x040A }, b"")
                }
                _ => ipp_reply(0, &attributes),
            };
            stream.write_all(&[head(200, &reply), reply].concat()).await.unwrap();
        }
    };
    let observer = RecordingObserver::default();
    let send = async || printer.send(OutgoingDocument { media_type, ..outgoing(Ok(())) }, &observer).await;
    let outcome = tokio::select! {
        outcome = async { send().await.and(send().await) } => outcome,
        () = serving => unreachable!(),
    };
    (outcome, formats)
}

fn after<'a>(bytes: &'a [u8], mark: &[u8]) -> Option<&'a [u8]> {
    (0..bytes.len()).find_map(|start| bytes[start..].strip_prefix(mark))
}

#[tokio::test]
async fn a_format_that_the_printer_does_not_list_goes_unnamed_unless_it_would_print_as_garbage() {
    let [pcl, pdf, unnamed] = ["application/vnd.hp-pcl", "application/pdf", "application/octet-stream"];
    let taken = |formats: &[&str]| (Ok(()), formats.iter().map(ToString::to_string).collect::<Vec<_>>());
    assert_eq!(offered(pcl, &[pcl, unnamed]).await, taken(&[pcl, pcl]));
    assert_eq!(offered(pcl, &[pdf, unnamed]).await, taken(&[pcl, unnamed, unnamed]));
    assert_eq!(offered("text/plain; charset=utf-8", &[unnamed]).await, taken(&["text/plain", unnamed, unnamed]));
    assert_eq!(offered(pdf, &[unnamed]).await, taken(&[pdf, unnamed, unnamed]));

    let (outcome, formats) = offered(pdf, &[pcl, unnamed]).await;
    assert!(matches!(outcome, Err(DeliveryFailure::Unavailable(why)) if why.contains("`to`")) && formats == [pdf, pdf]);
    assert!(offered(pcl, &[pdf]).await.0.is_err());
}
