//! What each output format says about itself.

use greenbar_message::OptionName;

use crate::renderer::Renderer;
use crate::{Error, RenderOptions};

/// The facts about one output format, which its module states. [`FormatInfo::of`] finds them.
///
/// Code that treats formats differently asks here, and keeps no list of its own. No field has a default, so a new
/// format must answer every question.
#[derive(Debug)]
pub struct FormatInfo {
    /// The name that users type.
    pub(crate) name: &'static str,
    /// The name that a menu shows, such as `Excel`.
    pub label: &'static str,
    /// A few words that help someone to choose it from a menu.
    pub summary: &'static str,
    /// The usual extension of a file, without its dot.
    pub(crate) extension: &'static str,
    /// Further extensions that stand for the format.
    pub(crate) other_extensions: &'static [&'static str],
    /// The value of a `Content-Type` header.
    pub(crate) media_type: &'static str,
    /// The bytes would garble a terminal.
    pub(crate) is_binary: bool,
    /// A document holds only one side of a sheet.
    pub(crate) holds_one_page: bool,
    /// The bytes are commands for a printer, which cannot mark the edge of a sheet.
    pub is_printer_language: bool,
    /// A printer can take each page as it is written, so a document can end after any of them.
    pub prints_page_by_page: bool,
    /// A browser cannot show the format, and should save it as a file.
    pub is_attachment: bool,
    /// A document can ask for several copies of itself.
    pub holds_copies: bool,
    /// The options that have an effect on the format. Setting another gives a warning.
    pub options: &'static [OptionName],
    /// Checks the options and makes a renderer.
    pub(crate) start: StartRenderer,
}

type StartRenderer = fn(&RenderOptions) -> Result<Box<dyn Renderer>, Error>;
