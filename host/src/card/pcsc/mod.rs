//! A card in a PC/SC reader.

mod ffi;

use std::fmt;
use std::time::Duration;

use tillseal_core::iso7816::{Card, CardError};
use zeroize::Zeroizing;

use self::ffi::{Api, Code, Connection, Context, Reader};
use crate::system::device_thread::DeviceThread;

const NO_CARD: Code = Code(0x8010_000c);
/// What pcscd may answer in place of [`RESET`] after it reset the card of a client that died.
const PROTOCOL_MISMATCH: Code = Code(0x8010_000f);
const RESET: Code = Code(0x8010_0068);
const REMOVED: Code = Code(0x8010_0069);
const FORBIDDEN: Code = Code(0x8010_006a);
/// Windows resets a card whose transaction has been idle for 5 seconds, as during a PIN entry.
const KEEP_ALIVE: Duration = Duration::from_secs(2);

/// The card in a reader of this computer.
///
/// Each sequence has a connection and a transaction of its own, so it does not matter what became
/// of the card, the reader or the service in between.
pub struct PcscCard {
    reader: Option<String>,
    preferred: fn(&[u8]) -> bool,
    resets: bool,
    /// The readers whose card could be meant at the last look, the one to take first.
    candidates: Vec<String>,
    thread: DeviceThread<Connection>,
}

impl PcscCard {
    /// Touches nothing yet. `reader` is a reader's whole name or a part of it; of the readers that
    /// fit, or of all, the first with a card is taken. `timeout` bounds each call.
    pub fn new(reader: Option<&str>, timeout: Duration) -> Self {
        Self {
            reader: reader.map(Into::into),
            preferred: |_| true,
            resets: false,
            candidates: Vec::new(),
            thread: DeviceThread::new(timeout).keeping_alive(KEEP_ALIVE, |card| drop(card.atr())),
        }
    }

    /// Where several readers hold a card, takes only those whose ATR passes this test, if any does.
    #[must_use]
    pub fn preferring(mut self, atr: fn(&[u8]) -> bool) -> Self {
        self.preferred = atr;
        self
    }

    /// Whether the card is reset before and after each sequence, so that it forgets a verified PIN.
    #[must_use]
    pub fn resetting(mut self, resets: bool) -> Self {
        self.resets = resets;
        self
    }
}

impl Card for PcscCard {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        let (reader, preferred, resets) = (self.reader.clone(), self.preferred, self.resets);
        let first = self.candidates.first().cloned();
        let look = move |slot: &mut Option<Connection>| {
            *slot = None;
            let mut cards = connect(reader.as_deref(), preferred)?;
            let place = cards.iter().position(|(name, _)| Some(name) == first.as_ref());
            cards.rotate_left(place.unwrap_or(0));
            let (names, cards): (Vec<_>, Vec<_>) = cards.into_iter().unzip();
            *slot = cards.into_iter().next();
            Ok(names)
        };
        let begin = move |slot: &mut Option<Connection>| {
            let mut connection = slot.take().ok_or_else(|| before_sending(NO_CARD))?;
            connection.begin_transaction().map_err(before_sending)?;
            if resets {
                connection.reset().map_err(before_sending)?;
            }
            let atr = connection.atr().map_err(before_sending)?;
            *slot = Some(connection);
            Ok(atr)
        };
        let late = |late| CardError::NotSent(format!("PC/SC: {late}"));
        let found: Result<_, CardError> =
            self.thread.run(look).unwrap_or_else(|why| Err(late(why)));
        self.candidates = found.inspect_err(|_| self.candidates.clear())?;
        self.thread.run(begin).map_err(late)?
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        let command = Zeroizing::new(command.to_vec());
        let transmit = move |slot: &mut Option<Connection>| {
            let connection =
                slot.as_ref().ok_or(CardError::NotSent("no sequence is open".into()))?;
            connection.transmit(&command).map_err(|code| match code {
                RESET | REMOVED | NO_CARD | PROTOCOL_MISMATCH => CardError::ResetOrRemoved,
                _ => CardError::OutcomeUnknown(code.to_string()),
            })
        };
        self.thread.run(transmit).map_err(CardError::OutcomeUnknown)?
    }

    fn end(&mut self) {
        self.thread.disconnect();
    }

    fn try_next_reader(&mut self, tried: usize) -> bool {
        let step = self.candidates.len().min(1);
        self.candidates.rotate_left(step);
        tried < self.candidates.len()
    }

    fn is_real(&self) -> bool {
        true
    }
}

/// The preferred cards with their readers' names, or else one other.
fn connect(
    wanted: Option<&str>,
    preferred: fn(&[u8]) -> bool,
) -> Result<Vec<(String, Connection)>, CardError> {
    let api = Api::get().map_err(|error| {
        CardError::Unusable(format!("the system's PC/SC library cannot be loaded: {error}"))
    })?;
    let context = Context::establish(api).map_err(before_sending)?;
    let readers = context.readers().map_err(before_sending)?;
    let names: Vec<String> = readers.iter().map(Reader::name).collect();
    let wanted = wanted.unwrap_or_default();
    let exact = names.iter().any(|name| name == wanted);
    let fits = |name: &str| if exact { name == wanted } else { name.contains(wanted) };

    let (mut cards, mut other_card, mut failure) = (Vec::new(), None, None);
    for reader in readers.iter().filter(|reader| fits(&reader.name())) {
        match context.connect(reader).and_then(|card| Ok((card.atr()?, card))) {
            Ok((atr, card)) if preferred(&atr) => cards.push((reader.name(), card)),
            Ok((_, card)) => other_card = other_card.or(Some((reader.name(), card))),
            // An empty reader says least about what is wrong.
            Err(NO_CARD | REMOVED) => failure = failure.or(Some(NO_CARD)),
            Err(code) => failure = Some(code),
        }
    }
    cards.extend(other_card.filter(|_| cards.is_empty()));
    match failure {
        _ if !cards.is_empty() => Ok(cards),
        Some(code) => Err(before_sending(code)),
        None => Err(CardError::NotSent(format!("no reader has that name; there are {names:?}"))),
    }
}

fn before_sending(code: Code) -> CardError {
    match code {
        RESET | REMOVED => CardError::ResetOrRemoved,
        FORBIDDEN => CardError::Unusable(code.to_string()),
        _ => CardError::NotSent(code.to_string()),
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let meaning = match *self {
            NO_CARD => "there is no card in the reader",
            FORBIDDEN => "this user may not use the PC/SC service",
            Code(0x8010_0009 | 0x8010_0017) => "the reader is gone",
            Code(0x8010_000b) => "another program holds the card",
            Code(0x8010_0016) => "the exchange with the card failed",
            Code(0x8010_001d | 0x8010_001e) => "the PC/SC service is not running",
            Code(0x8010_002e) => "no reader is connected",
            Code(0x8010_0066 | 0x8010_0067) => "the card does not respond",
            _ => "the reader reports an error",
        };
        write!(f, "{meaning} (PC/SC {:08X})", self.0)
    }
}

impl fmt::Debug for PcscCard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PcscCard").field("reader", &self.reader).finish_non_exhaustive()
    }
}
