//! Tables in each of their forms, as the reports that they give.

mod damaged_input;
mod database;
mod limits;
mod places;
mod sources;
mod tables;
