//! Users' files on their way in: read whole, or fed to an audit, with the QR codes of their pictures.

mod feed;
#[cfg(feature = "pdf")]
pub(crate) mod pdf;
#[cfg(feature = "pictures")]
mod picture;
mod readers;
mod whole;

pub use self::feed::{add_file, add_printed_file, feed, feed_from};
pub(crate) use self::readers::Reopened;
pub use self::readers::pictures;
pub use self::whole::{
    read, read_codes, read_codes_from, read_from, read_secret, read_text, read_unpacked,
};
