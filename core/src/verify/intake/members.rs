//! Enters the members of a zip file into the inventory.

use super::archive::{self, Directory};
use super::file::{Location, damaged};
use super::file_kind::FileKind;
use super::inventory::{Entry, Inventory, Purpose};
use super::limits;
use super::office::{self, is_plain};
use crate::Error;
use crate::verify::messages as says;

/// The members by which an office document, which is a zip file too, names its kind.
const OFFICE_MEMBERS: [&str; 2] = ["[Content_Types].xml", "mimetype"];
/// The most members that a message names.
const NAMED_MEMBERS: usize = 20;

impl<'a> Inventory<'a> {
    pub(super) fn open_zip(&mut self, entry: usize, zip: Location<'a>) -> Result<(), Error> {
        let is_series = matches!(self.purpose, Purpose::Series);
        let most = if is_series { limits::ZIP_ENTRIES } else { limits::FILES };
        let mut members = match archive::directory(&zip, most)? {
            Directory::Read(members) => members,
            Directory::Lost(reason) => {
                self.salvage(entry, &zip)?;
                return Err(damaged(&reason));
            }
        };
        let names: Vec<&str> = members.iter().map(|(name, _)| name.as_str()).collect();
        let named = says::plain(&names[..names.len().min(NAMED_MEMBERS)].join(", "));
        let none = says::ARCHIVE.issue().and(says::NO_RECEIPTS);
        if names.is_empty() {
            return Err(none.into());
        }
        self.entries[entry].refusal = Some(none.and(says::HOLDS).show("names", named).into());
        let is_office = names.iter().any(|name| OFFICE_MEMBERS.contains(name));
        let kind = match self.purpose {
            Purpose::Series => (is_office && is_plain(&mut members)).then_some(FileKind::Document),
            Purpose::Listing(_) if is_office => office::document(&mut members),
            _ => None,
        };
        if let Some(kind) = kind {
            zip.file.meter.check()?;
            self.keep(entry, kind, zip);
            return Ok(());
        }
        self.entries[entry].note = Some(says::IS_ARCHIVE);
        for (place, (name, location)) in members.into_iter().enumerate() {
            let route = [&self.entries[entry].route[..], &[place]].concat();
            if let Purpose::Selection(wanted) = &self.purpose
                && !wanted.iter().any(|wanted| wanted.starts_with(&route))
            {
                continue;
            }
            let member = self.enter_member(entry, &name, place)?;
            self.examine(member, location, false)?;
        }
        Ok(())
    }

    /// A zip file that was cut short has lost its directory, but its first file can still be read.
    fn salvage(&mut self, entry: usize, zip: &Location<'a>) -> Result<(), Error> {
        let Ok((name, data)) = archive::first_file(zip.file.clone()) else { return Ok(()) };
        let (copy, damage) = zip.read_unpacked(data, |content| {
            Ok((self.copy(content, &zip.file.meter)?, content.damage.take()))
        })?;
        let (member, parts) = (self.enter_member(entry, &name, 0)?, self.parts.len());
        self.examine(member, copy, false)?;
        self.parts[parts..].iter_mut().for_each(|part| part.damage.clone_from(&damage));
        Ok(())
    }

    fn enter_member(&mut self, archive: usize, name: &str, place: usize) -> Result<usize, Error> {
        let Entry { path, file, route, .. } = &self.entries[archive];
        let route = [&route[..], &[place]].concat();
        let path = if path.is_empty() { name.into() } else { format!("{path}/{name}") };
        let member = self.enter(&path, *file)?;
        (self.entries[member].is_member, self.entries[member].route) = (true, route);
        Ok(member)
    }
}
