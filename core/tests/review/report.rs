//! VAT, the null receipts, the workbook and the page.

use tillseal_core::report::Language;
use tillseal_core::review::sheet::Value;
use tillseal_testkit::{Till, qr_text};

use crate::harness::audit_till;

fn started(time: &str) -> Till {
    let mut till = Till { register_id: "0012".into(), ..Till::default() };
    till.at(time).null();
    till
}

/// 120.00 normal and 119.00 special in June; 104.90 special and a cancellation of 12.00 in July.
fn summer() -> Till {
    let mut till = started("2026-06-29T09:00");
    till.sale(12_000).sale_with(11_900, |draft| draft.amounts.swap(0, 4)).train(5000).null();
    till.at("2026-07-02T10:00")
        .sale_with(10_490, |draft| draft.amounts.swap(0, 4))
        .cancel(-1200)
        .null();
    till
}

#[test]
fn the_special_rate_changes_in_july_2026_unless_it_is_set() {
    let columns = ["month", "rate", "gross", "net", "vat"];
    let usual = audit_till(&summer(), |_| {});
    let months = [
        "2026-06-01 20% 12000 10000 2000",
        "2026-06-01 19% 11900 10000 1900",
        "2026-07-01 20% -1200 -1000 -200",
        "2026-07-01 4.9% 10490 10000 490",
    ];
    assert_eq!(usual.table("vat_months", &columns), months);
    assert_eq!(
        usual.table("vat_years", &["year", "rate", "vat"]),
        ["2026 20% 1800", "2026 4.9% 490", "2026 19% 1900"]
    );
    assert_eq!(
        usual.table("vat_quarters", &["quarter", "gross"]),
        ["2 12000", "2 11900", "3 -1200", "3 10490"]
    );
    let set = audit_till(&summer(), |settings| settings.special_rate = "5 %".parse().ok());
    assert_eq!(
        set.table("vat_years", &["rate", "gross", "vat"]),
        ["20% 10800 1800", "5% 22390 1067"]
    );
    assert!(
        set.client.html(Language::German).contains("Besonders 5\u{a0}%, wie von Ihnen festgelegt")
    );
}

#[test]
fn a_period_limits_the_sums_and_the_receipts_alike() {
    let mut audited = audit_till(&summer(), |settings| settings.from = "30.06.2026".parse().ok());
    assert_eq!(audited.table("overview", &["from", "receipts", "turnover"]), ["2026-07-02 3 9290"]);
    assert_eq!(audited.workbook(100, Language::English).last().unwrap().rows.len(), 1 + 3);
}

#[test]
fn each_month_and_year_has_its_null_receipt_or_is_missing_or_late() {
    let mut till = started("2024-09-02T09:00");
    till.sale(100).null().sale(100).at("2024-09-30T18:00").null();
    till.at("2024-10-31T23:00")
        .sale(100)
        .at("2024-11-01T01:00")
        .sale(100)
        .at("2024-11-01T03:00")
        .null();
    till.at("2024-11-20T10:00")
        .sale(100)
        .at("2024-12-20T10:00")
        .sale(100)
        .at("2025-03-01T09:00")
        .null();
    till.sale(100).at("2025-04-01T09:00").sale(100).at("2025-04-03T09:00").null().sale(100);
    till.at("2025-12-30T10:00").sale(100);
    let audited = audit_till(&till, |_| {});
    let duties = [
        "start - present 1",
        "monthly 2024-09-30 present 5",
        "monthly 2024-10-31 present 8",
        "monthly 2024-11-30 missing -",
        "yearly 2024-12-31 late 11",
        "monthly 2025-03-31 late 14",
        "monthly 2025-04-30 missing -",
        "yearly 2025-12-31 missing -",
    ];
    assert_eq!(audited.table("null_receipts", &["kind", "closes", "status", "receipt_id"]), duties);
    assert_eq!(audited.table("null_receipts", &["qr"])[1], qr_text(&till.receipts[4]));
    let page = audited.client.html(Language::English);
    assert_eq!(page.matches("data:image/png").count(), 5);
    assert!(page.contains("class=\"verdict valid duties\""));
}

#[test]
fn a_yearly_receipt_is_asked_for_only_once_its_year_is_over() {
    let last = |now: i64| {
        audit_till(&summer(), |settings| settings.now = Some(now))
            .table("null_receipts", &["kind", "status"])
            .pop()
            .unwrap()
    };
    // 1 December 2026, and 1 February 2027.
    assert_eq!(
        [last(1_796_083_200), last(1_801_440_000)],
        ["monthly present", "yearly not-in-export"]
    );
}

#[test]
fn a_season_may_end_with_its_yearly_receipt() {
    let mut till = started("2024-08-02T09:00");
    till.sale(100).at("2024-08-30T18:00").null().at("2025-06-01T10:00").sale(100);
    assert_eq!(
        audit_till(&till, |_| {}).table("null_receipts", &["kind", "status", "receipt_id"])[2],
        "yearly present 3"
    );
}

#[test]
fn the_workbook_has_euros_dates_and_ids_as_text_on_as_many_sheets_as_it_needs() {
    let mut till = summer();
    till.receipts.push(till.receipts[1].clone());
    let sheets = audit_till(&till, |_| {}).workbook(4, Language::German);
    let sheets: Vec<_> = sheets.iter().filter(|sheet| sheet.name.starts_with("Belege")).collect();
    let sizes = sheets.iter().map(|sheet| (&*sheet.name, sheet.rows.len() - 1));
    assert_eq!(Vec::from_iter(sizes), [("Belege", 4), ("Belege 2", 4), ("Belege 3", 1)]);
    let column = |label: &str| {
        let place = sheets[0].rows[0].cells.iter().position(|cell| cell.text() == label).unwrap();
        Vec::from_iter(
            sheets.iter().flat_map(|sheet| &sheet.rows[1..]).map(|row| row.cells[place].clone()),
        )
    };
    let turnover = ["0", "120", "119", "0", "0", "104.9", "-12", "0", "0"];
    assert!(column("Umsatz") == turnover.map(|euros| Value::Number(euros.into())));
    assert!(
        column("Kasse")[0] == Value::Text("0012".into())
            && column("Belegnummer")[0] == Value::Text("1".into())
    );
    assert!(column("Zeit")[5] == Value::Date("2026-07-02".parse().unwrap()));
}

#[test]
fn text_from_a_receipt_stays_text_in_the_page_and_the_workbook() {
    const HOSTILE: &str = "=1+1</style><img src=x>\"&\u{1b}\u{ffff}";
    let mut till = Till { register_id: HOSTILE.into(), ..Till::default() };
    till.null().sale(5).sale_with(0, |draft| draft.number = HOSTILE.into());
    let mut audited = audit_till(&till, |_| {});
    audited.client.name = HOSTILE.into();
    let page = audited.client.html(Language::English);
    assert!(
        !page.contains("<img src=x") && !page.contains('\u{1b}') && page.contains("&lt;img src=x")
    );
    assert_eq!(page.matches("</style>").count(), 1);
    let sheets = audited.workbook(100, Language::English);
    assert!(
        sheets[0].rows[1].cells[0]
            == Value::Text("=1+1</style><img src=x>\"&\\u{1b}\u{fffd}".into())
    );
}

#[test]
fn absurd_times_and_amounts_are_rendered_like_any_others() {
    let mut till = started("2024-01-02T09:00");
    for time in ["0000-01-01T00:00", "9999-12-31T23:50", "1899-12-31T12:00", "2024-01-03T09:00"] {
        till.at(time).sale(i64::MAX).cancel(-i64::MAX).train(i64::MAX).null();
    }
    let mut audited = audit_till(&till, |_| {});
    assert!(audited.client.html(Language::German).contains("31.12.9999"));
    let sheets = audited.workbook(1000, Language::German);
    assert_eq!(sheets.last().unwrap().rows[2].cells[3].text(), "01.01.0000 00:00:00");
}
