//! `tillseal verify` on INSIKA's XML.

use serde_json::json;
use tillseal_core::insika::{
    Client, EmulatedTim, ExportWriter, Item, LifeCycle, Order, Personalisation, Price, Sale,
    VatClass,
};
use tillseal_testkit::Till;

use crate::archives::{gzip, zip};
use crate::shell::Shell;

/// `tim.der`, and `export.xml` with 10.00, 20.00, a report, 30.00 and a report, one on each line
/// from the fourth.
pub(crate) fn shop() -> Shell {
    let mut setup = Personalisation::new("2024-05-01".parse().unwrap());
    setup.life_cycle = LifeCycle::Activated;
    let mut client = Client::new(EmulatedTim::new(&setup, &[1; 32]).unwrap());
    let mut state = client.connect().unwrap();
    let mut writer = ExportWriter::new();
    let mut xml = writer.begin_card(state.version(), state.tim(), state.certificate());
    let sale = |cents| {
        Order::Sale(Sale::new(
            "anna",
            vec![Item::new("tea", Price::new(cents, VatClass::Standard, 1900))],
        ))
    };
    for order in [sale(1000), sale(2000), Order::Report, sale(3000), Order::Report] {
        state.prepare(&order, "2024-05-14T09:00".parse().unwrap()).unwrap();
        xml += &writer.add(&client.sign(&mut state).unwrap());
    }
    let shell = Shell::new();
    shell.write("export.xml", xml + &writer.finish()).write("tim.der", state.certificate().der());
    shell
}

fn without_lines(shell: &Shell, gone: &[usize]) -> String {
    let xml = shell.read("export.xml");
    xml.lines()
        .zip(1..)
        .filter(|(_, number)| !gone.contains(number))
        .map(|(line, _)| line)
        .collect()
}

#[test]
fn the_exit_code_follows_the_keys_and_the_records() {
    let shell = shop();
    let report = shell.run("verify export.xml --cert tim.der --json").exits(0).json();
    assert_eq!(
        json!([report["kind"], report["verdict"], report["receipts"]]),
        json!(["insika", "valid", 5])
    );
    shell.run("verify export.xml").exits(3);
    shell.run("verify export.xml --trust-export-certs").exits(0);
    let ran = shell.pipe(without_lines(&shell, &[5]), "verify - --cert tim.der").exits(1);
    assert!(ran.out.contains("the missing turnover is 20.00 EUR"), "{}", ran.out);
}

#[test]
fn a_series_finds_what_is_missing_between_its_files() {
    let shell = shop();
    shell
        .write("a.xml", without_lines(&shell, &[7, 8]))
        .write("b.xml", without_lines(&shell, &[4, 5, 6]));
    shell.write("c.xml", without_lines(&shell, &[4, 5, 6, 7]));
    assert_eq!(
        shell.run("verify a.xml b.xml --series --cert tim.der --json").exits(0).json()["receipts"],
        5
    );
    shell.run("verify a.xml c.xml --cert tim.der").exits(0);
    shell.run("verify a.xml c.xml --series --cert tim.der").exits(3);
}

#[test]
fn it_may_be_packed() {
    let shell = shop();
    let xml = shell.read("export.xml");
    for file in [gzip(&xml), zip(&[("read-me.xml", "<notes/>"), ("export.xml", xml.as_str())])] {
        shell.write("packed", &file).run("verify packed --cert tim.der").exits(0);
        shell.pipe(file, "verify - --cert tim.der").exits(0);
    }
    let packed = gzip(&xml);
    let ran = shell.pipe(&packed[..packed.len() - 40], "verify - --cert tim.der").exits(1);
    assert!(ran.out.contains("The archive round it is damaged"), "{}", ran.out);
}

#[test]
fn both_standards_share_a_run_and_a_page_but_no_table() {
    let (shell, till) = (shop(), Till::with_sales(2));
    shell.write("dep.json", till.export()).write("keys.json", till.keys());
    let both = "verify dep.json export.xml --keys keys.json --cert tim.der";
    shell.run(&format!("{both} --html report.html")).exits(0);
    let page = shell.read("report.html");
    assert!(
        page.contains("<h1>RKSV verification report")
            && page.contains("<h1>INSIKA verification report")
    );
    shell.run(&format!("{both} --csv all.csv")).refuses(&["all.csv", "different columns"]);
    shell.run(&format!("{both} --series")).refuses(&["export.xml", "cannot form one sequence"]);
    shell.run("verify export.xml --cert tim.der --csv all.csv").exits(0);
    assert_eq!(shell.read("all.csv").lines().count(), 6);
}

#[test]
fn flags_for_the_rksv_are_refused_by_name() {
    let shell = shop();
    shell.write("aes.key", "A".repeat(43) + "=");
    for flags in ["--rules bmf", "--save-state new.state", "--aes-key-file aes.key"] {
        let flag = flags.split(' ').next().unwrap();
        let ran = shell.run(&format!("verify export.xml {flags}")).refuses(&["INSIKA", flag]);
        assert_eq!(ran.out, "");
    }
    assert!(!shell.path("new.state").exists());
}

#[test]
fn text_from_the_file_stays_text_in_the_terminal_and_on_the_page() {
    let shell = shop();
    let xml = shell.read("export.xml").replace("T.2.1.0", "&#27;[2J&#155;&lt;b>");
    let ran = shell.pipe(xml, "verify - --cert tim.der --html page").exits(0);
    assert!(ran.out.contains(r"\u{1b}[2J\u{9b}<b>"), "{}", ran.out);
    assert!(shell.read("page").contains(r"\u{1b}[2J\u{9b}&lt;b&gt;"));
}
