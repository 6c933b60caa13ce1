//! `greenbar tokens`.

use clap::{Args, Subcommand};
use reqwest::Method;
use serde_json::json;

use crate::client::{ExpiryTime, ServiceArguments, TableColumn, cell, for_each};
use crate::failure::Failure;
use crate::messages;

const TOKENS: &str = "tokens";

const COLUMNS: &[TableColumn] = &[
    ("ID", "id"),
    ("USER", "user"),
    ("ROLE", "role"),
    ("CREATED", "created_at"),
    ("EXPIRES", "expires_at"),
    ("DESCRIPTION", "description"),
];

#[derive(Args, Debug)]
pub struct Arguments {
    #[command(subcommand)]
    action: Option<TokensCommand>,
    #[command(flatten)]
    service: ServiceArguments,
}

#[derive(Debug, Subcommand)]
enum TokensCommand {
    /// List tokens, without their secrets (the default)
    List,
    /// Make a token, and write its secret, which cannot be had again
    Create {
        /// The user whom it stands for
        user: String,
        /// user, operator or admin
        #[arg(long, default_value = "user")]
        role: String,
        /// What it is for
        #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
        description: String,
        /// When it stops working: after a span such as 90d, at the end of a day, or at a time
        #[arg(long, value_name = "WHEN", default_value = "never")]
        expires: ExpiryTime,
    },
    /// Revoke tokens, and end the browser sessions that began with them
    Revoke {
        #[arg(required = true, value_name = "ID")]
        ids: Vec<String>,
    },
    /// Say whom your own token stands for
    Whoami,
    /// Write a link that signs a browser in to the console as you, once
    Link,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let client = arguments.service.connect()?;
    match arguments.action.as_ref().unwrap_or(&TokensCommand::List) {
        TokensCommand::List => client.list(&[TOKENS], &(), None, COLUMNS),
        TokensCommand::Create { user, role, description, expires: ExpiryTime(time) } => {
            let new = json!({"user": user, "role": role, "description": description, "expires_at": time});
            let token = client.post(&[TOKENS]).json(&new).item()?;
            let [id, user, role, secret] = ["id", "user", "role", "token"].map(|member| cell(&token, member));
            // The secret is alone on standard output, for a script to take.
            messages::line(&format!("Token {id} stands for {user}, as {role}. Its secret is shown only now."));
            client.display.line(&token, &secret)
        }
        TokensCommand::Revoke { ids } => for_each(ids, |id| {
            client.request(Method::DELETE, &[TOKENS, id]).send()?;
            client.display.done(&format!("token {id} is revoked"))
        }),
        TokensCommand::Whoami => {
            let caller = client.get(&["me"]).item()?;
            client.display.line(&caller, &format!("{} ({})", cell(&caller, "user"), cell(&caller, "role")))
        }
        TokensCommand::Link => {
            let link = client.post(&["sign-in-links"]).item()?;
            client.display.line(&link, &cell(&link, "url"))
        }
    }
}
