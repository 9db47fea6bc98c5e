//! Asks the system who may use a file or a folder.

use std::path::Path;

#[cfg(unix)]
#[track_caller]
pub(crate) fn assert_private(path: &Path) {
    use std::os::unix::fs::MetadataExt;
    let expected = if path.is_dir() { 0o700 } else { 0o600 };
    assert_eq!(path.metadata().unwrap().mode() & 0o777, expected, "{}", path.display());
}

/// It also makes sure that an ordinary file would not pass.
#[cfg(windows)]
#[track_caller]
pub(crate) fn assert_private(path: &Path) {
    // Wine makes the list up from a Unix mode, and always adds the system's own account.
    let others = |path: &Path| {
        let list = access_list(path);
        let entries = list.split('(').skip(1).filter_map(|entry| entry.rsplit(';').next());
        entries.filter(|whom| !["OW)", "S-1-3-4)", "SY)"].contains(whom)).count() - 1
    };
    assert_eq!(others(path), 0, "{}: {}", path.display(), access_list(path));
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("ordinary"), "").unwrap();
    assert!(others(&folder.path().join("ordinary")) > 0);
}

/// In the Security Descriptor Definition Language.
#[cfg(windows)]
#[allow(unsafe_code, reason = "the standard library does not read access lists")]
fn access_list(path: &Path) -> String {
    use std::os::windows::ffi::OsStrExt;
    use std::ptr::null_mut;

    use windows_sys::Win32::Security::Authorization::ConvertSecurityDescriptorToStringSecurityDescriptorW as to_text;
    use windows_sys::Win32::Security::{DACL_SECURITY_INFORMATION as LIST, GetFileSecurityW};

    let name: Vec<u16> = path.as_os_str().encode_wide().chain([0]).collect();
    let (mut descriptor, mut text, mut length) = ([0u64; 512], null_mut(), 0);
    let (room, descriptor) = (size_of_val(&descriptor) as u32, descriptor.as_mut_ptr().cast());
    // SAFETY: the name ends with a zero, the descriptor has `room` bytes, and the text `length` letters.
    unsafe {
        assert_ne!(GetFileSecurityW(name.as_ptr(), LIST, descriptor, room, &mut length), 0);
        assert_ne!(to_text(descriptor, 1, LIST, &mut text, &mut length), 0);
        let letters = std::slice::from_raw_parts(text, length as usize);
        String::from_utf16_lossy(letters).trim_end_matches('\0').into()
    }
}
