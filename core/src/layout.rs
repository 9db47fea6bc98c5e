//! Any INSIKA or SICCT message as a [tree](crate::tree) of fields, by the name of its layout.
//!
//! ```
//! use tillseal_core::layout;
//! use tillseal_core::tree::Value;
//!
//! let bytes = [0xd8, 0x02, 0x12, 0x3c];
//! let fields = layout::decode("insika.objects", &bytes)?;
//! assert_eq!((&*fields[0].name, &fields[0].value), ("turnover", &Value::Integer(123)));
//! assert_eq!(layout::encode("insika.objects", &fields)?, bytes);
//! assert!(layout::names().contains(&"sicct.frame".into()));
//! # Ok::<(), tillseal_core::Error>(())
//! ```

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::insika::messages::CHOICE;
use crate::tree::Field;
use crate::{Error, insika, sicct};

enum Layout {
    Insika(insika::Layout),
    Sicct(sicct::Layout),
}

/// The name of every layout: `insika.` or `sicct.`, then that of an [`insika::Layout`] or a
/// [`sicct::Layout`].
pub fn names() -> Vec<String> {
    all().map(|(name, _)| name).collect()
}

/// The fields in `bytes`.
pub fn decode(layout: &str, bytes: &[u8]) -> Result<Vec<Field>, Error> {
    match find(layout)? {
        Layout::Insika(layout) => layout.decode(bytes),
        Layout::Sicct(layout) => layout.decode(bytes),
    }
}

/// The bytes of `fields`.
pub fn encode(layout: &str, fields: &[Field]) -> Result<Vec<u8>, Error> {
    match find(layout)? {
        Layout::Insika(layout) => layout.encode(fields),
        Layout::Sicct(layout) => layout.encode(fields),
    }
}

fn all() -> impl Iterator<Item = (String, Layout)> {
    let insika = |one: &insika::Layout| (format!("insika.{one}"), Layout::Insika(*one));
    let sicct = |one: sicct::Layout| (format!("sicct.{}", one.name()), Layout::Sicct(one));
    insika::Layout::ALL.iter().map(insika).chain(sicct::Layout::all().into_iter().map(sicct))
}

fn find(name: &str) -> Result<Layout, Error> {
    let found = all().find_map(|(known, layout)| (known == name).then_some(layout));
    found.ok_or_else(|| {
        CHOICE.issue().quote("found", name).show("choices", names().join(", ")).into()
    })
}
