//! How a stored type is declared, and converted to and from its working type.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The room that is reserved for a list before its items are read. Damaged bytes can claim any length.
const MOST_ITEMS_RESERVED: usize = 16_384;

/// The stored form of a working type. It borrows text and lists from the working value, so writing copies nothing.
pub(super) trait StoredForm<'a> {
    type Working: Clone + 'a;

    fn from_working(working: &'a Self::Working) -> Self;

    fn into_working(self) -> Self::Working;
}

/// Declares a stored struct or enum, and its conversions.
///
/// The conversions match fields and variants by name and leave none out. So the order in the working type does not
/// matter, and any other change to it fails to compile.
macro_rules! stored {
    (struct $stored:ident $(<$lifetime:lifetime>)? for $working:ident { $($field:ident: $form:ty),+ $(,)? }) => {
        #[derive(serde::Serialize, serde::Deserialize)]
        pub(super) struct $stored $(<$lifetime>)? {
            $($field: $form,)+
        }

        impl<'a> StoredForm<'a> for $stored $(<$lifetime>)? {
            type Working = $working;

            #[inline]
            fn from_working(working: &'a $working) -> Self {
                let $working { $($field),+ } = working;
                $stored { $($field: StoredForm::from_working($field)),+ }
            }

            #[inline]
            fn into_working(self) -> $working {
                $working { $($field: self.$field.into_working()),+ }
            }
        }
    };
    (struct $stored:ident for $working:ident($form:ty)) => {
        #[derive(serde::Serialize, serde::Deserialize)]
        pub(super) struct $stored($form);

        impl<'a> StoredForm<'a> for $stored {
            type Working = $working;

            #[inline]
            fn from_working($working(inner): &'a $working) -> Self {
                $stored(*inner)
            }

            #[inline]
            fn into_working(self) -> $working {
                $working(self.0)
            }
        }
    };
    (enum $stored:ident $(<$lifetime:lifetime>)? for $working:ident {
        $($variant:ident $(($value:ident: $value_form:ty))? $({ $($field:ident: $form:ty),+ })?),+ $(,)?
    }) => {
        #[derive(serde::Serialize, serde::Deserialize)]
        pub(super) enum $stored $(<$lifetime>)? {
            $($variant $(($value_form))? $({ $($field: $form),+ })?,)+
        }

        impl<'a> StoredForm<'a> for $stored $(<$lifetime>)? {
            type Working = $working;

            #[inline]
            fn from_working(working: &'a $working) -> Self {
                match working {
                    $($working::$variant $(($value))? $({ $($field),+ })? => $stored::$variant
                        $((StoredForm::from_working($value)))?
                        $({ $($field: StoredForm::from_working($field)),+ })?,)+
                }
            }

            #[inline]
            fn into_working(self) -> $working {
                match self {
                    $($stored::$variant $(($value))? $({ $($field),+ })? => $working::$variant
                        $(($value.into_working()))?
                        $({ $($field: $field.into_working()),+ })?,)+
                }
            }
        }
    };
}

pub(super) use stored;

/// Makes each of these types its own stored form.
macro_rules! stored_as_they_are {
    ($($plain:ty),+) => {$(
        impl<'a> StoredForm<'a> for $plain {
            type Working = $plain;

            #[inline]
            fn from_working(working: &'a $plain) -> Self {
                *working
            }

            #[inline]
            fn into_working(self) -> $plain {
                self
            }
        }
    )+};
}

stored_as_they_are!(bool, u8, u16, u32, u64);

impl<'a> StoredForm<'a> for Cow<'a, str> {
    type Working = String;

    fn from_working(working: &'a String) -> Self {
        Cow::Borrowed(working)
    }

    fn into_working(self) -> String {
        self.into_owned()
    }
}

impl<'a, S: StoredForm<'a>> StoredForm<'a> for Option<S> {
    type Working = Option<S::Working>;

    fn from_working(working: &'a Option<S::Working>) -> Self {
        working.as_ref().map(S::from_working)
    }

    fn into_working(self) -> Option<S::Working> {
        self.map(S::into_working)
    }
}

/// A list whose items are stored as `S`.
///
/// It holds the working items, and converts each as it is written or read, so no second list is made.
pub(super) enum StoredList<'a, S: StoredForm<'a>> {
    ToWrite(&'a [S::Working]),
    Read(Vec<S::Working>),
}

impl<'a, S: StoredForm<'a>> StoredForm<'a> for StoredList<'a, S> {
    type Working = Vec<S::Working>;

    fn from_working(working: &'a Vec<S::Working>) -> Self {
        StoredList::ToWrite(working)
    }

    fn into_working(self) -> Vec<S::Working> {
        match self {
            StoredList::ToWrite(items) => items.to_vec(),
            StoredList::Read(items) => items,
        }
    }
}

impl<'a, S: StoredForm<'a> + Serialize> Serialize for StoredList<'a, S> {
    fn serialize<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        match self {
            StoredList::ToWrite(items) => serializer.collect_seq(items.iter().map(S::from_working)),
            StoredList::Read(_) => Err(serde::ser::Error::custom("only a working value can be written")),
        }
    }
}

impl<'a, 'de, S: StoredForm<'a> + Deserialize<'de>> Deserialize<'de> for StoredList<'a, S> {
    fn deserialize<R: Deserializer<'de>>(deserializer: R) -> Result<Self, R::Error> {
        deserializer.deserialize_seq(ListReader(PhantomData))
    }
}

struct ListReader<'a, S: StoredForm<'a>>(PhantomData<StoredList<'a, S>>);

impl<'a, 'de, S: StoredForm<'a> + Deserialize<'de>> Visitor<'de> for ListReader<'a, S> {
    type Value = StoredList<'a, S>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut stored: A) -> Result<Self::Value, A::Error> {
        let mut items = Vec::with_capacity(stored.size_hint().unwrap_or(0).min(MOST_ITEMS_RESERVED));
        while let Some(item) = stored.next_element::<S>()? {
            items.push(item.into_working());
        }
        Ok(StoredList::Read(items))
    }
}
