//! `--demo`: the examples on a queue, and directions to them.

use std::net::Ipv4Addr;

use greenbar_api::Server;
use greenbar_message::OptionName;
use greenbar_run::TypedOptions;
use greenbar_spooler::limits::LINK_LIFE;
use greenbar_spooler::{
    Caller, DEFAULT_LIBRARY, Draft, Error, FileFilter, FileOrder, Name, Paging, PrinterFileChoice, Result, SpooledFile,
    Spooler, Submission, Users, WorkLength,
};

use super::examples::{DemoExample, EXAMPLES};
use super::first_token::{FirstToken, VARIABLE};

/// Spools the examples, and says how to get at them.
pub(super) async fn spool(spooler: &Spooler, server: &Server, token: &FirstToken) -> Result<String> {
    let secret = token.secret().unwrap_or_default();
    let caller = spooler.tokens().authenticate(secret, Ipv4Addr::LOCALHOST.into()).await?;
    let mut table = String::new();
    let mut first = None;
    for example in EXAMPLES {
        let SpooledFile { id, name, pages, .. } = spool_one(spooler, &caller, example).await?;
        table += &format!("  {id:>4}  {name:<10}  {pages:>3} page{}\n", if pages == 1 { "" } else { "s" });
        first.get_or_insert(id.to_string());
    }
    let link = server.sign_in_url(&spooler.sessions().create_sign_in_link(&caller).await?);
    let minutes = LINK_LIFE.as_secs() / 60;
    let shown = if let FirstToken::Chosen(_) = token { &format!("${VARIABLE}") } else { secret };
    let url = server.url();
    let first = first.unwrap_or_default();
    Ok(format!(
        "\nThe examples are spooled:\n{table}\
         \nOpen the console with this link, which signs you in once, within {minutes} minutes:\n  {link}\n\
         \nOr work from another terminal; the token also signs you in to the console:\n  \
         export GREENBAR_URL={url} GREENBAR_TOKEN={shown}\n  \
         curl -H \"Authorization: Bearer $GREENBAR_TOKEN\" -o example.pdf \
         \"$GREENBAR_URL/api/v1/spooled-files/{first}/content?to=pdf\"\n\
         \nCtrl-C stops the service.\n"
    ))
}

/// Stores and spools one example. Whatever the store already has under the same names is kept.
async fn spool_one(spooler: &Spooler, caller: &Caller, example: &DemoExample) -> Result<SpooledFile> {
    let library = Name::new(DEFAULT_LIBRARY)?;
    let name = Name::new(example.name)?;
    for (file_name, content) in example.resources {
        let mut memory = spooler.work(caller, WorkLength::Short).empty_grant();
        if is_missing(spooler.resources().get(caller, &library, file_name, &mut memory).await)? {
            spooler.resources().put(caller, &library, file_name, content.to_vec(), &Users::All).await?;
        }
    }
    if is_missing(spooler.printer_files().get(caller, &library, &name).await)? {
        let draft = Draft::new(library, name, example.source.to_vec());
        spooler.printer_files().put(caller, draft, &Users::All, &spooler.work(caller, WorkLength::Short)).await?;
    }
    let filter =
        FileFilter { name: Some(example.name.to_owned()), owner: Some(caller.user.clone()), ..FileFilter::default() };
    if let Some(earlier) =
        spooler.files().list(caller, &filter, FileOrder::default(), &Paging::default()).await?.items.pop()
    {
        return Ok(earlier);
    }
    let mut options = TypedOptions::default();
    options.add(OptionName::ATTRS, example.attributes);
    options.add(OptionName::ON_OVERFLOW, example.on_overflow);
    let submission =
        Submission { printer_file: PrinterFileChoice::named(example.name), options, ..Submission::default() };
    Ok(spooler.submissions().submit(caller, submission, example.records.to_vec().into()).await?.file)
}

fn is_missing<T>(found: Result<T>) -> Result<bool> {
    match found {
        Err(Error::NotFound(_)) => Ok(true),
        other => other.map(|_| false),
    }
}
