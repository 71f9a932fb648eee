//! `absdb view` and `:view`. Both are there without the `viewer` feature too, to say how to get it.

#[cfg(not(feature = "viewer"))]
mod absent;
#[cfg(feature = "viewer")]
mod present;

use clap::{Args, ValueEnum};

#[cfg(not(feature = "viewer"))]
pub use self::absent::{main, open};
#[cfg(feature = "viewer")]
pub use self::present::{main, open};
use crate::cli::Files;

#[derive(Args)]
#[group(id = "view")]
pub struct Arguments {
    #[command(flatten)]
    program: Files,
    /// Write the picture to this .png, .svg or .dot file instead, which needs no display
    #[arg(short, long, value_name = "FILE")]
    output: Option<String>,
    /// Which picture
    #[arg(long, value_enum, default_value_t = Tab::Trees)]
    tab: Tab,
    /// The function to show or to centre on [default: for the trees, one with a heap worth seeing]
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
    /// Bring forward the heap just before this line
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    line: Option<u32>,
    /// The most nodes to draw, up to 1000 [default: 40 for calls, 80 for the others]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1000))]
    nodes: Option<u16>,
    /// [default: the desktop's for a window, light for a file]
    #[arg(long, value_enum)]
    theme: Option<Theme>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Tab {
    /// The alias forest of one function
    Trees,
    /// The call graph
    Calls,
    /// The state graph, folded by function
    States,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Theme {
    Light,
    Dark,
}
