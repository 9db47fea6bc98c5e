//! The files that the user has named, with all that lies in the folders among them.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use tillseal_core::client::{Delivery, Role};
use tillseal_core::verify::is_picture;
use zeroize::Zeroizing;

use super::ClientError;
use crate::Error;

pub(super) enum Content {
    File(PathBuf),
    Bytes(Zeroizing<Vec<u8>>),
    /// A file or folder that the system does not let us read.
    Refused(Error),
    /// A link to the folder at this path.
    FolderLink(PathBuf),
    /// A pipe, a socket or a device.
    Special,
}

pub(super) struct Entry {
    /// As it was typed, or as the walk came to it.
    pub shown: PathBuf,
    pub content: Content,
    pub role: Role,
    /// How deep the path lies that gave it its role. The more exact of two paths decides.
    depth: usize,
}

/// What is handed in. Add the delivery first, then customers' receipts, keys and books: a file that is
/// named again keeps its first name, and takes on the new role.
#[derive(Default)]
pub struct Files {
    pub(super) entries: Vec<Entry>,
    /// By their real folder and their own name, so that each spelling of a path finds them.
    places: HashMap<PathBuf, usize>,
    /// The real paths of the folders that were walked.
    folders: Vec<PathBuf>,
    /// What was added as delivered, as it was typed.
    deliveries: Vec<PathBuf>,
    /// What each path was added as.
    pub(super) roles: Vec<Role>,
}

impl Files {
    /// Adds a file, or everything in a folder. Links to files are followed, and links to folders are not.
    /// Fails if the path cannot be opened, or is a pipe or a device, which could be read only once.
    pub fn add(&mut self, path: &Path, role: Role) -> Result<(), ClientError> {
        let refused = |error| ClientError::about(path)(Error::Read(error));
        let (about, real) = (fs::metadata(path).map_err(refused)?, fs::canonicalize(path));
        // The files in a delivered folder keep their role, so it owes no printed receipts.
        let is_delivered = |it: &PathBuf| fs::canonicalize(it).ok().as_ref() == real.as_ref().ok();
        if !(role == Role::Printed && about.is_dir() && self.deliveries.iter().any(is_delivered)) {
            self.roles.push(role);
        }
        self.deliveries.extend((role == Role::Delivered).then(|| path.into()));
        if about.is_file() {
            fs::File::open(path).map_err(refused)?;
            let place = place_of(path).map_err(refused)?;
            let (content, depth) = (Content::File(place.clone()), usize::MAX);
            return self.enter(place, Entry { shown: path.into(), content, role, depth });
        }
        if !about.is_dir() || role == Role::Books {
            let reason = if about.is_dir() {
                "it is a folder"
            } else {
                "it is a pipe or a device; save it as a file first"
            };
            return Err(refused(io::Error::new(io::ErrorKind::InvalidInput, reason)));
        }
        let real = real.map_err(refused)?;
        fs::read_dir(&real).map_err(refused)?;
        self.folders.push(real.clone());
        self.walk(path, real, if role == Role::Keys { Role::AmongKeys } else { role })
    }

    /// Adds keys, customers' receipts or books that lie in memory.
    pub fn add_bytes(&mut self, name: &str, bytes: Vec<u8>, role: Role) {
        self.roles.push(role);
        let content = Content::Bytes(bytes.into());
        self.entries.push(Entry { shown: name.into(), content, role, depth: 0 });
    }

    fn walk(&mut self, shown: &Path, real: PathBuf, role: Role) -> Result<(), ClientError> {
        let depth = real.components().count();
        let mut waiting = vec![(shown.to_path_buf(), real)];
        while let Some((shown, place)) = waiting.pop() {
            let content = match fs::symlink_metadata(&place) {
                Ok(about) if about.is_dir() => match names_in(&place) {
                    Ok(names) => {
                        waiting
                            .extend(names.iter().rev().map(|it| (shown.join(it), place.join(it))));
                        continue;
                    }
                    Err(error) => Content::Refused(Error::Read(error)),
                },
                _ => content_of(&place),
            };
            self.enter(place, Entry { shown, content, role, depth })?;
        }
        Ok(())
    }

    fn enter(&mut self, place: PathBuf, new: Entry) -> Result<(), ClientError> {
        let index = *self.places.entry(place).or_insert(self.entries.len());
        let Some(old) = self.entries.get_mut(index) else {
            self.entries.push(new);
            return Ok(Delivery::check_count(self.entries.len())?);
        };
        let is_same_folder = new.depth == old.depth && new.depth != usize::MAX;
        (old.role, old.depth) = match (old.role, new.role) {
            (_, Role::Delivered) => (old.role, old.depth),
            (Role::Delivered | Role::Vouched, Role::Keys | Role::AmongKeys) => {
                (Role::Vouched, old.depth)
            }
            // The delivery's own folder, again. The receipts in it are looked for anyway, and a
            // register's log must not pass for customers' receipts.
            (Role::Delivered, Role::Printed) if is_same_folder && !may_be_scan(&old.content) => {
                (old.role, old.depth)
            }
            _ if new.depth < old.depth => (old.role, old.depth),
            (Role::Printed, Role::Keys | Role::AmongKeys) => (Role::Vouched, new.depth),
            (_, role) => (role, new.depth),
        };
        Ok(())
    }

    /// Leaves out a file that this audit is about to replace, if it lay in one of the folders.
    pub(super) fn leave_out(&mut self, path: &Path) {
        let Some(index) = place_of(path).ok().and_then(|place| self.places.remove(&place)) else {
            return;
        };
        self.entries.remove(index);
        self.places.values_mut().filter(|later| **later > index).for_each(|later| *later -= 1);
    }

    /// Whether what lies in a folder is handed in anyway, or the folder lies above all that is.
    pub(super) fn covers(&self, folder: &Path) -> bool {
        self.folders.iter().any(|walked| folder.starts_with(walked) || walked.starts_with(folder))
    }

    /// What reports call a file. If the delivery is one folder, the names in it begin below it.
    pub(super) fn name(&self, entry: &Entry) -> String {
        let within = match &self.deliveries[..] {
            [folder] => entry.shown.strip_prefix(folder).ok().filter(|it| it.file_name().is_some()),
            _ => None,
        };
        let path: PathBuf = within
            .unwrap_or(&entry.shown)
            .components()
            .filter(|it| *it != Component::CurDir)
            .collect();
        path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
    }

    /// The name of the one folder or archive that was delivered.
    pub(super) fn delivery_name(&self) -> String {
        let [path] = &self.deliveries[..] else { return String::new() };
        let real = fs::canonicalize(path).unwrap_or_default();
        let name = if real.is_dir() { real.file_name() } else { real.file_stem() };
        name.unwrap_or_default().to_string_lossy().into()
    }
}

/// Whether it is a picture or a PDF, which is no log, and which is searched harder as printed.
fn may_be_scan(content: &Content) -> bool {
    let (Content::File(path), mut head) = (content, Vec::new()) else { return false };
    let read = fs::File::open(path).and_then(|file| file.take(16).read_to_end(&mut head));
    read.is_ok() && (is_picture(&head) || head.starts_with(b"%PDF"))
}

fn place_of(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    match path.parent().zip(path.file_name()) {
        Some((folder, name)) => Ok(fs::canonicalize(folder)?.join(name)),
        None => fs::canonicalize(path),
    }
}

/// In an order that is the same on every system.
fn names_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let names = fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name().into()));
    let mut names: Vec<PathBuf> = names.collect::<io::Result<_>>()?;
    names.sort();
    Ok(names)
}

/// For anything but a real folder.
fn content_of(place: &Path) -> Content {
    match fs::metadata(place) {
        Ok(about) if about.is_file() => Content::File(place.into()),
        Ok(about) if about.is_dir() => {
            Content::FolderLink(fs::canonicalize(place).unwrap_or_default())
        }
        Ok(_) => Content::Special,
        #[cfg(unix)]
        Err(error) if error.raw_os_error() == Some(libc::ELOOP) => Content::Special,
        Err(error) => Content::Refused(Error::Read(error)),
    }
}
