//! The digital half of an LCD as portable, synthesizable rust-hdl blocks.
//!
//! Describe a panel with a [`Config`], make a block from it, then [`step`] it or export it with
//! [`verilog`]. This crate opens no files and uses no vendor cells.

#![warn(missing_docs)]

// Lets `#[derive(Module)]` name this crate from inside it.
extern crate self as tcon_hdl;

pub mod bus;
pub mod catalog;
pub mod cdc;
mod config;
mod controller;
pub mod driver;
pub mod frc;
mod front_end;
pub mod i2c;
pub mod input;
pub mod link;
pub mod module;
pub mod output;
pub mod pipeline;
pub mod polarity;
pub mod prelude;
pub mod registers;
pub mod self_test;
pub mod settings;
pub mod signal;
pub mod step;
pub mod timing;
pub mod verilog;
pub mod video;

pub use config::Config;
pub use controller::Controller;
