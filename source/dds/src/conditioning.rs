//! The indicators that the source puts on a field or a keyword.

use crate::reporter::SourceSpan;
use crate::values::Condition;

/// The indicators on a field or a keyword.
#[derive(Debug, Clone, Default)]
pub(crate) struct Conditioning {
    pub condition: Condition,
    /// As they appear.
    pub indicators: Vec<u8>,
    /// Where the last of them are, if there are any.
    pub span: Option<SourceSpan>,
}
