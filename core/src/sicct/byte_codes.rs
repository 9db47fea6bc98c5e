//! The standard's tables of one-byte codes.

macro_rules! codes {
    ($($(#[$doc:meta])* $name:ident { $($variant:ident = $code:literal, $meaning:literal;)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = concat!("`", stringify!($code), "`: ", $meaning, ".")] $variant,)*
            /// A code without a known meaning.
            Other(u8),
        }

        impl $name {
            /// Reads the byte.
            pub const fn from_code(code: u8) -> Self {
                match code {
                    $($code => Self::$variant,)*
                    other => Self::Other(other),
                }
            }

            /// The byte.
            pub const fn code(self) -> u8 {
                match self {
                    $(Self::$variant => $code,)*
                    Self::Other(code) => code,
                }
            }

            /// A few words in English.
            pub const fn meaning(self) -> &'static str {
                match self {
                    $(Self::$variant => $meaning,)*
                    Self::Other(_) => "unknown",
                }
            }
        }
    )*};
}

codes! {
    /// The message type of an envelope (SICCT 6.1.4.2).
    FrameKind {
        Command = 0x6B, "command";
        Response = 0x83, "response";
        Event = 0x50, "event";
    }

    /// What a contact slot holds (SICCT 5.5.10.7).
    SlotStatus {
        Empty = 0x00, "no card";
        Present = 0x01, "card not in position";
        Inserted = 0x03, "card, not powered";
        Powered = 0x05, "card, powered";
        Negotiable = 0x0D, "card, awaiting protocol selection";
        Active = 0x15, "card, active";
        Faulty = 0x80, "state not known";
    }

    /// What GET STATUS asks for (SICCT 5.15.3).
    StatusObject {
        Manufacturer = 0x46, "manufacturer and versions";
        Terminal = 0x63, "terminal status";
        Antenna = 0x64, "antenna status";
        SlotCapabilities = 0x66, "slot capabilities";
        DisplayCapabilities = 0x67, "display capabilities";
        KeypadCapabilities = 0x6A, "keypad capabilities";
        Slots = 0x80, "slot status";
        Units = 0x81, "functional units";
        Tokens = 0x83, "contactless status";
        CharacterSets = 0x85, "character sets";
        Name = 0xA1, "unit name";
    }

    /// What CONTROL COMMAND does (SICCT 5.9.3).
    ControlAction {
        EndIfQueued = 0x00, "end it if it is queued";
        EndByStage1 = 0x01, "end it up to stage 1";
        EndByStage2 = 0x02, "end it up to stage 2";
        EndByStage3 = 0x03, "end it up to stage 3";
        DiscardQueue = 0x0E, "discard all queued commands";
        Abort = 0x0F, "abort it at once";
        Query = 0x80, "tell its stage";
    }

    /// What was wrong with an envelope (SICCT 6.1.4.4).
    ProtocolFault {
        EnvelopeTimeout = 0x00, "timeout inside the envelope";
        BodyTimeout = 0x01, "timeout inside the body";
        MessageType = 0x10, "unsupported message type";
        Address = 0x11, "no such unit";
        Sequence = 0x12, "wrong sequence number";
    }

    /// What a keypad event tells. It never tells which digit (SICCT 6.1.4.4).
    KeyCode {
        Digit = 0x2B, "a digit";
        Cancel = 0x1B, "cancel key";
        Correction = 0x08, "correction key";
        Confirm = 0x0D, "confirmation key";
        Cleared = 0x0A, "all digits cleared";
        Aborted = 0x40, "entry aborted";
        TimedOut = 0x0E, "entry timed out";
    }

    /// A security protocol in a service description (SICCT 6.1.3.1; 1.3.0 6.2.3.1).
    Security {
        Tls10 = 0x10, "TLS 1.0";
        Tls10Aes = 0x11, "TLS 1.0 with AES";
        Tls11 = 0x20, "TLS 1.1";
        Tls12 = 0x30, "TLS 1.2";
        Tls13 = 0x40, "TLS 1.3";
    }

    /// How a display text is encoded (SICCT 5.5.10.20; 1.3.0 for the two kinds of code).
    CharacterSet {
        Iso646De = 0x00, "ISO 646-DE";
        Latin1 = 0x01, "ISO 8859-1";
        Latin2 = 0x02, "ISO 8859-2";
        Latin3 = 0x03, "ISO 8859-3";
        Latin4 = 0x04, "ISO 8859-4";
        Cyrillic = 0x05, "ISO 8859-5";
        Arabic = 0x06, "ISO 8859-6";
        Greek = 0x07, "ISO 8859-7";
        Hebrew = 0x08, "ISO 8859-8";
        Latin5 = 0x09, "ISO 8859-9";
        Latin6 = 0x0A, "ISO 8859-10";
        Thai = 0x0B, "ISO 8859-11";
        Latin7 = 0x0D, "ISO 8859-13";
        Latin8 = 0x0E, "ISO 8859-14";
        Latin9 = 0x0F, "ISO 8859-15";
        Latin10 = 0x10, "ISO 8859-16";
        Utf8 = 0x20, "UTF-8";
        QrCode = 0x30, "QR code";
        DataMatrix = 0x40, "Data Matrix";
    }
}

impl SlotStatus {
    /// Whether the slot is known to hold a card.
    pub const fn has_card(self) -> bool {
        self.code() & 0x81 == 0x01
    }

    /// Whether that card is powered.
    pub const fn is_powered(self) -> bool {
        self.code() & 0x85 == 0x05
    }
}
