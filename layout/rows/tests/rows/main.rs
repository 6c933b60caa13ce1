//! Tables in each of their forms, as the reports that they give.

mod damaged_input;
mod database;
mod dates;
mod exports;
mod limits;
mod places;
mod right_to_left;
mod sources;
mod tables;
mod workbooks;
