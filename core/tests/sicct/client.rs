//! The client, against the terminal and against frames written by hand.

use std::time::Duration;

use tillseal_core::iso7816::CardError;
use tillseal_core::report::Language;
use tillseal_core::sicct::{
    Answer, CardReport, Client, ClientConfig, ClientEvent, Command, Dialog, Echo, Event, Failure,
    InputLength, Login, Mode, Outcome, SlotStatus, StatusObject, TerminalReport, Ticket, Unit,
};

use crate::rig::{ATR, Rig, bytes, frame, frames, hex};

const ZERO: Duration = Duration::ZERO;
const READ: &[u8] = &[0x00, 0xb0, 0x00, 0x00];

fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

fn drain(client: &mut Client) -> Vec<ClientEvent> {
    std::iter::from_fn(|| client.poll_event()).collect()
}

struct Pair {
    rig: Rig,
    client: Client,
}

impl Pair {
    fn open() -> Self {
        let rig = Rig::connected();
        let mut pair = Self { client: Client::new(ClientConfig::default(), rig.now), rig };
        pair.ask(&Command::InitSession(Login::new("admin", "admin").unwrap()));
        pair
    }

    fn exchange(&mut self) -> Vec<ClientEvent> {
        while let Some(sent) = self.client.poll_transmit() {
            self.rig.write(&sent);
        }
        let wire = self.rig.wires.remove(&self.rig.me).unwrap_or_default();
        wire.chunks(3).for_each(|piece| self.client.receive(piece, self.rig.now));
        drain(&mut self.client)
    }

    fn answer_to(&mut self, ticket: Ticket) -> Answer {
        match self.exchange().pop() {
            Some(ClientEvent::Answered(answered, answer)) if answered == ticket => answer,
            other => panic!("{other:?}"),
        }
    }

    fn ask(&mut self, command: &Command) -> Answer {
        let ticket = self.client.send(command, self.rig.now).unwrap();
        self.answer_to(ticket)
    }

    fn status(&mut self, object: StatusObject) -> Answer {
        self.ask(&Command::GetStatus { unit: Unit::TERMINAL, object })
    }

    fn request(&mut self, slot: u8) -> Answer {
        let (slot, dialog) = (Unit::slot(slot), Dialog::silent());
        self.ask(&Command::RequestCard { slot, report: CardReport::Atr, dialog })
    }

    fn wait(&mut self, count: u64) -> Vec<ClientEvent> {
        let second = |_| {
            self.rig.wait(1);
            if self.client.poll_timeout().is_some_and(|due| due <= self.rig.now) {
                self.client.handle_timeout(self.rig.now);
            }
            self.exchange()
        };
        (0..count).flat_map(second).collect()
    }
}

#[test]
fn answers_give_their_values_typed() {
    let mut pair = Pair::open();
    let card = pair.request(1);
    assert_eq!((card.outcome(), &*hex(card.atr().unwrap())), (Outcome::ProcessorCard, ATR));
    assert_eq!(pair.request(1).require_success().unwrap().outcome(), Outcome::AlreadyActive);
    let status = pair.status(StatusObject::Terminal);
    assert_eq!(
        status.slots().unwrap(),
        [SlotStatus::Active, SlotStatus::Inserted, SlotStatus::Empty]
    );
    assert_eq!(status.units().unwrap()[2..], [Unit::slot(3), Unit::DISPLAY, Unit::KEYPAD]);
    assert_eq!(status.atr().unwrap_err().code(), "sicct.answer");
    assert_eq!(pair.status(StatusObject::Name).name().unwrap(), "Terminal");
    assert_eq!(
        pair.status(StatusObject::Manufacturer).manufacturer().unwrap().sicct_version,
        "0121"
    );
    let refusal = pair.request(3).require_success().unwrap_err();
    assert_eq!(
        refusal.message(Language::English),
        "The terminal answered REQUEST ICC with 6200: no card was presented in time."
    );
    assert_eq!(pair.ask(&Command::DownloadInit).download_limits().unwrap().block, 0x8000);
}

#[test]
fn the_session_is_closed_with_its_id() {
    let mut pair = Pair::open();
    assert!(pair.client.has_session());
    let ticket = pair.client.close_session(pair.rig.now).unwrap();
    let sent = pair.client.poll_transmit().unwrap();
    assert!(hex(&sent[10..]).starts_with("8029000014691213001300130C"));
    pair.rig.write(&sent);
    assert_eq!(pair.answer_to(ticket).outcome(), Outcome::Done);
    assert!(!pair.client.has_session());
}

#[test]
fn the_client_follows_the_terminal_into_bcs_mode() {
    let mut pair = Pair::open();
    pair.ask(&Command::SelectMode { mode: Mode::Bcs, emv: false });
    pair.ask(&Command::ResetTerminal { unit: Unit::TERMINAL, report: TerminalReport::Nothing });
    assert_eq!(hex(pair.request(1).atr().unwrap()), ATR);
    assert_eq!(pair.status(StatusObject::Units).units().unwrap()[3], Unit::DISPLAY);
    assert_eq!(pair.client.close_session(ZERO).unwrap_err().code(), "sicct.field");
}

#[test]
fn commands_on_several_slots_are_answered_as_each_finishes() {
    let mut pair = Pair::open();
    pair.request(1);
    pair.request(2);
    pair.rig.slow = vec![1];
    let [slow, quick] = [1, 2].map(|slot| {
        pair.client.send_apdu(Unit::slot(slot), &[0, 0xb0, 0, slot], pair.rig.now).unwrap()
    });
    assert_eq!(pair.answer_to(quick).card_response(), Ok(bytes("00B000029000")));
    pair.rig.catch_up();
    assert_eq!(pair.answer_to(slow).card_response(), Ok(bytes("00B000019000")));
}

#[test]
fn a_terminals_status_for_a_card_says_whether_the_command_may_have_run() {
    let result =
        |response| Answer::new(Unit::slot(1), READ, &bytes(response)).unwrap().card_response();
    assert_eq!(result("64A1"), Err(CardError::ResetOrRemoved));
    assert_eq!(result("64A2"), Err(CardError::ResetOrRemoved));
    assert!(matches!(result("6941"), Err(CardError::NotSent(_))));
    assert!(matches!(result("6F00"), Err(CardError::OutcomeUnknown(_))));
    assert_eq!(result("6982"), Ok(bytes("6982")));
}

#[test]
fn an_aborted_command_fails_once_and_a_running_card_command_goes_on() {
    let mut pair = Pair::open();
    pair.request(1);
    pair.rig.slow = vec![1];
    let now = pair.rig.now;
    let (length, echo, dialog) = (InputLength::Variable, Echo::Nothing, Dialog::default());
    let input = pair
        .client
        .send(&Command::Input { unit: Unit::KEYPAD, length, echo, dialog }, now)
        .unwrap();
    assert_eq!(pair.wait(14), []);
    let read = pair.client.send_apdu(Unit::slot(1), READ, pair.rig.now).unwrap();
    let control = pair.client.abort(read, pair.rig.now).unwrap().unwrap();
    assert_eq!(pair.answer_to(control).outcome(), Outcome::GoesOnAtStage2);
    pair.client.abort(input, pair.rig.now).unwrap();
    assert!(pair.exchange().contains(&ClientEvent::Failed(input, Failure::Aborted)));
    assert_eq!(pair.client.abort(input, now), Ok(None));
    pair.client.receive(&frame(0x83, 0, 2, "6400"), now);
    pair.rig.catch_up();
    assert!(matches!(pair.exchange()[..], [ClientEvent::Answered(ticket, _)] if ticket == read));
}

#[test]
fn a_command_given_as_bytes_gets_its_waiting_time() {
    let mut pair = Pair::open();
    let request = bytes("80120300 03 80011E");
    let ticket = pair.client.send_apdu(Unit::TERMINAL, &request, pair.rig.now).unwrap();
    assert!(pair.wait(29).iter().all(|event| matches!(event, ClientEvent::Terminal(_))));
    pair.rig.insert(3);
    assert_eq!(pair.answer_to(ticket).outcome(), Outcome::ProcessorCard);
}

#[test]
fn an_idle_client_keeps_its_session_for_an_hour() {
    let mut pair = Pair::open();
    assert!(pair.wait(3600).iter().all(|event| *event == ClientEvent::Terminal(Event::KeepAlive)));
    assert_eq!(pair.request(1).outcome(), Outcome::ProcessorCard);
}

#[test]
fn a_terminal_that_falls_silent_is_noticed() {
    let mut client = Client::new(ClientConfig::default(), ZERO);
    assert_eq!(client.poll_timeout(), Some(seconds(10)));
    client.handle_timeout(seconds(10));
    assert_eq!(*client.poll_transmit().unwrap(), frame(0x6b, 0, 0, "8013008000"));
    client.handle_timeout(seconds(20));
    let [ClientEvent::Closed(reason)] = &drain(&mut client)[..] else { panic!() };
    assert!(reason.to_string().contains("no longer answers"));
    assert_eq!((client.poll_timeout(), client.poll_transmit()), (None, None));
}

#[test]
fn sequence_numbers_wrap_and_skip_one_that_is_still_out() {
    let mut config = ClientConfig::default();
    (config.first_sequence, config.keep_alive) = (0xfcfe, None);
    let mut client = Client::new(config, ZERO);
    let overdue = client.send_apdu(Unit::slot(1), READ, ZERO).unwrap();
    client.poll_transmit();
    client.handle_timeout(seconds(10));
    assert_eq!(drain(&mut client), [ClientEvent::Failed(overdue, Failure::TimedOut)]);
    for expected in [0xfcff].into_iter().chain(0..0xfcfe).chain([0xfcff, 0]) {
        let ticket = client.send_apdu(Unit::slot(1), READ, ZERO).unwrap();
        assert_eq!(frames(&client.poll_transmit().unwrap())[0].sequence, expected);
        client.receive(&frame(0x83, 1, expected, "9000"), ZERO);
        assert!(matches!(drain(&mut client)[..], [ClientEvent::Answered(one, _)] if one == ticket));
    }
    client.receive(&frame(0x83, 1, 0xfcfe, "9000"), ZERO);
    assert_eq!(drain(&mut client), []);
    (0..0xfd00).for_each(|_| _ = client.send_apdu(Unit::slot(1), READ, ZERO).unwrap());
    let error = client.send_apdu(Unit::slot(1), READ, ZERO).unwrap_err();
    assert_eq!(error.code(), "sicct.too_many_commands");
}

#[test]
fn any_end_of_the_connection_tells_sent_from_unsent_and_sends_nothing_more() {
    for (stream, reason) in [
        (vec![], "closed or lost"),
        (frame(0x50, 0, 0xfd00, "81020000"), "signed off"),
        (bytes("830001000000FFFFFFFF"), "longer than any APDU"),
        (frame(0x15, 0, 0, ""), "message type is 15"),
        (frame(0x83, 1, 0, "90"), "status bytes"),
    ] {
        let mut client = Client::new(ClientConfig::default(), ZERO);
        let [sent, unsent] = [(); 2].map(|()| client.send_apdu(Unit::slot(1), READ, ZERO).unwrap());
        client.poll_transmit();
        client.receive(&stream, ZERO);
        client.disconnected();
        let [.., first, second, ClientEvent::Closed(error)] = &drain(&mut client)[..] else {
            panic!()
        };
        assert_eq!(*first, ClientEvent::Failed(sent, Failure::Lost));
        assert_eq!(*second, ClientEvent::Failed(unsent, Failure::NotSent));
        assert!(error.to_string().contains(reason), "{error}");
        assert_eq!(client.send_apdu(Unit::slot(1), READ, ZERO).as_ref(), Err(error));
        assert_eq!(client.poll_transmit(), None);
    }
}

#[test]
fn a_command_for_a_missing_slot_fails_at_once_unless_another_could_be_meant() {
    let mut pair = Pair::open();
    let now = pair.rig.now;
    let lost = pair.client.send_apdu(Unit::slot(9), READ, now).unwrap();
    assert_eq!(pair.exchange()[1], ClientEvent::Failed(lost, Failure::Discarded));
    pair.request(1);
    pair.rig.slow = vec![1];
    pair.client.send_apdu(Unit::slot(1), READ, now).unwrap();
    pair.exchange();
    pair.rig.terminal.remove_slot(Unit::slot(1), now);
    pair.rig.pump();
    pair.exchange();
    pair.client.send_apdu(Unit::slot(1), READ, now).unwrap();
    assert!(matches!(pair.exchange()[..], [ClientEvent::Terminal(Event::ProtocolError(_))]));
}

#[test]
fn a_flood_of_events_is_not_kept_without_limit() {
    let mut client = Client::new(ClientConfig::default(), ZERO);
    client.receive(&frame(0x50, 0, 0xfd00, "84020001 C100").repeat(5000), ZERO);
    let events = drain(&mut client);
    assert_eq!(events.len(), 4096);
    assert_eq!(
        events[..2],
        [Event::CardInserted(Unit::slot(1)), Event::Unknown(0xc1, vec![])]
            .map(ClientEvent::Terminal)
    );
}
