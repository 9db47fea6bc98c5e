//! The examples of `docs/insika.md` and `docs/insika-audit.md` do what those pages say.

use crate::shell::{Ran, Shell};

/// The page's examples in `language`. It has no others than these `N`.
pub(crate) fn examples<const N: usize>(page: &str, language: &str) -> [String; N] {
    let text = std::fs::read_to_string(format!("../docs/{page}")).unwrap();
    let fence = format!("```{language}\n");
    let blocks = text.split(&fence).skip(1).map(|rest| rest.split_once("```").unwrap().0.into());
    blocks.collect::<Vec<String>>().try_into().unwrap()
}

#[test]
fn the_till_books_a_basket_survives_a_lost_answer_and_passes_its_audit() {
    let (shell, [first, basket, fault]) = (Shell::new(), examples("insika.md", "sh"));
    let follow = |example: &str| Ran::of(shell.script(example)).exits(0);
    assert!(follow(&first).out.contains("VALID"));
    let [items] = examples("insika.md", "json");
    shell.write("basket.json", items);
    let booking = follow(&basket).json();
    assert_eq!([&booking["number"], &booking["total_cents"]], [2, 472 - 25]);
    assert!(follow(&fault).out.starts_with("Booking no. 3,"));

    shell.run("insika export till.journal --out export.xml").exits(0);
    let [shape] = examples("insika-audit.md", "xml");
    let names = shape.split('<').skip(1).flat_map(|tag| tag.split(['/', '>', ' ']).next());
    let export = shell.read("export.xml");
    names.for_each(|name| assert!(export.contains(&format!("<{name}")), "{name}"));
}

#[test]
fn two_months_are_audited_alone_and_as_a_series() {
    let shell = Shell::new();
    shell.run("insika new-card card --activated --from 1.5.2024").exits(0);
    shell.run("insika init j --card tim:card").exits(0);
    for (month, file) in [(5, "may.xml"), (6, "june.xml")] {
        shell.run(&format!("insika book j --item Tea 2 7 --time 2024-0{month}-14T09:00")).exits(0);
        shell.run(&format!("insika report j --time 2024-0{month}-14T18:00")).exits(0);
        shell.run(&format!("insika export j --out {file} --from 1.{month}.2024")).exits(0);
    }
    assert_eq!(shell.tim_audit(0)["verdict"], "valid");
    let [example] = examples("insika-audit.md", "sh");
    assert_eq!(Ran::of(shell.script(&example)).exits(0).out.matches("VALID").count(), 2);
    assert!(shell.read("report.html").contains("INSIKA verification report"));
    // The head, and four records. May's report is in both files, and counts once.
    assert_eq!(shell.read("all.csv").lines().count(), 5);
}
