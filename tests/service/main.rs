//! Tests of `greenbar serve`, from outside.

mod access;
mod database;
mod durability;
mod events;
mod harness;
mod idempotency;
mod jobs;
mod laid_out;
mod library;
mod limits;
mod open_files;
mod openapi;
mod queues;
mod routes;
mod rows;
mod starting;
mod submitting;
mod tokens;
