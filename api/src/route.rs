//! A route with its description. The router and the OpenAPI document are both made from these, so they agree.

use std::sync::Arc;

use axum::Router;
use axum::body::Body;
use axum::extract::{FromRequest, Request, State};
use axum::handler::Handler;
use axum::http::Method;
use axum::http::request::Parts;
use axum::middleware::{Next, from_fn_with_state};
use axum::routing::{self, MethodRouter};
use greenbar_spooler::Caller;
use serde::Deserialize;
use serde_json::{Value, json};
use utoipa::openapi::path::ParameterIn;
use utoipa::{IntoParams, ToSchema};

use crate::app::{App, AskedBy};
use crate::extract::JsonBody;
use crate::openapi::Operation;
use crate::options::{self, RouteOptions};
use crate::problem::{Problem, Reply};
use crate::session;

/// Where the routes are, but for those that [`Route::at_root`] takes out.
pub(crate) const PREFIX: &str = "/api/v1";

/// Who gets as far as the handler. The spooler then applies the rules of the thing that is asked for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Access {
    Anyone,
    SignedIn,
    Administrator,
}

/// One method on one path.
pub(crate) struct Route {
    handler: MethodRouter<App>,
    pub operation: Operation,
}

macro_rules! constructors {
    ($($name:ident $method:ident),+) => {$(
        /// `id` names the operation in generated clients, and never changes.
        pub(crate) fn $name<H: Handler<T, App>, T: 'static>(path: &str, id: &'static str, handler: H) -> Self {
            Self { handler: routing::$name(handler), operation: Operation::new(Method::$method, format!("{PREFIX}{path}"), id) }
        }
    )+};
}

impl Route {
    constructors!(get GET, put PUT, post POST, patch PATCH, delete DELETE);

    pub(crate) fn at_root(mut self) -> Self {
        self.operation.path.drain(..PREFIX.len());
        self
    }

    pub(crate) fn summary(mut self, summary: &'static str) -> Self {
        self.operation.summary = summary;
        self
    }

    pub(crate) fn access(mut self, access: Access) -> Self {
        self.operation.access = access;
        self
    }

    /// Takes these query parameters. Any that a route does not take is refused.
    pub(crate) fn query<P: IntoParams>(mut self) -> Self {
        self.operation.parameters.extend(P::into_params(|| Some(ParameterIn::Query)).iter().map(|found| json!(found)));
        self
    }

    /// Takes the options of a run that `R` names, as query parameters.
    pub(crate) fn options<R: RouteOptions>(mut self) -> Self {
        self.operation.parameters.extend(options::parameters::<R>());
        self
    }

    pub(crate) fn header(mut self, name: &str, description: &str) -> Self {
        let parameter = json!({"name": name, "in": "header", "description": description, "schema": {"type": "string"}});
        self.operation.parameters.push(parameter);
        self
    }

    /// Takes a JSON body.
    pub(crate) fn json<B: ToSchema>(mut self) -> Self {
        let schema = self.operation.refer_to::<B>();
        self.operation.body = Some(json!({"content": {"application/json": {"schema": schema}}}));
        self
    }

    /// Takes a body of any media type.
    pub(crate) fn bytes(mut self, description: &str) -> Self {
        let content = json!({"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}});
        self.operation.body = Some(json!({"description": description, "content": content}));
        self
    }

    /// Answers with JSON.
    pub(crate) fn reply<T: ToSchema>(mut self, status: u16, description: &str) -> Self {
        let schema = self.operation.refer_to::<T>();
        self.answer(status, description, json!({"application/json": {"schema": schema}}))
    }

    /// Answers with a page of a list, and takes `limit` and `after`.
    pub(crate) fn list<T: ToSchema>(mut self) -> Self {
        let next =
            json!({"type": ["string", "null"], "description": "The `after` of the next page; null on the last."});
        let properties = json!({"items": {"type": "array", "items": self.operation.refer_to::<T>()}, "next": next});
        let schema = json!({"type": "object", "required": ["items", "next"], "properties": properties});
        let content = json!({"application/json": {"schema": schema}});
        self.query::<greenbar_spooler::Paging>().answer(200, "A page of the list", content)
    }

    /// Answers with one of these media types.
    pub(crate) fn document(self, description: &str, media_types: &[&str]) -> Self {
        let bare = |media_type: &&str| (media_type.split(';').next().unwrap_or_default().to_owned(), json!({}));
        self.answer(200, description, Value::Object(media_types.iter().map(bare).collect()))
    }

    /// Answers with 204.
    pub(crate) fn no_content(mut self) -> Self {
        self.operation.responses.insert("204".to_owned(), json!({"description": "Done"}));
        self
    }

    fn answer(mut self, status: u16, description: &str, content: Value) -> Self {
        self.operation.responses.insert(status.to_string(), json!({"description": description, "content": content}));
        self
    }

    pub(crate) fn mount(self, router: Router<App>, app: &App) -> Router<App> {
        let parameters = self.operation.query_parameters();
        let Operation { method, path, access, body, .. } = self.operation;
        if access == Access::Anyone {
            return router.route(&path, self.handler);
        }
        let refuses_body = body.is_none() && method != Method::GET;
        let gate = Arc::new(Gate { app: app.clone(), access, parameters, refuses_body });
        router.route(&path, self.handler.route_layer(from_fn_with_state(gate, admit)))
    }
}

/// What is checked before a route's handler runs. The caller is checked before any of the body is read.
struct Gate {
    app: App,
    access: Access,
    parameters: Vec<String>,
    /// Whether the route changes something and takes no body.
    refuses_body: bool,
}

/// The body of a route that takes none.
#[derive(Deserialize)]
struct NoMembers {}

impl Gate {
    /// Checks a request, and gives the body for the handler. An action that takes no body accepts only an empty one or
    /// `{}`, so that nothing that a client sends is silently ignored.
    async fn pass(&self, caller: &Caller, head: &Parts, body: Body) -> Reply<Body> {
        self.check(caller, head.uri.query().unwrap_or_default())?;
        if !self.refuses_body {
            return Ok(body);
        }
        JsonBody::<NoMembers>::from_request(Request::from_parts(head.clone(), body), &self.app).await?;
        Ok(Body::empty())
    }

    fn check(&self, caller: &Caller, query: &str) -> Reply<()> {
        if self.access == Access::Administrator {
            caller.require_admin("do this")?;
        }
        let mut names = form_urlencoded::parse(query.as_bytes()).map(|(name, _)| name);
        let Some(unknown) = names.find(|name| !self.parameters.iter().any(|known| known == name)) else {
            return Ok(());
        };
        let known = if self.parameters.is_empty() { "none".to_owned() } else { self.parameters.join(", ") };
        Err(Problem::refused(format!("{unknown:?} is not a parameter of this route, which takes {known}")))
    }
}

/// Lets a request through with its [`Caller`] among its extensions.
async fn admit(State(gate): State<Arc<Gate>>, request: Request, next: Next) -> Reply {
    let (mut head, body) = request.into_parts();
    let caller = session::caller(&gate.app, &head).await?;
    let asked_by = AskedBy(caller.user.clone());
    head.extensions.insert(caller.clone());
    let mut response = match gate.pass(&caller, &head, body).await {
        Ok(body) => next.run(Request::from_parts(head, body)).await,
        Err(problem) => axum::response::IntoResponse::into_response(problem),
    };
    response.extensions_mut().insert(asked_by);
    Ok(response)
}
