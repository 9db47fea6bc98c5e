//! The file systems of Linux and Android.

use std::fs::File;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use super::{Birth, FileSystem, Locking};

/// ext2 to ext4, XFS, Btrfs, F2FS, tmpfs, ZFS, UBIFS and bcachefs.
const NATIVE: [u32; 8] = [
    0xef53,
    0x5846_5342,
    0x9123_683e,
    0xf2f5_2010,
    0x0102_1994,
    0x2fc1_2fc1,
    0x2405_1905,
    0xca45_1a4e,
];
const OVERLAY: u32 = 0x794c_7630;
/// FAT and exFAT.
const FAT: [u32; 2] = [0x4d44, 0x2011_bab0];

impl FileSystem {
    #[allow(clippy::unnecessary_cast, reason = "the type differs between processors")]
    pub(in crate::journal) fn of(file: &File, _: &Path) -> Self {
        match rustix::fs::fstatfs(file).map(|about| about.f_type as u32) {
            Ok(kind) if NATIVE.contains(&kind) => {
                Self { keeps_numbers: true, birth: Birth::Exact, ..Self::UNKNOWN }
            }
            Ok(OVERLAY) => Self { birth: Birth::Exact, ..Self::UNKNOWN },
            Ok(kind) if FAT.contains(&kind) => Self::FAT,
            _ => Self { locking: mounted(file).unwrap_or(Locking::Everyone), ..Self::UNKNOWN },
        }
    }
}

/// Android's shared storage is local, though it comes through FUSE.
fn mounted(file: &File) -> Option<Locking> {
    let device = file.metadata().ok()?.dev();
    let device = format!("{}:{}", rustix::fs::major(device), rustix::fs::minor(device));
    let table = std::fs::read("/proc/self/mountinfo").ok()?;
    locking(&String::from_utf8_lossy(&table), &device).filter(|_| !cfg!(target_os = "android"))
}

/// `table` has the form that proc_pid_mountinfo(5) describes.
fn locking(table: &str, device: &str) -> Option<Locking> {
    let line = table.lines().find(|line| line.split(' ').nth(2) == Some(device))?;
    let mut fields = line.split_once(" - ")?.1.split(' ');
    let (kind, options) = (fields.next()?, fields.nth(1)?);
    let has = |wanted: &[&str]| options.split(',').any(|option| wanted.contains(&option));
    Some(match kind {
        "nfs" | "nfs4" if has(&["nolock", "local_lock=all", "local_lock=posix"]) => {
            Locking::ThisMachine
        }
        "cifs" | "smb3" if has(&["nobrl"]) => Locking::ThisMachine,
        "9p" | "virtiofs" | "vboxsf" | "prl_fs" | "fakeowner" | "fuse.grpcfuse"
        | "fuse.prl_fsd" | "fuse.vmhgfs-fuse" => Locking::ThisGuest,
        // These lie on a local disk, or pass locks on to their server.
        "fuse.fuse-overlayfs"
        | "fuse.gocryptfs"
        | "fuse.encfs"
        | "fuse.mergerfs"
        | "fuse.shfs"
        | "fuse.glusterfs"
        | "fuse.ceph-fuse" => Locking::Everyone,
        _ if kind == "fuse" || kind.starts_with("fuse.") => Locking::ThisMachine,
        _ => Locking::Everyone,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_network_folder_whose_locks_stay_on_this_machine_is_told_by_its_mount() {
        for (mount, expected) in [
            ("nfs4 nas:/till rw,vers=4.2,hard,local_lock=none", Locking::Everyone),
            ("nfs nas:/till rw,vers=3,hard,nolock,local_lock=all", Locking::ThisMachine),
            ("nfs nas:/till rw,vers=3,local_lock=posix", Locking::ThisMachine),
            ("cifs //nas/nobrl rw,vers=3.1.1,cache=strict", Locking::Everyone),
            ("cifs //nas/till rw,vers=3.1.1,nobrl", Locking::ThisMachine),
            ("fuse.sshfs anna@nas:till rw,user_id=1000", Locking::ThisMachine),
            ("fuse https://nas/dav rw,user_id=1000", Locking::ThisMachine),
            ("fuseblk /dev/sdb1 rw,user_id=0,blksize=4096", Locking::Everyone),
            ("virtiofs share rw", Locking::ThisGuest),
        ] {
            let table = format!(
                "22 1 0:5 / /a rw - fuse.sshfs x rw\n36 22 0:53 / /my\\040till rw shared:1 - {mount}\n"
            );
            assert_eq!(locking(&table, "0:53"), Some(expected), "{mount}");
            assert_eq!(locking(&table, "0:54"), None);
        }
    }
}
