//! The three column types that both databases share, and the Rust types kept in them.

use jiff::Timestamp;

/// A column's type: BIGINT, TEXT or BYTEA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Integer,
    Text,
    Bytes,
}

/// A parameter, or the content of a column. PostgreSQL needs to know a null's type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Null(Kind),
    Integer(i64),
    Text(String),
    Bytes(Vec<u8>),
}

/// A type that is kept in one column.
pub(crate) trait ColumnValue: Sized {
    const KIND: Kind;

    fn to_value(&self) -> Value;

    /// Gives `None` if the value is not one that `to_value` makes.
    fn from_value(value: Value) -> Option<Self>;
}

/// A parameter of a query: a reference to a [`ColumnValue`] type, or borrowed text or bytes.
pub(crate) trait Parameter {
    fn into_value(self) -> Value;
}

impl<T: ColumnValue> Parameter for &T {
    fn into_value(self) -> Value {
        self.to_value()
    }
}

impl Parameter for &str {
    /// PostgreSQL's text cannot hold a NUL.
    fn into_value(self) -> Value {
        Value::Text(self.replace('\0', "\u{FFFD}"))
    }
}

impl Parameter for &[u8] {
    fn into_value(self) -> Value {
        Value::Bytes(self.to_vec())
    }
}

impl Parameter for Value {
    fn into_value(self) -> Value {
        self
    }
}

macro_rules! stored_integers {
    ($($integer:ty),+) => {$(
        impl ColumnValue for $integer {
            const KIND: Kind = Kind::Integer;

            fn to_value(&self) -> Value {
                Value::Integer(i128::from(*self).try_into().unwrap_or(i64::MAX))
            }

            fn from_value(value: Value) -> Option<Self> {
                match value {
                    Value::Integer(integer) => i128::from(integer).try_into().ok(),
                    _ => None,
                }
            }
        }
    )+};
}

stored_integers!(i64, u64, u32, u16, u8);

impl ColumnValue for bool {
    const KIND: Kind = Kind::Integer;

    fn to_value(&self) -> Value {
        Value::Integer(i64::from(*self))
    }

    fn from_value(value: Value) -> Option<Self> {
        i64::from_value(value).map(|integer| integer != 0)
    }
}

/// Milliseconds since 1970, which is what `{now}` gives.
impl ColumnValue for Timestamp {
    const KIND: Kind = Kind::Integer;

    fn to_value(&self) -> Value {
        Value::Integer(self.as_millisecond())
    }

    fn from_value(value: Value) -> Option<Self> {
        Self::from_millisecond(i64::from_value(value)?).ok()
    }
}

/// Milliseconds, so that a duration can be added to `{now}`.
impl ColumnValue for std::time::Duration {
    const KIND: Kind = Kind::Integer;

    fn to_value(&self) -> Value {
        Value::Integer(self.as_millis().try_into().unwrap_or(i64::MAX).min(i64::MAX / 2))
    }

    fn from_value(value: Value) -> Option<Self> {
        u64::from_value(value).map(Self::from_millis)
    }
}

impl ColumnValue for String {
    const KIND: Kind = Kind::Text;

    fn to_value(&self) -> Value {
        self.as_str().into_value()
    }

    fn from_value(value: Value) -> Option<Self> {
        match value {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }
}

impl ColumnValue for Vec<u8> {
    const KIND: Kind = Kind::Bytes;

    fn to_value(&self) -> Value {
        Value::Bytes(self.clone())
    }

    fn from_value(value: Value) -> Option<Self> {
        match value {
            Value::Bytes(bytes) => Some(bytes),
            _ => None,
        }
    }
}

impl<T: ColumnValue> ColumnValue for Option<T> {
    const KIND: Kind = T::KIND;

    fn to_value(&self) -> Value {
        self.as_ref().map_or(Value::Null(T::KIND), T::to_value)
    }

    fn from_value(value: Value) -> Option<Self> {
        match value {
            Value::Null(_) => Some(None),
            value => T::from_value(value).map(Some),
        }
    }
}
