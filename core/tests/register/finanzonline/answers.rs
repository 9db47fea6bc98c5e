//! The answers that the service has really given, and what else may come down the line.

use proptest::prelude::*;
use tillseal_core::report::Language::{English, German};
use tillseal_core::rksv::finanzonline::{
    Answer, CheckState, Delivery, Mode, Query, ReportingError, UnitState,
};
use tillseal_testkit::reference_data;

use super::{PASSWORD, session};
use crate::shop::seconds;

fn read(status: u16, body: impl Into<Vec<u8>>) -> Result<Answer, ReportingError> {
    Answer::read(Delivery::Answered(status, body.into()))
}

fn with(messages: &str) -> String {
    format!(
        "<e:Envelope xmlns:e=\"e\">\r\n <e:Header/><e:Body><!-- x --><ns5:rkdbResponse xmlns:ns5=\"r\">\
         <ns5:result>{messages}</ns5:result></ns5:rkdbResponse></e:Body></e:Envelope>"
    )
}

fn message(code: &str, text: &str) -> String {
    format!("<ns5:rkdbMessage><ns5:rc> {code} </ns5:rc><ns5:msg>{text}</ns5:msg></ns5:rkdbMessage>")
}

#[test]
fn every_recorded_answer_is_read_rightly() {
    let Some(folder) = reference_data("finanzonline/recorded") else { return };
    let file = |name: &str| std::fs::read(folder.join(format!("{name}.xml"))).unwrap();
    let answer = |name| read(200, file(name)).unwrap();
    let expected: [(_, &[&str], _); 12] = [
        ("async-ack", &["0"], None),
        ("beleg-fail", &["43"], None),
        ("beleg-pass", &["0"], None),
        ("invalid-session", &["-1"], None),
        ("reg-kasse-ok", &["0"], None),
        ("reg-se-b10", &["B10"], None),
        ("reg-se-ok", &["0"], None),
        ("rkdb-protokoll", &["4", "7"], None),
        ("rkdb-protokoll-test-live", &["B33", "B33"], None),
        ("status-ausfall", &["0"], Some(UnitState::Outage)),
        ("status-b33", &["B33"], None),
        ("status-in-betrieb", &["0"], Some(UnitState::InService)),
    ];
    assert_eq!(folder.read_dir().unwrap().count(), expected.len() + 1);
    for (name, codes, state) in expected {
        let answer = answer(name);
        let found: Vec<_> = answer.messages.iter().map(|it| it.code.as_str()).collect();
        assert_eq!((&found[..], answer.status.map(|it| it.state)), (codes, state), "{name}");
        assert_eq!(answer.is_success(), codes == ["0"], "{name}");
    }
    let status = answer("status-ausfall").status.unwrap();
    assert_eq!(status.since, Some(seconds("2026-07-22T03:25:31")));
    assert_eq!(status.registered, Some(seconds("2026-07-22T03:25:29")));
    assert_eq!(answer("invalid-session").time, Some(seconds("2026-07-22T04:32:06")), "it has a Z");
    assert_eq!(answer("reg-se-ok").time, Some(seconds("2026-07-22T03:25:29")), "it has no zone");
    assert_eq!(answer("beleg-pass").checks[0].state, CheckState::Pass);

    let failed = answer("beleg-fail");
    assert_eq!(failed.checks[0].steps[0].id, "EXISTS_CASHBOX");
    let [english, german] = [English, German].map(|language| failed.message(language));
    assert!(
        english.contains("Register it first") && english.contains("keiner registrierten Kasse")
    );
    assert!(german.contains("Registrieren Sie sie zuerst") && !german.contains("FROM_CASHBOX"));
    let fault = read(500, file("validation-fault")).unwrap_err();
    assert!(fault.is_refusal() && fault.to_string().contains("One of tid is expected"), "{fault}");
}

#[test]
fn encodings_and_character_references_give_the_same_words() {
    let text = with(&message("B6", "außer &lt;Betrieb&gt;"));
    let latin: Vec<u8> = text.chars().map(|c| c as u8).collect();
    let utf_16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let references = with(&message("B6", "au&#223;er <![CDATA[<Betrieb>]]>"));
    for body in [format!("\u{feff}{text}").into_bytes(), latin, utf_16, references.into()] {
        assert_eq!(read(200, body).unwrap().messages[0].text, "außer <Betrieb>");
    }
}

#[test]
fn only_a_whole_answer_whose_every_code_is_zero_is_success() {
    let fail = "<verificationResultList><verificationResult><verificationState>FAIL</verificationState></verificationResult></verificationResultList>";
    assert_eq!(read(200, with(&(message("0", "") + &message("7", "")))).unwrap().code(), "7");
    assert_eq!(read(200, with(&(message("0", "") + fail))).unwrap().code(), "43");
    let whole = with(&message("0", ""));
    let deep = "<a>".repeat(100_000);
    for body in [
        "",
        "<html><p>Wartung<br></html>",
        "<html/>",
        &with(""),
        &with(&message("", "")),
        &whole[..whole.len() - 3],
        &deep,
    ] {
        assert_eq!(read(200, body), Err(ReportingError::Unreadable(200)), "{body:.80}");
    }
    let server = "<Envelope><Body><Fault><faultcode>s:Server</faultcode></Fault></Body></Envelope>";
    assert_eq!(read(500, server).unwrap_err().code(), "finanzonline.no_answer");
}

#[test]
fn every_known_return_code_has_advice_in_both_languages() {
    let later = "-1 -2 -3 14 1336 1337 B4 B21 C1 V1 V16";
    let refusals = "-4 4 5 6 7 8 9 13 27 28 29 30 31 32 36 41 43 998 999 B1 B2 B3 B5 B6 B7 B8 B9 B10 \
        B13 B14 B15 B18 B19 B20 B22 B28 B29 B30 B32 B33 B34 B35 B38";
    let problem =
        |code| ReportingError::Refused(read(200, with(&message(code, ""))).unwrap().into());
    for (codes, is_refusal) in [(later, false), (refusals, true)] {
        for problem in codes.split_whitespace().map(problem) {
            assert_eq!(problem.is_refusal(), is_refusal, "{problem}");
            assert!(!problem.to_string().contains("does not know"), "{problem}");
            assert_ne!(problem.message(English), problem.message(German));
        }
    }
    assert!(problem("Z9").is_refusal() && problem("Z9").to_string().contains("does not know"));
}

#[test]
fn a_password_that_the_service_repeats_is_hidden() {
    let mut session = session(Mode::Test);
    session.ask(&Query::Register("K".parse().unwrap()), 0).unwrap();
    let echo = format!(
        "<loginResponse><id/><rc>-4</rc><msg><![CDATA[{PASSWORD}?]]></msg></loginResponse>"
    );
    let problem = session.receive(Delivery::Answered(200, echo.into())).unwrap_err();
    assert!(problem.to_string().contains("\"***?\""), "{problem}");
    assert!(session.is_password_refused());
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(18), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_damage_makes_a_refusal_a_success(at in any::<prop::sample::Index>(), junk in prop::collection::vec(any::<u8>(), 0..4)) {
        let mut body = with(&message("B10", "schon da")).into_bytes();
        let at = at.index(body.len());
        body.splice(at..=at, junk);
        prop_assert!(!read(200, body).is_ok_and(|answer| answer.is_success()));
    }
}
