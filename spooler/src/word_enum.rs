//! Enums whose values are single words, spelled the same in JSON, in URLs and in the database.

/// Defines such an enum. Parsing ignores letter case and IBM's leading asterisk, so `*FIFO` is `fifo`.
macro_rules! word_enum {
    ($(#[$meta:meta])* $visibility:vis enum $name:ident { $($(#[$doc:meta])* $variant:ident = $word:tt,)+ }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, utoipa::ToSchema)]
        $(#[$meta])*
        $visibility enum $name {
            $($(#[$doc])* #[serde(rename = $word)] $variant,)+
        }

        impl $name {
            /// Every value.
            $visibility const ALL: &[Self] = &[$(Self::$variant),+];

            /// The value's word.
            $visibility fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)+
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(self.as_str())
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::Error;

            fn from_str(text: &str) -> $crate::Result<Self> {
                $crate::word_enum::find_word(text, &[$($word),+]).map(|index| Self::ALL[index])
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
                <String as serde::Deserialize>::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }

        impl $crate::sql_value::ColumnValue for $name {
            const SQL_TYPE: $crate::sql_value::SqlType = $crate::sql_value::SqlType::Text;

            fn to_value(&self) -> $crate::sql_value::SqlValue {
                $crate::sql_value::SqlValue::Text(self.as_str().to_owned())
            }

            fn from_value(value: $crate::sql_value::SqlValue) -> Option<Self> {
                <String as $crate::sql_value::ColumnValue>::from_value(value)?.parse().ok()
            }
        }
    };
}

pub(crate) use word_enum;

/// Finds `text` among `words`, or says what the choices are.
pub(crate) fn find_word(text: &str, words: &[&str]) -> crate::Result<usize> {
    let bare = text.strip_prefix('*').unwrap_or(text);
    let found = words.iter().position(|word| word.eq_ignore_ascii_case(bare));
    found.ok_or_else(|| crate::Error::Refused(format!("{text:?} is not one of {}", words.join(", "))))
}

/// Reads the word by which a stored value names one of an enum's variants.
pub(crate) fn stored_word<T: std::str::FromStr<Err = crate::Error>>(word: &str) -> crate::Result<T> {
    word.parse().map_err(|error: crate::Error| crate::Error::Damaged(error.to_string()))
}
