//! `greenbar files change`.

use std::num::NonZeroU64;
use std::ops::RangeInclusive;
use std::str::FromStr;

use clap::Args;
use clap::builder::BoolishValueParser;
use reqwest::Method;
use serde::Serialize;
use serde_json::{Value, json};

use super::{FILES, NOUN};
use crate::client::{Client, ExpiryTime, for_each, given};
use crate::failure::Failure;

#[derive(Args, Debug, Serialize)]
pub struct Arguments {
    #[arg(required = true, value_name = "ID")]
    #[serde(skip)]
    ids: Vec<String>,
    /// Move them to this queue
    #[arg(short, long)]
    queue: Option<String>,
    /// 1 prints first, and 9 last
    #[arg(long, value_name = "N")]
    priority: Option<u8>,
    /// Move them to the front of their queue; the last that is named prints first
    #[arg(long, conflicts_with = "priority")]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    front: bool,
    /// 1 to 255
    #[arg(long, value_name = "N")]
    copies: Option<u8>,
    /// The paper that they need
    #[arg(long, value_name = "FORM")]
    form_type: Option<String>,
    /// Whether they are kept after printing
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    save: Option<bool>,
    /// Separator pages before each copy, 0 to 9
    #[arg(long, value_name = "N")]
    file_separators: Option<u8>,
    /// A short tag to select by
    #[arg(long, value_name = "TEXT")]
    user_data: Option<String>,
    /// Free text for routing, such as a mail address
    #[arg(long, value_name = "TEXT")]
    user_defined_data: Option<String>,
    /// The pages that a writer prints, such as 3-5, or 1- for all
    #[arg(long, value_name = "RANGE", value_parser = greenbar_page::page_numbers, allow_hyphen_values = true)]
    #[serde(skip)]
    pages: Option<RangeInclusive<u64>>,
    /// Start the next copy at this page; `next` is the one after the last that was sent, and `first` undoes it
    #[arg(long, value_name = "PAGE")]
    #[serde(skip)]
    restart_page: Option<Restart>,
    /// When they are deleted: after a span such as 30d, at the end of a day, at a time, or `never`
    #[arg(long, value_name = "WHEN")]
    #[serde(skip)]
    expires: Option<ExpiryTime>,
}

/// Where a file's next copy starts: IBM's RESTART.
#[derive(Clone, Copy, Debug)]
pub enum Restart {
    First,
    Next,
    Page(NonZeroU64),
}

impl FromStr for Restart {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.trim_start_matches('*').to_lowercase().as_str() {
            "first" | "strpage" => Ok(Self::First),
            "next" => Ok(Self::Next),
            number => number.parse().map(Self::Page).map_err(|_| "give a page's number, first or next"),
        }
    }
}

impl Restart {
    /// Gives a file this place to start from.
    pub fn set(self, client: &Client, id: &str) -> Result<(), Failure> {
        let change = json!({"restart_page": self.page(client, id)?});
        client.request(Method::PATCH, &[FILES, id]).json(&change).send().map(drop)
    }

    fn page(self, client: &Client, id: &str) -> Result<Option<u64>, Failure> {
        Ok(match self {
            Self::First => None,
            Self::Page(page) => Some(page.get()),
            Self::Next => {
                let sent = client.get(&[FILES, id]).item()?["pages_sent"].as_u64();
                sent.filter(|&sent| sent > 0).map(|sent| sent + 1)
            }
        })
    }
}

pub fn run(client: &Client, arguments: &Arguments) -> Result<(), Failure> {
    let mut change = given(arguments);
    if let Some(pages) = &arguments.pages {
        change.insert("first_page".to_owned(), json!(pages.start()));
        change.insert("last_page".to_owned(), json!(Some(pages.end()).filter(|&&last| last != u64::MAX)));
    }
    change.extend(arguments.expires.map(|ExpiryTime(time)| ("expires_at".to_owned(), json!(time))));
    if change.is_empty() && arguments.restart_page.is_none() {
        return Err(Failure::Usage("say what to change; --help lists the options".to_owned()));
    }
    for_each(&arguments.ids, |id| {
        if let Some(restart) = arguments.restart_page {
            change.insert("restart_page".to_owned(), Value::from(restart.page(client, id)?));
        }
        let file = client.request(Method::PATCH, &[FILES, id]).json(&change).item()?;
        client.display.line(&file, &format!("{NOUN} {id} is changed"))
    })
}
