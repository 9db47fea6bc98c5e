//! `tillseal-guide N` runs a program of the Rust guide. They are counted from 0.

type Outcome = Result<(), Box<dyn std::error::Error>>;

include!(concat!(env!("OUT_DIR"), "/programs.rs"));

fn main() -> Outcome {
    let index: usize = std::env::args().nth(1).ok_or("which program?")?.parse()?;
    PROGRAMS.get(index).ok_or("no such program")?()
}
