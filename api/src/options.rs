//! The options of a run as query parameters. They are made from the table of options, and none is declared here.

use std::marker::PhantomData;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use greenbar_run::{OptionGroup, OptionShape, RunOption, TypedOptions};
use serde_json::{Value, json};

use crate::app::App;
use crate::extract::query_pairs;
use crate::problem::{Problem, Reply};

/// Says which options a route takes.
pub(crate) trait RouteOptions {
    const GROUPS: &[OptionGroup];
}

/// The options of `POST /spooled-files`.
pub(crate) struct OfSubmission;

impl RouteOptions for OfSubmission {
    const GROUPS: &[OptionGroup] = OptionGroup::FOR_SUBMISSION;
}

/// The options of `POST /render`.
pub(crate) struct OfRender;

impl RouteOptions for OfRender {
    const GROUPS: &[OptionGroup] = OptionGroup::FOR_ONE_DOCUMENT;
}

/// The options of the routes that make a document of a spooled file.
pub(crate) struct OfDownload;

impl RouteOptions for OfDownload {
    const GROUPS: &[OptionGroup] = OptionGroup::FOR_DOWNLOAD;
}

/// What a request's query gives for the options that `R` takes.
pub(crate) struct OptionParams<R> {
    pub typed: TypedOptions,
    route: PhantomData<fn() -> R>,
}

impl<R: RouteOptions> FromRequestParts<App> for OptionParams<R> {
    type Rejection = Problem;

    async fn from_request_parts(request: &mut Parts, _: &App) -> Reply<Self> {
        let mut typed = TypedOptions::default();
        for (name, value) in query_pairs(request)? {
            if let Some(option) = RunOption::named(&name).filter(|option| R::GROUPS.contains(&option.group)) {
                typed.add(option.option_name(), value.into_owned());
            }
        }
        Ok(Self { typed, route: PhantomData })
    }
}

/// The OpenAPI description of each option that `R` takes.
pub(crate) fn parameters<R: RouteOptions>() -> impl Iterator<Item = Value> {
    RunOption::in_groups(R::GROUPS).map(|option| {
        let schema = match option.shape {
            OptionShape::Switch => json!({"type": "boolean"}),
            OptionShape::Number { minimum, size: None } => json!({"type": "integer", "minimum": minimum}),
            OptionShape::Number { minimum, size } => json!({"type": "integer", "format": size, "minimum": minimum}),
            OptionShape::Text | OptionShape::File | OptionShape::Names | OptionShape::Attributes => {
                json!({"type": "string"})
            }
        };
        let lists = if option.shape == OptionShape::Names { " Put commas between them." } else { "" };
        let description = format!("{}.{lists}", option.help());
        json!({"name": option.name, "in": "query", "required": false, "description": description, "schema": schema})
    })
}
