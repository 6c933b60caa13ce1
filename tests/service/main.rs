//! Tests of `greenbar serve`, from outside.

mod access;
mod attributes;
mod client;
mod console;
mod crashes;
mod damage;
mod database;
mod durability;
mod events;
mod example_clients;
mod fairness;
mod harness;
mod idempotency;
mod jobs;
mod laid_out;
mod library;
mod limits;
mod lpd;
mod memory;
mod messages;
mod old_stores;
mod open_files;
mod openapi;
mod peers;
mod pictures;
mod proxy;
mod queues;
mod routes;
mod rows;
mod same_options;
#[path = "../common/snapshot.rs"]
mod snapshot;
mod starting;
mod submitting;
mod tokens;
mod writers;
