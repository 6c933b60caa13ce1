//! The names of record formats and fields.

/// A name as the compiler keeps it. Only `a` to `z` are folded: an `à` is how an `@` reads in a French code page.
pub fn fold_name(name: &str) -> String {
    name.to_ascii_uppercase()
}
