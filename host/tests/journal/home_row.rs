//! What the row `home` says about a journal's file, in cases that need a kill or another file system.
//! The row is rewritten here as `docs/formats.md` describes it.

use std::fs;

use rusqlite::Connection;
use serde_json::{Value, json};
use tillseal_testkit::sha256;

use crate::home::sell;
use crate::shop::Shop;

fn read_home(shop: &Shop, name: &str) -> Value {
    let file = Connection::open(shop.path(name)).unwrap();
    let content: String = file.query_one("SELECT content FROM home", [], |row| row.get(0)).unwrap();
    content.parse().unwrap()
}

fn edit_home(shop: &Shop, edit: impl FnOnce(&mut Value)) {
    let mut home = read_home(shop, "journal");
    edit(&mut home);
    let file = Connection::open(shop.path("journal")).unwrap();
    let state: String = file.query_one("SELECT state FROM register", [], |row| row.get(0)).unwrap();
    let values = (home.to_string(), sha256(format!("{home}{state}")));
    file.execute("UPDATE home SET content = ?, digest = ?", values).unwrap();
}

#[test]
fn a_new_journal_signs_only_in_its_own_file_and_under_the_name_that_it_awaits() {
    let shop = Shop::new();
    drop(shop.create());
    edit_home(&shop, |home| home["awaited_name"] = json!("awaited"));
    fs::create_dir(shop.path("other")).unwrap();
    fs::copy(shop.path("journal"), shop.path("other/awaited")).unwrap();
    for name in ["journal", "other/awaited"] {
        assert_eq!(sell(&shop.open(name)), Err("journal.copy"));
    }
    fs::rename(shop.path("journal"), shop.path("awaited")).unwrap();
    drop(shop.open("awaited"));
    fs::rename(shop.path("awaited"), shop.path("renamed")).unwrap();
    assert_eq!(sell(&shop.open("renamed")), Ok("2".into()));
    let home = read_home(&shop, "renamed");
    assert!(home["place"]["path"].as_str().unwrap().ends_with("renamed"), "{home}");
}

#[test]
fn where_inodes_change_only_another_file_at_the_old_path_makes_it_a_copy() {
    let shop = Shop::new();
    drop(shop.create());
    fs::hard_link(shop.path("journal"), shop.path("link")).unwrap();
    // Longer than a tick of the file system's clock.
    std::thread::sleep(std::time::Duration::from_millis(20));
    fs::write(shop.path("younger"), "").unwrap();
    let own = read_home(&shop, "journal")["place"].take();
    let (other, unknown) = (&json!(0), &Value::Null);
    for (old_path, number, birth, standing) in [
        ("gone", other, unknown, "ready"),
        ("link", other, unknown, "ready"),
        ("younger", other, unknown, "copy"),
        ("younger", &own["number"], unknown, "ready"),
        ("younger", other, &own["birth"], if own["birth"].is_null() { "copy" } else { "ready" }),
    ] {
        edit_home(&shop, |home| {
            let place = &mut home["place"];
            (place["number"], place["number_is_kept"]) = (number.clone(), json!(false));
            (place["path"], place["birth"]) = (json!(shop.path(old_path)), birth.clone());
        });
        assert_eq!(shop.open("journal").standing().unwrap().as_str(), standing, "{old_path}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_copy_that_got_the_inode_of_its_original_is_told_by_its_birth() {
    let shop = Shop::new();
    drop(shop.create());
    let own = read_home(&shop, "journal")["place"].take();
    let created = fs::metadata(shop.path("journal")).unwrap().created();
    let Some(created) = created.ok().filter(|_| own["number_is_kept"] == true) else {
        return tillseal_testkit::skip(
            "the scratch folder's files have no lasting inode and birth",
        );
    };
    assert_eq!([&own["birth_is_rough"], &own["in_guest"]], [false; 2]);
    let birth = created.duration_since(std::time::UNIX_EPOCH).unwrap();
    // Only between two mounts of FAT can an hour be a change of time zone.
    for (earlier, was_on_fat, standing) in
        [(0, false, "ready"), (3600, false, "copy"), (3600, true, "copy")]
    {
        edit_home(&shop, |home| {
            home["place"]["birth"] = json!([birth.as_secs() - earlier, birth.subsec_nanos()]);
            home["place"]["birth_is_rough"] = json!(was_on_fat);
        });
        assert_eq!(shop.open("journal").standing().unwrap().as_str(), standing);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_repeated_request_writes_the_note_that_a_crash_had_left_behind() {
    let (shop, mut order) = (Shop::new(), crate::shop::sale(1));
    order.request_id = Some("a".into());
    shop.create().book(&order).unwrap();
    ["journal", ""].into_iter().for_each(|name| crate::home::strip(shop.path(name)));
    fs::remove_dir_all(shop.path("state")).unwrap();
    assert!(shop.open("journal").book(&order).unwrap().repeated);

    let home = read_home(&shop, "journal");
    let mark = ["adopted", "commits"].map(|name| home[name].as_u64().unwrap().to_be_bytes());
    let note = [mark.as_flattened(), &sha256(mark.as_flattened())[..4]].concat();
    let path = shop.path("state/journals").join(home["journal"].as_str().unwrap());
    assert_eq!(fs::read(path).unwrap(), note);
}
