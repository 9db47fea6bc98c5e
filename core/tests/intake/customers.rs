//! Customers' receipts and links in a client's audit: what counts as one, and what its absence proves.

use std::io::{self, Cursor};

use tillseal_core::Error;
use tillseal_core::client::Role::{self, Delivered, Printed};
use tillseal_core::client::{
    ClientAudit, Delivery, PdfPage, Readers, RunOptions, Settings, SortedFile,
};
use tillseal_core::report::{Language, UsedAs, Verdict};
use tillseal_core::rksv::Receipt;
use tillseal_testkit::{BASE64URL_NOPAD, HEADER, Till, qr_text, sha256};

use crate::handing::{File, file, gzip, part};
use crate::pictures::{options, picture};

/// A link that shows no hash.
const PLAIN: &str = "https://bon.example/17";
/// What follows it is the text of a PDF's only page.
const PDF: &str = "%PDF\n";

/// How many receipts and links were looked for, how many were found, and whether all could be read.
type Outcome = (u64, u64, bool);

const NOTHING: Outcome = (0, 0, true);

fn till() -> Till {
    let mut till = Till { register_id: "K".into(), ..Till::default() };
    till.null().sales(3);
    till
}

fn link(jws: &str) -> String {
    format!("https://bon.example/{}", BASE64URL_NOPAD.encode(&sha256(qr_text(jws))[..8]))
}

fn readers() -> Readers<'static> {
    let mut readers = Readers::default();
    readers.pictures = options().pictures;
    readers.pdf = Some(Box::new(|file, _| {
        let mut page = PdfPage::default();
        page.text = String::from_utf8_lossy(&file[PDF.len()..]).into();
        Ok(Some(vec![page]))
    }));
    readers
}

/// The audit of these files, followed by the export and the keys of [`till`].
fn audit(files: &[(Role, File)]) -> Result<ClientAudit, Error> {
    let till = till();
    let own = [(Delivered, file("d/dep", till.export())), (Role::Keys, file("keys", till.keys()))];
    let files = [files, &own].concat();
    let mut delivery = Delivery::new(Settings::default())?;
    for (role, (name, content)) in &files {
        delivery.add(SortedFile::read(name, *role, Cursor::new(content), readers())?)?;
    }
    let plan = delivery.plan()?;
    let open = |file: usize| io::Result::Ok(Cursor::new(&files[file].1.1));
    let results = plan.tasks().iter().map(|task| task.run(open, &RunOptions::default()));
    let results = results.collect::<Result<_, _>>()?;
    plan.finish(results)
}

fn outcome(role: Role, file: File) -> Outcome {
    match audit(&[(role, file)]) {
        Err(error) if error.code() == "input.no_printed" => NOTHING,
        client => {
            let ClientAudit { printed, inputs, .. } = client.unwrap();
            (printed.receipts, printed.found, inputs[0].used_as != UsedAs::Unreadable)
        }
    }
}

#[track_caller]
fn assert_texts<const N: usize>(cases: [(Role, String, Outcome); N]) {
    let found = cases.iter().map(|(role, text, _)| outcome(*role, file("text", text)));
    assert_eq!(Vec::from_iter(found), cases.map(|(.., expected)| expected));
}

#[test]
fn a_link_counts_if_it_shows_a_hash_or_stands_in_a_list_of_customers_receipts() {
    let receipts = till().receipts;
    let (one, two, code) = (link(&receipts[1]), link(&receipts[2]), qr_text(&receipts[3]));
    let long = |length: usize| format!("{one}?{}", "a".repeat(length - one.len() - 1));
    let words = ["Kassenbeleg", "BELEG-00004", "MeinBeleg"];
    assert_texts([
        (Delivered, "https://bon.example/r/aB3-dE_9xYw".into(), (1, 0, true)),
        (Delivered, words.map(|word| format!("https://bon.example/{word}\n")).concat(), NOTHING),
        (Delivered, format!("Our shop\n{one}"), NOTHING),
        (Printed, PLAIN.into(), (1, 0, true)),
        (Printed, format!("{code}\n{PLAIN}"), (2, 1, true)),
        (Printed, format!("{code}\n{PLAIN}/a_b_c_d_e_f_g_h_i_j"), (2, 1, true)),
        (Printed, format!("See {PLAIN}"), NOTHING),
        (Printed, format!("{PLAIN}?code={code}"), (1, 1, true)),
        (Printed, format!("See {one} and {two}"), (2, 2, true)),
        (Printed, format!("May;{one};{two}"), (2, 2, true)),
        (Printed, long(3000), (1, 1, true)),
        (Printed, long(3001), NOTHING),
    ]);
}

#[test]
fn a_link_in_a_picture_counts_if_it_shows_a_hash_or_is_all_that_a_receipt_has() {
    let receipts = till().receipts;
    let (link, code) = (link(&receipts[1]), qr_text(&receipts[1]));
    for (role, codes, expected) in [
        (Printed, &[PLAIN][..], (1, 0, true)),
        (Delivered, &[PLAIN], NOTHING),
        (Printed, &[&code, PLAIN], (1, 1, true)),
        (Printed, &[&link, PLAIN], (1, 1, true)),
        (Delivered, &[&link], (1, 1, true)),
    ] {
        assert_eq!(outcome(role, picture("photo", codes)), expected, "{role:?} {codes:?}");
    }
}

#[test]
fn receipts_are_found_among_other_words_and_in_any_form() {
    let receipts = till().receipts;
    let [one, two, three] = [1, 2, 3].map(|index| qr_text(&receipts[index]));
    let ocr = receipts[1].parse::<Receipt>().unwrap().to_ocr();
    let (begun, end) = ocr.split_at(ocr.len() - 40);
    let escaped = one.replace('=', "%3D");
    let other_header = receipts[1].replace(HEADER, &BASE64URL_NOPAD.encode(br#"{"typ":"JWT"}"#));
    assert_texts([
        (Printed, receipts[1].clone(), (1, 1, true)),
        (Printed, format!("{one}\n{two} {three}"), (3, 3, true)),
        (Printed, format!("Receipt {one} from {PLAIN}"), (1, 1, true)),
        (Printed, format!("Receipt {ocr} from Linz"), (1, 1, true)),
        (Printed, format!("Receipt {escaped} from Linz"), (1, 1, true)),
        (Printed, format!("<p>{escaped}</p>"), (1, 1, true)),
        (Printed, format!("{begun} {end}"), (1, 1, true)),
        (Delivered, format!("{}{one}", "Good day\n".repeat(30)), (1, 1, true)),
        (Delivered, format!("{PDF}{other_header}"), (1, 1, true)),
    ]);
}

#[test]
fn what_is_meant_as_a_receipt_and_cannot_be_read_is_never_passed_over() {
    let receipts = till().receipts;
    let (one, two) = (qr_text(&receipts[1]), qr_text(&receipts[2]));
    let manual = format!("{}_R1-AT1\n", "Codes begin with\n".repeat(30));
    assert_texts([
        (Printed, format!("{one}\n{}", two.rsplit_once('_').unwrap().0), (1, 1, false)),
        (Printed, format!("{one}\n_R1-AT1_K"), (1, 1, false)),
        (Printed, format!("{one}\n{HEADER}abcdefgh"), (1, 1, false)),
        (Printed, format!("{one}\n{HEADER}.YWJj.YWJj"), (1, 1, false)),
        (Printed, format!("{one}\n{}", "x_".repeat(9)), (1, 1, false)),
        (Printed, format!("{one}\n{}", "x_".repeat(8)), (1, 1, true)),
        (Printed, manual.clone(), (0, 0, false)),
        (Delivered, manual, NOTHING),
    ]);
}

#[test]
fn a_text_that_passes_a_limit_counts_as_not_read_unless_its_long_line_is_markup() {
    let (code, long) = (qr_text(&till().receipts[1]), "x".repeat(70_000));
    assert_texts([
        (Delivered, format!("{PDF}{code}\n{long}"), (0, 0, false)),
        (Delivered, format!("{PDF}{code}\n<p>{long}"), (1, 1, true)),
        (Delivered, "Good day\n".repeat(30) + &"_R1-\n".repeat(100_000), NOTHING),
        (Delivered, "Good day\n".repeat(30) + &"_R1-\n".repeat(100_001), (0, 0, false)),
    ]);
}

#[test]
fn a_file_that_was_not_read_excuses_only_receipts_from_the_end_of_the_export_on() {
    // The export's last receipt is from 9:03.
    for (time, verdict) in [
        ("09:02", Verdict::Invalid),
        ("09:03", Verdict::Incomplete),
        ("09:04", Verdict::Incomplete),
    ] {
        let absent = qr_text(&till().at(&format!("2024-05-14T{time}")).sale(500).receipts[4]);
        let files = [(Printed, file("list", absent)), (Delivered, file("d/later", "Rar!\x1a\x07"))];
        assert_eq!(audit(&files).unwrap().verdict, verdict, "{time}");
    }
}

#[test]
fn a_register_of_which_no_part_can_be_read_is_incomplete_and_names_them() {
    let other = Till::with_sales(60);
    let cut = |name, packed: Vec<u8>| (Delivered, file(name, &packed[..packed.len() - 20]));
    let files = [
        cut("e/a.gz", gzip(part(&other, ..30))),
        cut("e/b.gz", gzip(part(&other, 30..))),
        (Role::Books, file("books.csv", "Monat;Brutto\n2024-05;1,00\n")),
    ];
    let client = audit(&files).unwrap();
    let report = &client.registers[1].report;
    let codes = Vec::from_iter(report.findings.iter().map(|finding| finding.code));
    assert_eq!((codes, report.inputs.len()), (vec!["format.unread"; 2], 2));
    let conclusion = client.conclusion(Language::English);
    assert!(
        conclusion.ends_with(" 1 valid register, 1 incomplete register, 1 indicator."),
        "{conclusion}"
    );
}
