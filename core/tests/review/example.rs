//! The example client, against what `examples/README.md` says was planted in it.

use tillseal_core::client::Role;
use tillseal_core::client::Value;
use tillseal_core::report::{Language, Verdict};

use crate::harness::audit;

#[test]
fn the_overview_leads_to_each_planted_manipulation() {
    let file =
        |name, role| (name, role, std::fs::read(format!("../examples/bakery/{name}")).unwrap());
    let files = [
        file("delivery/AES-Schluessel.csv", Role::Delivered),
        file("delivery/Filialen.zip", Role::Delivered),
        file("delivery/Hauptplatz/1. Halbjahr.zip", Role::Delivered),
        file("delivery/Hauptplatz/2. Halbjahr.zip", Role::Delivered),
        file("issuer.pem", Role::Keys),
        file("books.csv", Role::Books),
    ];
    let mut audited = audit(&files, |_| {});
    assert_eq!(audited.client.verdict, Verdict::Valid);
    let months = |line: &String| {
        Vec::from_iter(line.split(' ').map(|word| word.rsplit_once('-').map_or(word, |cut| cut.0)))
            .join(" ")
    };
    let found = audited.table("indicators", &["register", "code", "from", "to"]);
    let planted = [
        "0012 numbers.gaps 2025-05 2025-12",
        "0012 books.lower 2025-10 2025-12",
        "BAHNHOF cancellations.share 2025-03 2025-12",
        "BAHNHOF cancellations.closing 2025-03 2025-12",
        "MARKT training.share 2025-04 2025-10",
        "MARKT days.silent 2025-09 2025-12",
    ];
    assert_eq!(Vec::from_iter(found.iter().map(months)), planted);
    let mut missed = audited.table("null_receipts", &["register", "closes", "status"]);
    missed.retain(|line| !line.ends_with("present"));
    assert_eq!(missed, ["BAHNHOF 2025-07-31 missing"]);

    let page = audited.client.html(Language::German);
    let overview = page.split_once("</table>").unwrap().0;
    let targets: Vec<&str> =
        overview.split("href=\"#").skip(1).map(|link| link.split_once('"').unwrap().0).collect();
    assert_eq!(
        targets.iter().filter(|target| target.starts_with("indicator")).count(),
        planted.len()
    );
    assert!(targets.contains(&"nulls-2"), "{targets:?}");
    for target in targets {
        assert_eq!(page.matches(&format!(" id=\"{target}\"")).count(), 1, "{target}");
    }

    // The table of receipts marks just what each indicator has counted.
    let columns = audited.client.receipt_columns(Language::English);
    let place = |name: &str| columns.iter().position(|column| column.name == name).unwrap();
    for (index, code) in [(1, "cancellations.closing"), (3, "training.share")] {
        let (mut count, mut cents) = (0, 0);
        let mut add = |row: &[Value]| {
            if let (Value::Text(codes), Value::Money(total)) =
                (&row[place("indicators")], &row[place("total")])
                && codes.contains(code)
            {
                (count, cents) = (count + 1, cents + total.abs());
            }
            Ok(())
        };
        audited.client.receipts(index, &mut audited.ledger, Language::English, &mut add).unwrap();
        let indicator =
            audited.client.review.indicators(index).iter().find(|one| one.code == code).unwrap();
        assert_eq!((count, cents), (indicator.count, indicator.amount_cents), "{code}");
    }
}
