//! Signing exactly once, whatever happens on the way.

use tillseal_core::insika::*;
use tillseal_core::iso7816::{Card, CardError, Pin};

use crate::rig::{NOON, Rig, Wire, apdu, at, booking, sale};

fn sent(card: &Rig, header: &str) -> usize {
    card.inner().log.iter().filter(|apdu| apdu.starts_with(header)).count()
}

#[test]
fn the_client_finds_the_mode_and_signs_every_kind_of_order() {
    for &mode in Mode::ALL {
        let card = Rig::new(mode, LifeCycle::Personalised);
        let mut till = card.till();
        assert_eq!(
            (till.state.mode(), till.state.certificate()),
            (mode, card.inner().card.certificate())
        );
        let orders = [
            Order::Activate(Pin::new("123456").unwrap()),
            sale(119),
            Order::Data(vec![1]),
            Order::TaxPayer(vec![1]),
            Order::TimeStamp(vec![1]),
            Order::ReportWith(vec![0xa1, 0x01, 0x31], Some("taxi".into())),
            Order::Deactivate,
        ];
        for (index, (order, number)) in orders.iter().zip([1, 1, 2, 3, 4, 2, 3]).enumerate() {
            let record = till.sign(order).unwrap();
            assert_eq!((record.sequence(), record.mode()), (number, mode));
            assert!(!record.request().windows(6).any(|window| window == b"123456"));
            let fits: Vec<_> =
                orders.iter().map(|other| till.state.is_record_of(other, &record)).collect();
            assert_eq!(fits, (0..orders.len()).map(|other| other == index).collect::<Vec<_>>());
        }
        assert_eq!(till.sign(&sale(1)), Err(Refusal::LifeCycle.into()));
        for length in [0, 1, 192, 193, 1000] {
            assert_eq!(till.client.hash(&vec![7; length]).unwrap(), mode.hash(&vec![7; length]));
        }
    }
}

#[test]
fn a_lost_command_is_sent_again_and_a_lost_or_garbled_answer_is_fetched() {
    use Wire::*;
    for (script, times) in [
        (vec![LosesCommand], 2),
        (vec![LosesAnswer], 1),
        (vec![FlipsAnswer], 1),
        (vec![LosesAnswer, FlipsAnswer], 1),
        (vec![LosesCommand, LosesAnswer, LosesAnswer], 2),
    ] {
        let card = Rig::active();
        let mut till = card.till();
        till.sign(&sale(100)).unwrap();
        (card.inner().script) = script.into();
        assert_eq!(till.sign(&sale(100)).unwrap().sequence(), 2);
        assert_eq!(sent(&card, "8040"), 1 + times);
        assert_eq!(till.report().classes[0].turnover, 200);
    }
}

/// Reports the first booking as lost, and delivers it after the client has looked for it.
struct Slow {
    card: Rig,
    held: Vec<u8>,
    sequences_since: u32,
}

impl Card for Slow {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        self.sequences_since += u32::from(!self.held.is_empty());
        if self.sequences_since == 2 {
            self.card.transmit(&self.held)?;
        }
        self.card.begin()
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        if command.starts_with(&[0x80, 0x40]) && self.held.is_empty() {
            self.held = command.into();
            return Err(CardError::OutcomeUnknown("timed out".into()));
        }
        self.card.transmit(command)
    }

    fn end(&mut self) {}
}

#[test]
fn a_command_that_arrives_late_is_not_taken_for_a_stranger_s() {
    let card = Rig::active();
    let mut till = card.till();
    till.client = Client::new(Slow { card: card.clone(), held: Vec::new(), sequences_since: 0 });
    assert_eq!(till.sign(&sale(100)).unwrap().sequence(), 1);
    assert_eq!(sent(&card, "8040"), 1);
}

#[test]
fn a_warning_is_repeated_and_a_fatal_status_is_reported_as_it_is() {
    let card = Rig::active();
    let mut till = card.till();
    card.inject(Fault::Refuse(Refusal::InternalWarning));
    assert_eq!(till.sign(&sale(1)).unwrap().sequence(), 1);
    card.inject(Fault::Refuse(Refusal::MemoryFailure));
    assert_eq!(till.sign(&sale(1)), Err(Refusal::MemoryFailure.into()));
    assert!(!till.state.is_pending());
}

#[test]
fn a_pin_is_sent_once_and_never_stored() {
    let card = Rig::new(Mode::P256, LifeCycle::Personalised);
    let mut till = card.till();
    let wrong = Order::Activate(Pin::new("987654").unwrap());
    assert_eq!(till.sign(&wrong), Err(Refusal::WrongPin(15).into()));
    card.inner().script = [Wire::LosesAnswer].into();
    assert_eq!(till.sign(&wrong).unwrap_err().code(), "tim.unreachable");
    assert_eq!(
        till.sign(&Order::Activate(Pin::new("12345").unwrap())).unwrap_err().code(),
        "tim.pin"
    );
    assert_eq!(sent(&card, "804204"), 2);

    till.state
        .prepare(&Order::Activate(Pin::new("123456").unwrap()), at("2026-01-15T12:00"))
        .unwrap();
    let stored = till.state.to_json();
    assert!(!stored.contains("313233343536") && !format!("{:?}", till.state).contains("123456"));
    card.inner().script = [Wire::LosesAnswer].into();
    assert_eq!(till.client.sign(&mut till.state).unwrap().sequence(), 1);
}

#[test]
fn an_order_stays_undecided_until_its_own_card_is_back() {
    let card = Rig::active();
    let mut till = card.till();
    card.inner().script = [Wire::DiesAfter].into();
    assert_eq!(till.sign(&sale(5)).unwrap_err().code(), "tim.undecided");
    assert_eq!(till.sign(&sale(5)), Err(TimError::Unsettled));
    assert_eq!(till.client.sign(&mut till.state), Err(TimError::Unsettled));

    let mut state = State::from_json(till.state.to_json().as_bytes()).unwrap();
    let mut twin = Client::new(Rig::new(Mode::P256, LifeCycle::Activated));
    assert!(
        matches!(twin.recover(&mut state), Err(TimError::Undecided(cause)) if cause.code() == "tim.other_card")
    );
    card.inner().dead = false;
    let record = till.client.recover(&mut state).unwrap().unwrap();
    assert!(state.is_record_of(&sale(5), &record) && !state.is_pending());
}

#[test]
fn a_number_that_someone_else_used_stops_the_till_until_it_accepts_the_gap() {
    for (foreign, sequence) in
        [(booking(""), Sequence::Transactions), (apdu("80420100", NOON), Sequence::Reports)]
    {
        let card = Rig::active();
        let mut till = card.till();
        card.send(&foreign);
        card.send(&foreign);
        assert_eq!(till.sign(&sale(1)), Err(TimError::ForeignNumber(sequence, 1, 2)));
        assert_eq!(sent(&card, "8040"), 0);
        till.state.accept_gap(&till.client.status().unwrap()).unwrap();
        till.sign(&sale(1)).unwrap();
    }
}

#[test]
fn a_stranger_s_answer_is_not_taken_for_that_of_an_order_that_never_arrived() {
    let card = Rig::active();
    let mut till = card.till();
    till.state.prepare(&sale(1), at("2026-01-15T12:00")).unwrap();
    card.send(&booking(""));
    assert_eq!(
        till.client.recover(&mut till.state),
        Err(TimError::ForeignNumber(Sequence::Transactions, 1, 1))
    );
    assert!(!till.state.is_pending());
}

#[test]
fn a_booking_whose_answer_is_gone_is_not_made_again() {
    let card = Rig::active();
    let mut till = card.till();
    card.inject(Fault::LoseAnswerForGood);
    let gone = Err(TimError::AnswerGone(Sequence::Transactions, 1));
    assert_eq!(till.sign(&sale(7)).map(Some), gone);
    assert_eq!(till.client.recover(&mut till.state), gone);
    till.state.accept_gap(&till.client.status().unwrap()).unwrap();
    assert_eq!(till.report().classes[0].turnover, 7);
}

#[test]
fn an_older_copy_of_the_card_signs_nothing() {
    let card = Rig::active();
    let (mut till, copy) = (card.till(), card.inner().card.clone());
    till.sign(&sale(1)).unwrap();
    card.inner().card = copy;
    let behind = TimError::CardBehind(Sequence::Transactions, 0, 1);
    assert_eq!(till.sign(&sale(1)), Err(behind.clone()));
    assert_eq!(till.state.accept_gap(&till.client.status().unwrap()), Err(behind));
}

/// Gives the certificate in short pieces, as a card with a small buffer does, and knows no F5.
struct Older(Rig);

impl Card for Older {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        self.0.begin()
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        match *command {
            [0x00, 0xca, 0x01, 0xf3..=0xf5, _] => Ok(vec![0x6a, 0x86]),
            [0x00, 0xb0, high, low, length] => {
                self.0.transmit(&[0, 0xb0, high, low, length.min(3)])
            }
            _ => self.0.transmit(command),
        }
    }

    fn end(&mut self) {}
}

#[test]
fn a_card_with_short_answers_and_fewer_queries_works() {
    let card = Rig::active();
    let mut client = Client::new(Older(card.clone()));
    assert_eq!(client.connect().unwrap().certificate(), card.inner().card.certificate());
    let survey = client.survey().unwrap();
    assert_eq!((survey.mode, survey.memory), (Mode::P192, None));
}
