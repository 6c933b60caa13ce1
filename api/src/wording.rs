//! Saying `record_length` where a message says `--record-length`.
//!
//! The inner crates word their messages for the command line, and a file's warnings are stored so. They are reworded
//! on their way out, for every client but the `greenbar` command, whose users do type the options.

use std::collections::HashSet;
use std::sync::LazyLock;

use axum::body::{Body, to_bytes};
use axum::extract::Request;
use axum::http::header::{self, Entry};
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::Response;
use serde_json::Value;

use crate::output::WARNING;
use crate::problem::{self, Problem, Reply};
use crate::routes;

/// How the command's `User-Agent` begins.
const COMMAND: &[u8] = b"greenbar/";

/// The members of JSON that hold messages, besides a problem's `detail`.
const MESSAGES: [&str; 4] = ["warnings", "message", "hint", "refusal"];

static PARAMETERS: LazyLock<HashSet<String>> =
    LazyLock::new(|| routes::all().iter().flat_map(|route| route.operation.query_parameters()).collect());

/// Rewords the messages in a reply's headers and JSON. A document's own content is left as it is.
pub(crate) async fn reword(request: Request, next: Next) -> Reply {
    let agent = request.headers().get(header::USER_AGENT);
    if agent.is_some_and(|agent| agent.as_bytes().starts_with(COMMAND)) {
        return Ok(next.run(request).await);
    }
    let (mut head, body) = next.run(request).await.into_parts();
    reword_headers(&mut head.headers);
    let is = |media_type: &str| head.headers.get(header::CONTENT_TYPE).is_some_and(|found| found == media_type);
    let is_problem = is(problem::MEDIA_TYPE);
    if !(is_problem || is("application/json")) || head.headers.contains_key(header::CONTENT_DISPOSITION) {
        return Ok(Response::from_parts(head, body));
    }
    let unread = |error: axum::Error| Problem::new(StatusCode::INTERNAL_SERVER_ERROR, error.to_string());
    let mut bytes = to_bytes(body, usize::MAX).await.map_err(unread)?;
    if str::from_utf8(&bytes).is_ok_and(|text| text.contains("--"))
        && let Ok(mut json) = serde_json::from_slice::<Value>(&bytes)
    {
        reword_json(&mut json, false);
        if is_problem {
            reword_json(&mut json["detail"], true);
        }
        head.headers.remove(header::CONTENT_LENGTH);
        bytes = json.to_string().into();
    }
    Ok(Response::from_parts(head, Body::from(bytes)))
}

fn reword_headers(headers: &mut HeaderMap) {
    let Entry::Occupied(mut warnings) = headers.entry(WARNING) else { return };
    for warning in warnings.iter_mut() {
        if let Some(reworded) = warning.to_str().ok().and_then(|text| HeaderValue::try_from(reworded(text)).ok()) {
            *warning = reworded;
        }
    }
}

fn reword_json(json: &mut Value, is_message: bool) {
    match json {
        Value::String(text) if is_message => *text = reworded(text),
        Value::Array(items) => items.iter_mut().for_each(|item| reword_json(item, is_message)),
        Value::Object(members) => {
            members.iter_mut().for_each(|(name, member)| reword_json(member, MESSAGES.contains(&name.as_str())));
        }
        _ => {}
    }
}

/// What is between quotation marks is a sender's own text, and an option that is no parameter is another program's.
fn reworded(message: &str) -> String {
    let mut is_quoted = false;
    let reword = |word: &str| {
        let parameter = word.strip_prefix("--").filter(|_| !is_quoted).and_then(|rest| {
            let (option, end) = rest.split_at(rest.trim_end_matches([',', ':', ';', '.', ')']).len());
            PARAMETERS.get(&option.replace('-', "_")).map(|parameter| format!("`{parameter}`{end}"))
        });
        is_quoted ^= (word.matches('"').count() - word.matches("\\\"").count()) % 2 == 1;
        parameter.unwrap_or_else(|| word.to_owned())
    };
    message.split(' ').map(reword).collect::<Vec<_>>().join(" ").replace("with --lib ", "with `libraries` ")
}

#[cfg(test)]
mod tests {
    use super::reworded;

    #[test]
    fn only_options_that_are_parameters_are_reworded() {
        assert_eq!(reworded("give it with --view, not --layout"), "give it with `view`, not `layout`");
        assert_eq!(reworded("name them with --lib instead"), "name them with `libraries` instead");
        assert_eq!(reworded(r#""a \" --keep b": use --truncate"#), r#""a \" --keep b": use `truncate`"#);
        for message in ["as curl --data-binary does", "started with --output-root", "a -- b"] {
            assert_eq!(reworded(message), message);
        }
    }
}
