//! A first pass over a workbook's zip file, which keeps nothing and refuses what would cost too much to read.
//!
//! The library that reads the cells sets no bounds. This pass uses the same XML parser, and so sees what it will see.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read, Seek};

use calamine::{Dimensions, Style};
use greenbar_input::Error;
use greenbar_input::limits::RECORD_BYTES;
use quick_xml::events::Event;
use zip::ZipArchive;

use super::too_large;
use super::xlsx::damaged;
use crate::limited_reader::LimitedReader;
use crate::limits::{WORKBOOK_BYTES, WORKBOOK_DEPTH, WORKBOOK_DIRECTORY_BYTES, WORKBOOK_STRINGS_BYTES};

/// The bytes that each sheet is counted as. This limits their number, since finding one takes longer the more there
/// are.
const SHEET_BYTES: u64 = 4 << 10;

/// What the first pass found in all the parts of a workbook.
#[derive(Default)]
pub(super) struct PackageSurvey {
    /// It is an ods file, and not xlsx.
    pub is_open_document: bool,
    pub has_merges: bool,
    /// Some cell may have a formula and no result.
    pub has_unfinished_formulas: bool,
    /// The bytes that will be held in memory.
    held: u64,
}

pub(super) fn inspect(file: impl Read + Seek) -> Result<PackageSurvey, Error> {
    let allowance = Cell::new(WORKBOOK_DIRECTORY_BYTES);
    let mut archive = ZipArchive::new(LimitedReader { inner: file, allowance: &allowance }).map_err(|error| {
        match allowance.get() {
            0 => too_large("the workbook's list of parts", WORKBOOK_DIRECTORY_BYTES),
            _ => damaged(error),
        }
    })?;
    allowance.set(u64::MAX);
    let stated = (0..archive.len()).map(|index| archive.by_index_raw(index).map_or(0, |part| part.size()));
    if stated.fold(0, u64::saturating_add) > WORKBOOK_BYTES {
        return Err(too_large("the workbook", WORKBOOK_BYTES));
    }
    let mut package = PackageSurvey::default();
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_ascii_lowercase();
        package.is_open_document |= name == "content.xml";
        let stated = part.size();
        let mut part = BufReader::new(part.take(stated + 1));
        if let Some(fault) = package.measure(&mut part)? {
            if name.ends_with(".xml") || name.ends_with(".rels") {
                return Err(fault);
            }
            // A part with another extension is most likely a drawing. A workbook could still name it as a sheet, so the
            // rest of it is counted as if it were held in memory.
            package.hold(io::copy(&mut part, &mut io::sink()).map_err(damaged)?)?;
        }
        if part.get_ref().limit() == 0 {
            return Err(damaged("a part of it unpacks to more than the size that it states"));
        }
    }
    Ok(package)
}

impl PackageSurvey {
    fn hold(&mut self, bytes: u64) -> Result<(), Error> {
        self.held += bytes;
        if self.held > WORKBOOK_STRINGS_BYTES {
            return Err(too_large("the workbook's table of strings, styles and merged cells", WORKBOOK_STRINGS_BYTES));
        }
        Ok(())
    }

    /// Counts what will be held of a part. Gives the reason if the rest of it cannot be judged.
    fn measure(&mut self, part: impl BufRead) -> Result<Option<Error>, Error> {
        let mut xml = quick_xml::Reader::from_reader(part.take(0));
        xml.config_mut().expand_empty_elements = true;
        let mut buffer = Vec::new();
        let mut depth = 0;
        let mut costs = ElementCosts::default();
        let mut whole: Option<GatheredElement> = None;
        let mut awaits_result = false;
        let mut is_in_value = false;
        loop {
            if whole.is_none() {
                xml.get_mut().set_limit(RECORD_BYTES as u64 + 1);
            }
            buffer.clear();
            let before = xml.buffer_position();
            match xml.read_event_into(&mut buffer) {
                _ if xml.get_ref().limit() == 0 => return Ok(Some(too_large("one cell", RECORD_BYTES as u64))),
                Ok(Event::Start(_)) if depth == WORKBOOK_DEPTH => {
                    let limit = format!("the workbook's XML is nested past the limit of {WORKBOOK_DEPTH} levels");
                    return Ok(Some(Error::limit(limit)));
                }
                Ok(Event::Start(element)) => {
                    let name = element.local_name().into_inner();
                    depth += 1;
                    let is_copied = matches!(name, "font" | "numFmt");
                    if let Some(outer) = &mut whole {
                        outer.is_copied |= is_copied;
                    } else if is_copied || matches!(name, "c" | "si") {
                        whole = Some(GatheredElement { depth, start: before, is_copied });
                    }
                    awaits_result |= name == "f";
                    is_in_value = name == "v";
                    self.has_merges |= name == "mergeCell";
                    self.hold(costs.of(name))?;
                }
                Ok(Event::Text(_)) => awaits_result &= !is_in_value,
                Ok(Event::End(element)) => {
                    is_in_value = false;
                    if element.local_name().into_inner() == "c" {
                        self.has_unfinished_formulas |= std::mem::take(&mut awaits_result);
                    }
                    if let Some(GatheredElement { start, is_copied: true, .. }) =
                        whole.take_if(|whole| whole.depth == depth)
                    {
                        costs.copied = costs.copied.max(xml.buffer_position() - start);
                    }
                    depth -= 1;
                }
                Err(quick_xml::Error::Io(error)) => return Err(damaged(error)),
                Err(quick_xml::Error::IllFormed(error)) => return Ok(Some(damaged(error))),
                // What is not XML, such as a picture, cannot be read any further by the library either.
                Ok(Event::Eof) | Err(_) => return Ok(None),
                Ok(_) => {}
            }
            if costs.is_held {
                self.hold(xml.buffer_position() - before)?;
            }
        }
    }
}

/// An open element that is gathered into one value, such as a cell, and so is bounded as a whole.
struct GatheredElement {
    depth: usize,
    /// Its place in the part.
    start: u64,
    /// It is a font or a number format.
    is_copied: bool,
}

/// What the elements of one part cost in memory. Elements are told apart by their own names, because the name of
/// the part that they are in can be anything.
#[derive(Default)]
struct ElementCosts {
    /// The part is a table that is kept, and not a stream of cells, so its own bytes count.
    is_held: bool,
    /// The styles of cells have begun.
    has_cell_styles: bool,
    /// The bytes of the longest font or number format. The style of a cell has a copy of one of each.
    copied: u64,
}

impl ElementCosts {
    /// The cost of an element that starts, beyond its own bytes.
    fn of(&mut self, name: &str) -> u64 {
        let cost = match name {
            "mergeCell" => return size_of::<Dimensions>() as u64,
            "xf" if self.has_cell_styles => size_of::<Style>() as u64 + 2 * self.copied,
            "font" | "fill" | "border" => size_of::<Style>() as u64,
            "sheet" => SHEET_BYTES,
            "si" | "cellXfs" | "numFmt" | "clrScheme" | "definedName" | "Relationship" => 0,
            _ => return 0,
        };
        self.is_held = true;
        self.has_cell_styles |= name == "cellXfs";
        cost
    }
}
