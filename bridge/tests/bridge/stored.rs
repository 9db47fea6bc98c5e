//! A register on the till's own database.

use std::cell::RefCell;

use tillseal_bridge::register::{self, Answer, Booked, Numbers, Store, StoredReceipt, Till};
use tillseal_bridge::{Result, Source, audit};
use tillseal_core::crypto::SigningKey;
use tillseal_core::report::Verdict;
use tillseal_core::rksv::register::{Device, DeviceKind, Purpose, Request};
use tillseal_core::rksv::{
    AesKey, Amounts, Payload, Signer, SignerError, SignerIdentity, SoftwareSigner,
};
use tillseal_core::verify::Keys;

/// 2025-01-15, at noon.
const JANUARY: i64 = 1_736_942_400;
const DAY: i64 = 86_400;

#[derive(Default)]
struct Database {
    state: Option<String>,
    rows: Vec<StoredReceipt>,
}

#[derive(Clone, Copy, PartialEq)]
enum Trouble {
    None,
    FailsBefore,
    FailsAfter,
    /// Another program books this request id just before the first commit.
    Race(&'static str),
}

struct Connection<'a>(&'a RefCell<Database>, Trouble, i64);

impl Numbers for Connection<'_> {
    async fn is_used(&mut self, receipt_id: &str) -> Answer<bool> {
        Ok(self.0.borrow().rows.iter().any(|row| row.receipt_id == receipt_id))
    }
}

impl Store for Connection<'_> {
    async fn state(&mut self) -> Answer<Option<String>> {
        Ok(self.0.borrow().state.clone())
    }

    /// In the wrong order, as a query without ORDER BY may give them.
    async fn find(&mut self, id: &str) -> Answer<Vec<StoredReceipt>> {
        let rows = self.0.borrow().rows.clone().into_iter().rev();
        Ok(rows.filter(|row| row.request_id.as_deref() == Some(id)).collect())
    }

    async fn commit(
        &mut self,
        old: Option<&str>,
        new: &str,
        rows: &[StoredReceipt],
    ) -> Answer<bool> {
        match self.1 {
            Trouble::FailsBefore => return Err("disk full".into()),
            Trouble::Race(id) => {
                self.1 = Trouble::None;
                sell(self.0, Trouble::None, id, 100, self.2).unwrap();
            }
            _ => {}
        }
        let mut database = self.0.borrow_mut();
        if database.state.as_deref() != old {
            return Ok(false);
        }
        database.state = Some(new.into());
        database.rows.extend_from_slice(rows);
        if self.1 == Trouble::FailsAfter { Err("connection lost".into()) } else { Ok(true) }
    }
}

fn software_key() -> ((Device, DeviceKind), Box<dyn Signer>) {
    let mut signer = SoftwareSigner::new(SigningKey::from_bytes(&[2; 32]).unwrap(), None).unwrap();
    let key_id = "U:ATU12345678-K1".parse().ok();
    let device = register::device(signer.identity().unwrap(), key_id).unwrap();
    (device, Box::new(signer))
}

fn till() -> Till {
    Till::new(AesKey::from_bytes(&[1; 32]), vec![software_key()])
}

fn start(database: &RefCell<Database>) -> Result<Booked> {
    let store = &mut Connection(database, Trouble::None, JANUARY);
    till().run(async |it, signers| {
        let state = register::new_state("KASSE-1".parse()?, &it.key, None)?;
        it.start_stored(store, state, &Request::start(), JANUARY, signers).await
    })
}

fn book(store: &mut Connection<'_>, request: &Request, id: &str) -> Result<Booked> {
    let now = store.2;
    till().run(async |it, signers| it.book_stored(store, request, Some(id), || now, signers).await)
}

fn sell(
    db: &RefCell<Database>,
    trouble: Trouble,
    id: &str,
    cents: i64,
    now: i64,
) -> Result<Booked> {
    book(&mut Connection(db, trouble, now), &Request::sale(Amounts([cents, 0, 0, 0, 0])), id)
}

fn audited_total(database: &RefCell<Database>) -> i128 {
    let rows = &database.borrow().rows;
    assert!(rows.iter().map(|row| row.position).eq(1..=rows.len() as i64));
    let mut exporter = register::Exporter::new(till().register.devices.into_iter().map(|it| it.0));
    let export: String = rows.iter().map(|row| exporter.add(&row.jws)).collect();
    let (export, mut keys) = (export + &exporter.finish(), Keys::new());
    keys.add_container(till().register.key_container().to_json().as_bytes()).unwrap();
    let parts = vec![Source::Bytes("dep.json".into(), export.as_bytes())];
    let audited = audit::verify(parts, vec![], &keys, audit::Setup::default()).unwrap();
    assert_eq!(audited.report().verdict, Verdict::Valid, "{:?}", audited.report().findings);
    audited.report().turnover_cents.unwrap()
}

#[test]
fn a_register_starts_once_and_sells_only_after_that() {
    let database = RefCell::default();
    assert_eq!(
        sell(&database, Trouble::None, "a", 1, JANUARY).unwrap_err().code,
        "register.missing"
    );
    assert_eq!(start(&database).unwrap().requested.purposes, [Purpose::Start]);
    assert_eq!(start(&database).unwrap_err().code, "register.exists");
    assert_eq!(database.borrow().rows.len(), 1);
}

#[test]
fn a_repeated_request_gets_its_receipts_again_and_another_one_is_refused() {
    let (database, february) = (RefCell::default(), JANUARY + 20 * DAY);
    start(&database).unwrap();
    sell(&database, Trouble::None, "a", 5, JANUARY).unwrap();
    let first = sell(&database, Trouble::None, "b", 1250, february).unwrap();
    assert_eq!(first.preceding[0].purposes, [Purpose::Monthly]);
    let again = sell(&database, Trouble::None, "b", 1250, february).unwrap();
    assert_eq!(again, Booked { repeated: true, ..first });
    let other = sell(&database, Trouble::None, "b", 1251, february).unwrap_err();
    assert_eq!(other.code, "register.request_conflict");
    assert_eq!(audited_total(&database), 1255);
}

#[test]
fn a_software_key_does_not_hide_the_outage_of_a_card() {
    struct Absent;
    impl Signer for Absent {
        fn identity(&mut self) -> std::result::Result<SignerIdentity, SignerError> {
            Ok(SignerIdentity::of_key(SigningKey::from_bytes(&[3; 32]).unwrap().public_key()))
        }

        fn sign(&mut self, _: &Payload) -> std::result::Result<[u8; 64], SignerError> {
            Err(SignerError::Unreachable("no card".into()))
        }
    }
    let database = RefCell::default();
    start(&database).unwrap();
    let key_id = "U:ATU12345678-K2".parse().ok();
    let (card, _) = register::device(Absent.identity().unwrap(), key_id).unwrap();
    let devices = vec![((card, DeviceKind::Card), Box::new(Absent) as _), software_key()];
    let (store, sale) =
        (&mut Connection(&database, Trouble::None, JANUARY), Request::sale(Amounts([1; 5])));
    let booked = Till::new(AesKey::from_bytes(&[1; 32]), devices)
        .run(async |it, signers| it.book_stored(store, &sale, None, || JANUARY, signers).await)
        .unwrap();
    assert!(booked.requested.receipt.signature().is_none());
    assert!(booked.failures.iter().map(|it| it.error.is_fault()).eq([false, true]));
}

#[test]
fn a_number_of_the_till_never_repeats() {
    let (database, mut request) = (RefCell::default(), Request::sale(Amounts([1, 0, 0, 0, 0])));
    start(&database).unwrap();
    request.receipt_id = "2".parse().ok();
    let store = &mut Connection(&database, Trouble::None, JANUARY);
    book(store, &request, "a").unwrap();
    assert_eq!(book(store, &request, "b").unwrap_err().code, "register.number_used");
    sell(&database, Trouble::None, "c", 1, JANUARY).unwrap();
    assert_eq!(audited_total(&database), 2);
}

#[test]
fn whatever_the_database_does_each_sale_is_stored_exactly_once() {
    const IDS: [&str; 8] = ["a", "b", "c", "d", "e", "f", "g", "h"];
    for seed in 0..6 {
        let (database, mut random) = (RefCell::default(), fastrand::Rng::with_seed(seed));
        start(&database).unwrap();
        for (day, id) in (0..).zip(IDS) {
            let now = JANUARY + 5 * day * DAY;
            let rival = IDS[random.usize(..IDS.len())];
            let troubles = [
                Trouble::FailsBefore,
                Trouble::FailsAfter,
                Trouble::Race(id),
                Trouble::Race(rival),
            ];
            let first = sell(&database, random.choice(troubles).unwrap(), id, 100, now);
            let again = sell(&database, Trouble::None, id, 100, now).unwrap();
            match first {
                Ok(first) => assert_eq!(first.requested, again.requested, "seed {seed}"),
                Err(problem) => assert!(problem.may_be_stored, "seed {seed}: {problem}"),
            }
        }
        assert_eq!(audited_total(&database), 800, "seed {seed}");
    }
}

#[test]
fn a_restored_database_catches_up_with_all_later_receipts_or_with_none() {
    let database = RefCell::<Database>::default();
    start(&database).unwrap();
    let (state, rows) = (database.borrow().state.clone(), database.borrow().rows.clone());
    let backup = RefCell::new(Database { state, rows });
    let sold = |id| sell(&database, Trouble::None, id, 100, JANUARY).unwrap().requested.receipt;
    let (first, second) = (sold("a"), sold("b"));
    let replay = |receipts: &[_]| {
        let store = &mut Connection(&backup, Trouble::None, JANUARY);
        register::at_once(till().register.replay_stored(store, receipts, JANUARY))
    };
    assert!(replay(&[first.clone(), first.clone()]).is_err());
    assert_eq!(audited_total(&backup), 0);
    replay(&[first, second]).unwrap();
    let (forgotten, next) = (sold("x"), sell(&backup, Trouble::None, "c", 1, JANUARY).unwrap());
    assert_ne!(forgotten.fields().receipt_id, next.requested.receipt.fields().receipt_id);
    assert_eq!(audited_total(&backup), 201);
}
