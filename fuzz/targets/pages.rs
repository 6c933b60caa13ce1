//! Stored pages. The input is the content of a chunk, and is packed here so that its checksum holds.

#![no_main]

use greenbar_fuzz::{format_for, render};
use greenbar_page::{Chunk, FORMAT_VERSION, Page};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    _ = Chunk::open(data);
    let frame = zstd::bulk::compress(data, 1).expect("any bytes can be packed");
    let Ok(chunk) = Chunk::open(&[b"GBPG".as_slice(), &FORMAT_VERSION.to_le_bytes(), &frame].concat()) else { return };
    let pages: Vec<Page> =
        (0..chunk.page_count().min(2)).filter_map(|index| chunk.page(index, &|_| None).ok()).collect();
    render(&pages, &[format_for(data)]);
});
