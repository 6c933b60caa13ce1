//! A picture is prepared once for all documents, and one document's want of memory is no other's.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Barrier};
use std::thread;

use greenbar_page::Page;
use greenbar_render::{Error, Format, limit_picture_cache};

use crate::{ALLOCATOR, OUTPUTS, Output, granting, letterheads, showing, take_turn, write};

/// A document's bytes, and how many grants it asked for.
fn counted(output: Output, page: &Page) -> (Vec<u8>, usize) {
    let grants = Arc::new(AtomicUsize::new(0));
    let shared = Arc::clone(&grants);
    let memory = granting(move |_| Ok(Box::new(shared.fetch_add(1, Ordering::Relaxed))));
    let mut bytes = Vec::new();
    assert_eq!(write(output, page.clone(), memory, &mut bytes).unwrap(), []);
    (bytes, grants.load(Ordering::Relaxed))
}

fn grey_page() -> Page {
    showing(&[&letterheads::png(png::ColorType::Grayscale)])
}

#[test]
fn a_later_document_has_the_same_bytes_and_asks_only_for_its_canvas() {
    let _turn = take_turn();
    let page = grey_page();
    for output in OUTPUTS {
        let (first, _) = counted(output, &page);
        let (second, grants) = counted(output, &grey_page());
        assert!(first == second, "{output:?}");
        assert_eq!(grants, usize::from(output.0 == Format::Png), "{output:?}");
    }
}

#[test]
fn a_picture_is_written_without_a_copy_for_each_document() {
    let _turn = take_turn();
    let page = showing(&[&letterheads::tiff()]);
    let (bytes, _) = counted((Format::Svg, false), &page);
    ALLOCATOR.reset_peak_usage();
    let before = ALLOCATOR.current_usage();
    write((Format::Svg, false), page, granting(|_| Ok(Box::new(()))), io::sink()).unwrap();
    assert!(ALLOCATOR.peak_usage() - before < bytes.len() / 2);
}

#[test]
fn the_cache_keeps_no_more_than_its_limit() {
    let _turn = take_turn();
    limit_picture_cache(100_000);
    let page = grey_page();
    let grants = [(); 2].map(|()| counted((Format::Png, false), &page).1);
    assert_eq!(grants, [2, 2]);
}

#[test]
fn documents_that_want_a_picture_at_once_prepare_it_once() {
    const DOCUMENTS: usize = 6;
    let _turn = take_turn();
    let page = grey_page();
    // No document gets its memory until all have found the cache empty and asked.
    let all_have_asked = Arc::new(Barrier::new(DOCUMENTS));
    let asked = Arc::new(AtomicUsize::new(0));
    let one_grant = Arc::clone(&asked);
    let memory = granting(move |bytes| {
        one_grant.store(bytes as usize, Ordering::Relaxed);
        Ok(Box::new(all_have_asked.wait().is_leader()))
    });
    ALLOCATOR.reset_peak_usage();
    let before = ALLOCATOR.current_usage();
    thread::scope(|scope| {
        for _ in 0..DOCUMENTS {
            scope.spawn(|| write((Format::Pdf, false), page.clone(), Arc::clone(&memory), io::sink()).unwrap());
        }
    });
    assert!(ALLOCATOR.peak_usage() - before < 3 * asked.load(Ordering::Relaxed) / 2);
}

#[test]
fn a_document_that_waits_for_memory_holds_back_no_other() {
    let _turn = take_turn();
    let page = grey_page();
    let meeting = Arc::new(Barrier::new(2));
    let shared = Arc::clone(&meeting);
    let slow = granting(move |_| {
        shared.wait();
        Ok(Box::new(shared.wait().is_leader()))
    });
    thread::scope(|scope| {
        scope.spawn(|| write((Format::Pdf, false), page.clone(), slow, io::sink()).unwrap());
        meeting.wait();
        counted((Format::Pdf, false), &page);
        meeting.wait();
    });
}

#[test]
fn a_refused_grant_ends_the_document_with_its_error_and_is_not_remembered() {
    let _turn = take_turn();
    let page = showing(&[&letterheads::tiff()]);
    for output in OUTPUTS {
        let refusing = granting(|_| Err(io::Error::new(io::ErrorKind::ConnectionAborted, "the client has gone")));
        let mut bytes = Vec::new();
        let Err(Error::Io(error)) = write(output, page.clone(), refusing, &mut bytes) else { panic!("{output:?}") };
        assert_eq!(error.kind(), io::ErrorKind::ConnectionAborted);
        assert_eq!(error.to_string(), "the client has gone");
        assert!(bytes.is_empty());
        assert!(counted(output, &page).1 > 0);
    }
}
