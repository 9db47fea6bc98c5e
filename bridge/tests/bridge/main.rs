//! What every binding relies on.

mod audit;
mod callbacks;
mod catalogue;
mod languages;
mod stored;
