//! The three column types that both databases share, and the Rust types kept in them.

use jiff::Timestamp;

/// A column's type: BIGINT, TEXT or BYTEA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SqlType {
    Integer,
    Text,
    Bytes,
}

/// A parameter, or the content of a column. PostgreSQL needs to know a null's type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum SqlValue {
    Null(SqlType),
    Integer(i64),
    Text(String),
    Bytes(Vec<u8>),
}

/// A type that is kept in one column.
pub(crate) trait ColumnValue: Sized {
    const SQL_TYPE: SqlType;

    fn to_value(&self) -> SqlValue;

    /// Gives `None` if the value is not one that `to_value` makes.
    fn from_value(value: SqlValue) -> Option<Self>;
}

/// A parameter of a query: a reference to a [`ColumnValue`] type, or borrowed text or bytes.
pub(crate) trait SqlParameter {
    fn into_value(self) -> SqlValue;
}

impl<T: ColumnValue> SqlParameter for &T {
    fn into_value(self) -> SqlValue {
        self.to_value()
    }
}

impl SqlParameter for &str {
    /// PostgreSQL's text cannot hold a NUL.
    fn into_value(self) -> SqlValue {
        SqlValue::Text(self.replace('\0', "\u{FFFD}"))
    }
}

impl SqlParameter for &[u8] {
    fn into_value(self) -> SqlValue {
        SqlValue::Bytes(self.to_vec())
    }
}

impl SqlParameter for SqlValue {
    fn into_value(self) -> SqlValue {
        self
    }
}

macro_rules! stored_integers {
    ($($integer:ty),+) => {$(
        impl ColumnValue for $integer {
            const SQL_TYPE: SqlType = SqlType::Integer;

            fn to_value(&self) -> SqlValue {
                SqlValue::Integer(i128::from(*self).try_into().unwrap_or(i64::MAX))
            }

            fn from_value(value: SqlValue) -> Option<Self> {
                match value {
                    SqlValue::Integer(integer) => i128::from(integer).try_into().ok(),
                    _ => None,
                }
            }
        }
    )+};
}

stored_integers!(i64, u64, u32, u16, u8);

impl ColumnValue for bool {
    const SQL_TYPE: SqlType = SqlType::Integer;

    fn to_value(&self) -> SqlValue {
        SqlValue::Integer(i64::from(*self))
    }

    fn from_value(value: SqlValue) -> Option<Self> {
        u8::from_value(value).filter(|flag| *flag <= 1).map(|flag| flag == 1)
    }
}

/// Milliseconds since 1970, which is what `{now}` gives.
impl ColumnValue for Timestamp {
    const SQL_TYPE: SqlType = SqlType::Integer;

    fn to_value(&self) -> SqlValue {
        SqlValue::Integer(self.as_millisecond())
    }

    fn from_value(value: SqlValue) -> Option<Self> {
        Self::from_millisecond(i64::from_value(value)?).ok()
    }
}

/// Milliseconds, so that a duration can be added to `{now}`.
impl ColumnValue for std::time::Duration {
    const SQL_TYPE: SqlType = SqlType::Integer;

    fn to_value(&self) -> SqlValue {
        SqlValue::Integer(self.as_millis().try_into().unwrap_or(i64::MAX).min(i64::MAX / 2))
    }

    fn from_value(value: SqlValue) -> Option<Self> {
        u64::from_value(value).map(Self::from_millis)
    }
}

impl ColumnValue for String {
    const SQL_TYPE: SqlType = SqlType::Text;

    fn to_value(&self) -> SqlValue {
        self.as_str().into_value()
    }

    fn from_value(value: SqlValue) -> Option<Self> {
        match value {
            SqlValue::Text(text) => Some(text),
            _ => None,
        }
    }
}

impl ColumnValue for Vec<u8> {
    const SQL_TYPE: SqlType = SqlType::Bytes;

    fn to_value(&self) -> SqlValue {
        SqlValue::Bytes(self.clone())
    }

    fn from_value(value: SqlValue) -> Option<Self> {
        match value {
            SqlValue::Bytes(bytes) => Some(bytes),
            _ => None,
        }
    }
}

impl<T: ColumnValue> ColumnValue for Option<T> {
    const SQL_TYPE: SqlType = T::SQL_TYPE;

    fn to_value(&self) -> SqlValue {
        self.as_ref().map_or(SqlValue::Null(T::SQL_TYPE), T::to_value)
    }

    fn from_value(value: SqlValue) -> Option<Self> {
        match value {
            SqlValue::Null(_) => Some(None),
            value => T::from_value(value).map(Some),
        }
    }
}
