//! `greenbar jobs`.

use clap::{Args, Subcommand};
use serde::Serialize;
use serde_json::json;

use crate::client::{ServiceArguments, TableColumn, cell};
use crate::failure::Failure;

const JOBS: &str = "jobs";

const COLUMNS: &[TableColumn] = &[
    ("ID", "id"),
    ("JOB", "name"),
    ("USER", "owner"),
    ("STATUS", "status"),
    ("HELD", "held"),
    ("FILES", "files"),
    ("BEGAN", "created_at"),
    ("ENDED", "ended_at"),
];

#[derive(Args, Debug)]
pub struct Arguments {
    #[command(subcommand)]
    action: Option<JobsCommand>,
    #[command(flatten)]
    service: ServiceArguments,
}

#[derive(Debug, Subcommand)]
enum JobsCommand {
    /// List jobs, oldest first (the default)
    List(JobFilterArguments),
    /// Show a job. Here and below, JOB is an id or a name
    Show { job: String },
    /// Begin a job, as `submit --job` also does
    Start { name: String },
    /// Hold a job's files, and those that it gets later
    Hold { job: String },
    /// Release a job's files, but for those that are held by themselves
    Release { job: String },
    /// End a job: close its open files, and let those with SCHEDULE(*JOBEND) print
    End { job: String },
}

#[derive(Args, Debug, Serialize)]
struct JobFilterArguments {
    /// Only the jobs of this name
    #[arg(long)]
    name: Option<String>,
    /// Only this user's
    #[arg(long, value_name = "USER")]
    owner: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let client = arguments.service.connect()?;
    let request = match &arguments.action {
        None => return client.list(&[JOBS], &(), None, COLUMNS),
        Some(JobsCommand::List(filter)) => return client.list(&[JOBS], filter, None, COLUMNS),
        Some(JobsCommand::Show { job }) => return client.display.details(&client.get(&[JOBS, job]).item()?),
        Some(JobsCommand::Start { name }) => client.post(&[JOBS]).json(&json!({"name": name})),
        Some(JobsCommand::Hold { job }) => client.post(&[JOBS, job, "hold"]),
        Some(JobsCommand::Release { job }) => client.post(&[JOBS, job, "release"]),
        Some(JobsCommand::End { job }) => client.post(&[JOBS, job, "end"]),
    };
    let job = request.item()?;
    let [id, name, status] = ["id", "name", "status"].map(|member| cell(&job, member));
    let held = if job["held"] == true && status != "held" { ", and held" } else { "" };
    client.display.line(&job, &format!("job {id}: {name}, {status}{held}"))
}
