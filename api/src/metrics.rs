//! Metrics in Prometheus's text format.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use axum::http::{Method, StatusCode};
use greenbar_spooler::{Caller, FileFilter, NodeLoad, Paging, Status};

use crate::app::App;
use crate::problem::Reply;

pub(crate) const MEDIA_TYPE: &str = "text/plain; version=0.0.4; charset=utf-8";

/// The upper bounds of the histogram's buckets, in seconds.
const BUCKETS: [f64; 8] = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10.0, f64::INFINITY];

/// The requests that this node has answered, by method and route.
#[derive(Default)]
pub(crate) struct RequestMetrics(Mutex<BTreeMap<(String, String), RouteMetrics>>);

#[derive(Clone, Default)]
struct RouteMetrics {
    by_status: BTreeMap<u16, u64>,
    /// How many took at most each bucket's time.
    within: [u64; BUCKETS.len()],
    seconds: f64,
}

impl RequestMetrics {
    /// Counts one request. Those that match no route are counted together, so that a stranger cannot make new series.
    pub(crate) fn count(&self, route: Option<(&Method, &str)>, status: StatusCode, took: Duration) {
        let key = route.map(|(method, route)| (method.to_string(), route.to_owned())).unwrap_or_default();
        let mut by_route = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let metrics = by_route.entry(key).or_default();
        *metrics.by_status.entry(status.as_u16()).or_default() += 1;
        metrics.seconds += took.as_secs_f64();
        for (count, bound) in metrics.within.iter_mut().zip(BUCKETS) {
            *count += u64::from(took.as_secs_f64() <= bound);
        }
    }

    fn write(&self, out: &mut MetricsText) {
        let by_route = self.0.lock().unwrap_or_else(PoisonError::into_inner).clone();
        out.family("http_requests_total", "counter", "Requests that this node has answered.");
        for ((method, route), metrics) in &by_route {
            for (status, count) in &metrics.by_status {
                out.sample("", &[("method", method), ("route", route), ("status", &status.to_string())], count);
            }
        }
        out.family("http_request_duration_seconds", "histogram", "The time until a reply begins.");
        for ((method, route), metrics) in &by_route {
            let labels = [("method", method.as_str()), ("route", route)];
            for (bound, count) in BUCKETS.iter().zip(metrics.within) {
                let bound = if bound.is_finite() { bound.to_string() } else { "+Inf".to_owned() };
                out.sample("_bucket", &[labels[0], labels[1], ("le", &bound)], count);
            }
            out.sample("_sum", &labels, metrics.seconds);
            out.sample("_count", &labels, metrics.within[BUCKETS.len() - 1]);
        }
    }
}

#[derive(Default)]
struct MetricsText {
    text: String,
    family: &'static str,
}

impl MetricsText {
    fn family(&mut self, name: &'static str, kind: &str, help: &str) {
        self.family = name;
        self.text += &format!("# HELP greenbar_{name} {help}\n# TYPE greenbar_{name} {kind}\n");
    }

    /// Adds one sample. Labels need no escaping, since each value is a name or one of Greenbar's own words.
    fn sample(&mut self, suffix: &str, labels: &[(&str, &str)], value: impl Display) {
        let labels: Vec<String> = labels.iter().map(|(name, value)| format!("{name}=\"{value}\"")).collect();
        let labels = if labels.is_empty() { String::new() } else { format!("{{{}}}", labels.join(",")) };
        self.text += &format!("greenbar_{}{suffix}{labels} {value}\n", self.family);
    }
}

/// The metrics of what the caller may see.
pub(crate) async fn expose(app: &App, caller: &Caller) -> Reply<String> {
    let mut out = MetricsText::default();
    out.family("build_info", "gauge", "The version of this node.");
    out.sample("", &[("version", env!("CARGO_PKG_VERSION"))], 1);
    write_queues(app, caller, &mut out).await?;
    if let Some(activity) = app.spooler.activity(caller) {
        out.family("pages_spooled_total", "counter", "Pages that this node has spooled.");
        out.sample("", &[], activity.pages);
        out.family("events_total", "counter", "Events on this node, such as files created and printed.");
        for ((topic, action), count) in activity.events {
            out.sample("", &[("topic", topic.as_str()), ("action", action)], count);
        }
        app.requests.write(&mut out);
        write_load(app.spooler.load(), &mut out);
    }
    Ok(out.text)
}

fn write_load(load: NodeLoad, out: &mut MetricsText) {
    let NodeLoad { memory_budget, memory_granted, waiting_for_memory, working_requests, pages_read } = load;
    for (name, kind, help, value) in [
        ("memory_budget_bytes", "gauge", "The memory that this node can grant.", memory_budget),
        ("memory_granted_bytes", "gauge", "The memory that requests and writers hold.", memory_granted),
        ("waiting_for_memory", "gauge", "The requests and writers that wait for memory.", waiting_for_memory),
        ("working_requests", "gauge", "The requests that have a working thread.", working_requests),
        ("pages_read_total", "counter", "Stored pages that this node has read.", pages_read),
    ] {
        out.family(name, kind, help);
        out.sample("", &[], value);
    }
}

async fn write_queues(app: &App, caller: &Caller, out: &mut MetricsText) -> Reply<()> {
    let queues = app.spooler.queues().list(caller, &Paging::MOST).await?.items;
    out.family("queue_held", "gauge", "Whether the queue is held.");
    queues.iter().for_each(|queue| out.sample("", &[("queue", &queue.name)], u8::from(queue.held)));
    // Every queue gets a series for every status, even at zero: an alert on a series that vanished would never clear.
    let zeros: Vec<_> = queues
        .iter()
        .flat_map(|queue| Status::ALL.iter().map(|status| ((queue.name.clone(), *status), [0, 0])))
        .collect();
    let counts = app.spooler.files().counts(caller, &FileFilter::default()).await?.into_iter();
    let counts: BTreeMap<_, _> = zeros
        .into_iter()
        .chain(counts.map(|count| ((count.queue, count.status), [count.files, count.pages])))
        .collect();
    let families = [("spooled_files", "Spooled files, on all nodes."), ("spooled_pages", "The pages of those files.")];
    for (index, (name, help)) in families.into_iter().enumerate() {
        out.family(name, "gauge", help);
        for ((queue, status), values) in &counts {
            out.sample("", &[("queue", queue), ("status", status.as_str())], values[index]);
        }
    }
    Ok(())
}
