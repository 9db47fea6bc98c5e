//! What only Windows does to a journal's file.

use std::fs::{self, File};
use std::os::windows::fs::OpenOptionsExt;
use std::time::Duration;

use tillseal_host::journal::{Journal, NewDevice, Setup};
use windows_sys::Win32::Storage::FileSystem::FILE_SHARE_READ;

use crate::home::sell;
use crate::shop::Shop;

#[test]
fn an_open_journal_can_be_neither_renamed_nor_replaced_nor_deleted() {
    let shop = Shop::new();
    let journal = shop.create();
    fs::copy(shop.path("journal"), shop.path("copy")).unwrap();
    assert_eq!(sell(&journal), Ok("2".into()));
    fs::rename(shop.path("journal"), shop.path("moved")).unwrap_err();
    fs::rename(shop.path("copy"), shop.path("journal")).unwrap_err();
    fs::remove_file(shop.path("journal")).unwrap_err();
    assert_eq!(sell(&journal), Ok("3".into()));
    assert_eq!(shop.valid_numbers(&shop.open("journal")), ["1", "2", "3"]);
}

#[test]
fn it_opens_though_a_backup_program_keeps_writers_out_for_a_moment() {
    let shop = Shop::new();
    drop(shop.create());
    let reader = File::options().read(true).share_mode(FILE_SHARE_READ).open(shop.path("journal"));
    let reader = reader.unwrap();
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_millis(200));
        drop(reader);
    });
    assert_eq!(sell(&shop.open("journal")), Ok("2".into()));
}

#[test]
fn its_path_may_have_any_letters_and_be_spelt_in_another_case() {
    let shop = Shop::new();
    fs::create_dir(shop.path("Café 中")).unwrap();
    let (path, setup) = (shop.path("Café 中/Kassa"), Setup::new(NewDevice::software()).unwrap());
    drop(Journal::create(&path, "KASSE-1".parse().unwrap(), setup, shop.options()).unwrap());
    assert_eq!(sell(&shop.open("CAFÉ 中/KASSA")), Ok("2".into()));
    assert_eq!(sell(&shop.open("café 中\\kassa")), Ok("3".into()));
}
