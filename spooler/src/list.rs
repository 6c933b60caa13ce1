//! Lists that come a page at a time.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::limits::{DEFAULT_LIST_ITEMS, LIST_ITEMS};
use crate::{Error, Result};

/// One page of a list.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct List<T> {
    /// The items.
    pub items: Vec<T>,
    /// What to give as `after` for the next page; null on the last.
    #[schema(required)]
    pub next: Option<String>,
}

/// Which page of a list is wanted.
#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Paging {
    /// The most items to give: 100 by default, and never more than 1,000.
    #[param(minimum = 1)]
    pub limit: Option<u32>,
    /// The `next` of the page before.
    pub after: Option<String>,
}

impl Paging {
    /// The first page, with as many items as a page can have.
    pub const MOST: Self = Self { limit: Some(LIST_ITEMS), after: None };

    pub(crate) fn limit(&self) -> u32 {
        self.limit.unwrap_or(DEFAULT_LIST_ITEMS).clamp(1, LIST_ITEMS)
    }

    /// How many items to read: one more than is wanted shows whether another page follows.
    pub(crate) fn rows(&self) -> u32 {
        self.limit() + 1
    }

    /// The sort key of the last item that the caller has.
    pub(crate) fn key<K: DeserializeOwned>(&self) -> Result<Option<K>> {
        let Some(cursor) = self.after.as_deref().filter(|cursor| !cursor.is_empty()) else { return Ok(None) };
        let key = URL_SAFE_NO_PAD.decode(cursor).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
        key.map(Some).ok_or_else(invalid_cursor)
    }

    /// Makes the page from up to [`Paging::rows`] items that follow the cursor.
    pub(crate) fn page<T, K: Serialize>(&self, mut items: Vec<T>, key: impl Fn(&T) -> K) -> List<T> {
        let more = items.len() > self.limit() as usize;
        items.truncate(self.limit() as usize);
        let next = items.last().filter(|_| more).and_then(|last| serde_json::to_vec(&key(last)).ok());
        List { items, next: next.map(|key| URL_SAFE_NO_PAD.encode(key)) }
    }

    /// Makes the page from a whole list, for things that are few.
    pub(crate) fn select<T, K>(&self, mut all: Vec<T>, key: impl Fn(&T) -> K) -> Result<List<T>>
    where
        K: Serialize + DeserializeOwned + Ord,
    {
        if let Some(after) = self.key::<K>()? {
            all.retain(|item| key(item) > after);
        }
        all.sort_by_cached_key(&key);
        Ok(self.page(all, key))
    }
}

pub(crate) fn invalid_cursor() -> Error {
    Error::Refused("after is not a cursor that this list gave".to_owned())
}
