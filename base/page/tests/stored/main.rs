//! Stored pages keep the bytes that a released Greenbar wrote.

mod specimen;

use greenbar_page::{Chunk, ChunkWriter, Digest, MarkV1, SetupV1, StoredError};

/// The chunk that Greenbar 0.1.0 wrote for [`specimen::pages`].
const VERSION_1: &[u8] = include_bytes!("version-1.gbpg");

/// [`specimen::setups`] and [`specimen::marks`], as Greenbar 0.1.0 wrote them into an open file's state.
const VERSION_1_SETUPS_AND_MARKS: &[u8] = include_bytes!("version-1.setups-and-marks");

/// The magic bytes and the version.
const HEADER_BYTES: usize = 6;

#[test]
fn a_chunk_of_version_1_is_read_whole() {
    let resources = specimen::resources();
    let find = |digest: &Digest| resources.iter().find(|resource| resource.digest() == *digest).cloned();
    let chunk = Chunk::open(VERSION_1).unwrap();
    assert_eq!(chunk.resources(), resources.each_ref().map(|resource| resource.digest()));
    let pages: Vec<_> = (0..chunk.page_count()).map(|index| chunk.page(index, &find).unwrap()).collect();
    assert_eq!(pages, specimen::pages());
}

#[test]
fn pages_are_written_as_version_1_wrote_them() {
    let mut writer = ChunkWriter::default();
    specimen::pages().iter().for_each(|page| writer.push(page).unwrap());
    let written = writer.seal().unwrap().unwrap().bytes;
    assert_eq!(written[..HEADER_BYTES], VERSION_1[..HEADER_BYTES]);
    // Another release of zstd may pack the same content in another way.
    let content = |chunk: &[u8]| zstd::decode_all(&chunk[HEADER_BYTES..]).unwrap();
    assert_eq!(content(&written), content(VERSION_1));
}

#[test]
fn setups_and_marks_keep_their_layout_in_other_formats() {
    let setups: Vec<_> = specimen::setups().into_iter().map(SetupV1).collect();
    let marks: Vec<_> = specimen::marks().into_iter().map(MarkV1).collect();
    let both = (setups, marks);
    assert_eq!(postcard::to_stdvec(&both).unwrap(), VERSION_1_SETUPS_AND_MARKS);
    assert_eq!(postcard::from_bytes(VERSION_1_SETUPS_AND_MARKS), Ok(both));
}

#[test]
fn a_version_that_never_was_is_not_taken_for_a_newer_one() {
    let open_as =
        |version: u16| Chunk::open(&[b"GBPG", &version.to_le_bytes()[..], &VERSION_1[HEADER_BYTES..]].concat());
    assert!(matches!(open_as(0), Err(StoredError::UnknownVersion(0))));
    assert!(matches!(open_as(u16::MAX), Err(StoredError::NewerVersion(u16::MAX))));
    assert!(open_as(1).is_ok());
}
