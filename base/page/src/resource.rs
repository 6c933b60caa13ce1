//! Files that pages use: images, forms and fonts.

use std::fmt;

use sha2::{Digest as _, Sha256};

/// An index into one page's resources.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ResourceId(pub u32);

/// The SHA-256 of a resource's bytes: its identity across pages, documents and the store. It displays as hex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Digest(pub [u8; 32]);

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

/// What a resource's bytes hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResourceKind {
    /// A PNG image.
    Png,
    /// A JPEG image.
    Jpeg,
    /// A TIFF image.
    Tiff,
    /// A PDF, whose first page is a form.
    Pdf,
    /// A TrueType or OpenType font.
    Font,
}

impl ResourceKind {
    /// Tells the kind from a file's first bytes, whatever its name says.
    pub fn of(bytes: &[u8]) -> Option<ResourceKind> {
        match bytes {
            [0x89, b'P', b'N', b'G', ..] => Some(ResourceKind::Png),
            [0xFF, 0xD8, 0xFF, ..] => Some(ResourceKind::Jpeg),
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Some(ResourceKind::Tiff),
            [0, 1, 0, 0, ..] => Some(ResourceKind::Font),
            _ if [b"OTTO", b"true", b"ttcf"].iter().any(|tag| bytes.starts_with(*tag)) => Some(ResourceKind::Font),
            // PDF readers accept the header anywhere in the first kibibyte.
            _ => bytes.windows(5).take(1024).any(|window| window == b"%PDF-").then_some(ResourceKind::Pdf),
        }
    }
}

/// An image, form or font file. Pages share one copy.
pub struct Resource {
    name: String,
    kind: ResourceKind,
    digest: Digest,
    bytes: Vec<u8>,
}

impl Resource {
    /// Wraps a file, or gives `None` if it is of no kind that a page can use.
    pub fn new(name: impl Into<String>, bytes: Vec<u8>) -> Option<Resource> {
        let kind = ResourceKind::of(&bytes)?;
        Some(Resource { name: name.into(), kind, digest: Digest(Sha256::digest(&bytes).into()), bytes })
    }

    /// The file's name, for messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the file holds.
    pub fn kind(&self) -> ResourceKind {
        self.kind
    }

    /// The file's identity.
    pub fn digest(&self) -> Digest {
        self.digest
    }

    /// The file's content.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}

impl PartialEq for Resource {
    fn eq(&self, other: &Resource) -> bool {
        self.digest == other.digest
    }
}

impl fmt::Debug for Resource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Resource({}, {:?}, {} bytes)", self.name, self.kind, self.bytes.len())
    }
}
