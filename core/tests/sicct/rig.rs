//! A terminal with simple cards and a clock, spoken to in hexadecimal. Frames are made and read
//! here, without the code under test.

use std::collections::BTreeMap;
use std::time::Duration;

use data_encoding::HEXUPPER;
use tillseal_core::sicct::{
    CardJob, ConnectionId, Key, Screen, Terminal, TerminalConfig, TerminalOutput, Unit,
};

/// T=1 in TD1 and TD2, and the historical bytes "TIM".
pub(crate) const ATR: &str = "3B838131FE4554494DD8";
pub(crate) const ANONYMOUS: &str = "80280000 08 6906 1300 1300 1300 00";
pub(crate) const USER: &str = "80280000 10 690E 130475736572 130475736572 1300 00";
pub(crate) const ADMIN: &str = "80280000 12 6910 130561646D696E 130561646D696E 1300 00";

pub(crate) fn bytes(hex: &str) -> Vec<u8> {
    HEXUPPER.decode(hex.replace(' ', "").as_bytes()).unwrap()
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    HEXUPPER.encode(bytes)
}

pub(crate) fn packed(text: &str) -> String {
    text.replace(' ', "")
}

/// `data` behind a one-byte length.
pub(crate) fn sized(data: &str) -> String {
    format!("{:02X}{}", bytes(data).len(), packed(data))
}

pub(crate) fn label(text: &str) -> String {
    format!("50{}", sized(&hex(text.as_bytes())))
}

pub(crate) fn frame(kind: u8, address: u16, sequence: u16, body: &str) -> Vec<u8> {
    bytes(&format!("{kind:02X}{address:04X}{sequence:04X}00{:08X}{body}", bytes(body).len()))
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Received {
    pub kind: u8,
    pub address: u16,
    pub sequence: u16,
    pub body: String,
}

pub(crate) fn frames(mut stream: &[u8]) -> Vec<Received> {
    let mut all = Vec::new();
    while let Some((head, rest)) = stream.split_first_chunk::<10>() {
        let word = |at: usize| u16::from_be_bytes([head[at], head[at + 1]]);
        let body;
        (body, stream) = rest.split_at(usize::from(word(6)) << 16 | usize::from(word(8)));
        all.push(Received { kind: head[0], address: word(1), sequence: word(3), body: hex(body) });
    }
    assert!(stream.is_empty());
    all
}

pub(crate) struct Rig {
    pub terminal: Terminal,
    pub now: Duration,
    /// The connection that the short methods use.
    pub me: ConnectionId,
    pub sequence: u16,
    pub screen: Screen,
    pub beeps: usize,
    /// Every job, as `on`, `reset`, `off` or the APDU, after the slot's number.
    pub jobs: Vec<String>,
    /// Slots whose jobs wait in `held`.
    pub slow: Vec<u16>,
    pub held: Vec<(Unit, CardJob)>,
    pub atr: &'static str,
    pub closed: BTreeMap<ConnectionId, String>,
    pub others: Vec<TerminalOutput>,
    /// All that each client was sent.
    pub wires: BTreeMap<ConnectionId, Vec<u8>>,
    /// Clients that do not read.
    pub deaf: Vec<ConnectionId>,
    verified: BTreeMap<Unit, bool>,
}

impl Rig {
    /// Three slots, the last one empty, and a connection without a session.
    pub(crate) fn with(change: impl FnOnce(&mut TerminalConfig)) -> Self {
        let mut config = TerminalConfig::new(3);
        change(&mut config);
        let mut terminal = Terminal::new(config, [1; 32]);
        let now = Duration::from_secs(1000);
        terminal.card_inserted(Unit::slot(1), now);
        terminal.card_inserted(Unit::slot(2), now);
        let mut rig = Self {
            me: terminal.connect(None, now).unwrap(),
            terminal,
            now,
            sequence: 0,
            screen: Screen::default(),
            beeps: 0,
            jobs: vec![],
            slow: vec![],
            held: vec![],
            atr: ATR,
            closed: BTreeMap::new(),
            others: vec![],
            wires: BTreeMap::new(),
            deaf: vec![],
            verified: BTreeMap::new(),
        };
        rig.pump();
        rig
    }

    pub(crate) fn connected() -> Self {
        Self::with(|_| {})
    }

    pub(crate) fn open() -> Self {
        Self::connected().logged_in(USER)
    }

    /// With the card in slot 1 active.
    pub(crate) fn active() -> Self {
        let mut rig = Self::open();
        rig.expect("80120100", "9001");
        rig
    }

    pub(crate) fn logged_in(mut self, login: &str) -> Self {
        assert!(self.ask(login).ends_with("9000"));
        self
    }

    /// Opens a further connection and session, and goes on as that client.
    pub(crate) fn join(&mut self, key: Option<&[u8]>, login: &str) -> ConnectionId {
        self.me = self.terminal.connect(key, self.now).unwrap();
        assert!(self.ask(login).ends_with("9000"));
        self.me
    }

    pub(crate) fn pump(&mut self) {
        while let Some(output) = self.terminal.poll_output() {
            match output {
                TerminalOutput::Transmit(id) if self.deaf.contains(&id) => {}
                TerminalOutput::Transmit(id) => {
                    let sent = self.terminal.poll_transmit(id).unwrap();
                    self.wires.entry(id).or_default().extend(sent.iter());
                }
                TerminalOutput::Close { connection, farewell, reason, .. } => {
                    self.wires.entry(connection).or_default().extend(farewell.iter());
                    self.closed.insert(connection, reason.to_string());
                }
                TerminalOutput::Card(slot, job) => {
                    assert!(self.held.iter().all(|(other, _)| *other != slot), "two jobs at once");
                    match self.slow.contains(&slot.number()) {
                        true => self.held.push((slot, job)),
                        false => self.work(slot, job),
                    }
                }
                TerminalOutput::Display(screen) => self.screen = screen,
                TerminalOutput::Beep => self.beeps += 1,
                other => self.others.push(other),
            }
        }
    }

    /// The card takes any PIN but one with 99 in it, signs only once verified, and otherwise
    /// returns the command.
    fn work(&mut self, slot: Unit, job: CardJob) {
        let verified = self.verified.entry(slot).or_default();
        let (name, result) = match job {
            CardJob::Transmit(apdu) => {
                let answer = match apdu[1] {
                    0x20..=0x28 | 0x2c => {
                        *verified = !apdu[4..].contains(&0x99);
                        if *verified { "9000" } else { "63C2" }.into()
                    }
                    0x2a => if *verified { "51679000" } else { "6982" }.into(),
                    _ => hex(&apdu) + "9000",
                };
                (hex(&apdu), answer)
            }
            other => {
                *verified = false;
                match other {
                    CardJob::PowerOn => ("on".into(), self.atr.into()),
                    CardJob::Reset => ("reset".into(), self.atr.into()),
                    _ => ("off".into(), String::new()),
                }
            }
        };
        self.jobs.push(format!("{} {name}", slot.number()));
        self.terminal.card_done(slot, Ok(bytes(&result)), self.now);
    }

    /// Lets the slow cards finish, and be quick from now on.
    pub(crate) fn catch_up(&mut self) {
        self.slow.clear();
        for (slot, job) in std::mem::take(&mut self.held) {
            self.work(slot, job);
        }
        self.pump();
    }

    pub(crate) fn write(&mut self, stream: &[u8]) {
        self.terminal.receive(self.me, stream, self.now);
        self.pump();
    }

    /// Returns the sequence number.
    pub(crate) fn send_to(&mut self, address: u16, apdu: &str) -> u16 {
        self.sequence += 1;
        self.write(&frame(0x6b, address, self.sequence, apdu));
        self.sequence
    }

    pub(crate) fn send(&mut self, apdu: &str) -> u16 {
        self.send_to(0, apdu)
    }

    pub(crate) fn received(&self) -> Vec<Received> {
        frames(self.wires.get(&self.me).map_or(&[], |wire| wire))
    }

    /// The answer to any client, or `none`.
    pub(crate) fn answer(&self, sequence: u16) -> String {
        let all = self.wires.values().flat_map(|wire| frames(wire));
        let mut answers = all.filter(|one| one.kind == 0x83 && one.sequence == sequence);
        let answer = answers.next().map_or("none".into(), |answer| answer.body);
        assert_eq!(answers.next(), None, "two answers");
        answer
    }

    pub(crate) fn ask(&mut self, apdu: &str) -> String {
        self.ask_card(0, apdu)
    }

    pub(crate) fn ask_card(&mut self, slot: u16, apdu: &str) -> String {
        let sequence = self.send_to(slot, apdu);
        self.answer(sequence)
    }

    #[track_caller]
    pub(crate) fn expect(&mut self, apdu: &str, response: &str) {
        assert_eq!(self.ask(apdu), packed(response), "{apdu}");
    }

    #[track_caller]
    pub(crate) fn expect_all(&mut self, cases: &[(&str, &str)]) {
        for (apdu, response) in cases {
            self.expect(apdu, response);
        }
    }

    pub(crate) fn events(&self) -> Vec<String> {
        self.received().into_iter().filter(|one| one.kind == 0x50).map(|one| one.body).collect()
    }

    /// Digits, and `#` to confirm, `x` to cancel, `<` to correct and `c` to clear.
    pub(crate) fn keys(&mut self, keys: &str) {
        for key in keys.bytes() {
            let key = match key {
                b'#' => Key::Confirm,
                b'x' => Key::Cancel,
                b'<' => Key::Correct,
                b'c' => Key::Clear,
                digit => Key::Digit(digit - b'0'),
            };
            self.terminal.press(key, self.now);
            self.pump();
        }
    }

    /// Sends a command, types, and returns the answer.
    pub(crate) fn ask_typing(&mut self, apdu: &str, keys: &str) -> String {
        let sequence = self.send(apdu);
        self.keys(keys);
        self.answer(sequence)
    }

    /// Wakes the terminal only when it asks for that.
    pub(crate) fn wait(&mut self, seconds: u64) {
        let end = self.now + Duration::from_secs(seconds);
        while let Some(due) = self.terminal.poll_timeout().filter(|due| *due <= end) {
            self.now = self.now.max(due);
            self.terminal.handle_timeout(self.now);
            self.pump();
            assert!(self.terminal.poll_timeout().is_none_or(|next| next > self.now), "busy loop");
        }
        self.now = end;
    }

    pub(crate) fn insert(&mut self, slot: u8) {
        self.terminal.card_inserted(Unit::slot(slot), self.now);
        self.pump();
    }

    pub(crate) fn remove(&mut self, slot: u8) {
        self.terminal.card_removed(Unit::slot(slot), self.now);
        self.pump();
    }

    pub(crate) fn hang_up(&mut self, id: ConnectionId) {
        self.terminal.disconnected(id, self.now);
        self.pump();
    }
}
