//! Greenbar's HTTP interface and browser console.
//!
//! A [`Server`] serves one [`Spooler`](greenbar_spooler::Spooler). Handlers only translate: the access rules, and all
//! that must hold across nodes, are the spooler's.

mod app;
mod audience;
mod body;
mod console;
mod extract;
pub mod limits;
mod metrics;
mod openapi;
mod options;
mod output;
mod problem;
mod route;
mod routes;
mod selection;
mod server;
mod session;

pub use server::{Error, Server, ServerSettings, Tls};
