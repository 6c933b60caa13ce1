//! What can go wrong outside a compilation, which has diagnostics instead.

/// Attributes that cannot be accepted.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is not CL.
    #[error("the attributes are not valid CL: {0}; write them as in PAGESIZE(66 198) CPI(15)")]
    Syntax(String),
    /// No command has a parameter of this name.
    #[error("{name} is not an attribute of a printer file{}", nearest.map(|name| format!("; did you mean {name}?")).unwrap_or_default())]
    UnknownAttribute {
        /// What was typed.
        name: String,
        /// The attribute that it most resembles.
        nearest: Option<&'static str>,
    },
    /// A parameter has a value that it cannot take.
    #[error("{name}({value}) is not valid: {reason}")]
    Value {
        /// The attribute.
        name: &'static str,
        /// What was typed.
        value: String,
        /// What is wrong with it, and what would do.
        reason: String,
    },
}
