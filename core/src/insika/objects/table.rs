//! Every data object, with its tag, its name, its coding and its lengths (TIM table 2-2).

use core::fmt;

/// How a value is spelled (TIM 2.3).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::insika) enum Coding {
    Bytes,
    /// Binary: at its full width if that is fixed, and otherwise without leading zero bytes.
    Binary,
    /// ASCII from 21 to 7E.
    Visible,
    /// ASCII digits, and secret.
    Pin,
    Flag,
    /// Signed BCD.
    Cents,
    /// Unsigned BCD, in hundredths of a percent.
    Rate,
    /// BCD: `YYYYMMDD`, or `YYYYMM` in three bytes.
    Date,
    Time,
    Oid,
    Container,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::insika) enum Lengths {
    Between(usize, usize),
    /// The first goes with P-192, the second with P-256.
    Either(usize, usize),
}

impl Lengths {
    pub(in crate::insika) fn allow(self, length: usize) -> bool {
        match self {
            Self::Between(least, most) => (least..=most).contains(&length),
            Self::Either(one, other) => length == one || length == other,
        }
    }
}

impl fmt::Display for Lengths {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Between(least, most) if least == most => write!(f, "{least}"),
            Self::Between(least, most) => write!(f, "{least}–{most}"),
            Self::Either(one, other) => write!(f, "{one}/{other}"),
        }
    }
}

/// One kind of data object.
#[derive(Debug, PartialEq, Eq)]
pub(in crate::insika) struct Spec {
    pub tag: u8,
    pub name: &'static str,
    pub coding: Coding,
    pub lengths: Lengths,
}

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02X} ({})", self.tag, self.name)
    }
}

pub(in crate::insika) type Table = &'static [&'static Spec];

macro_rules! table {
    ($table:ident: $($constant:ident $tag:literal $name:literal $coding:ident $lengths:expr;)*) => {
        $(pub(in crate::insika) const $constant: &Spec =
            &Spec { tag: $tag, name: $name, coding: Coding::$coding, lengths: $lengths };)*
        pub(in crate::insika) const $table: Table = &[$($constant),*];
    };
}

use Lengths::{Between, Either};

// A container's own limits in the specification are below what its members allow, so only the
// members are limited. Tags 01, 02 and 06 occur only in the answers to GET DATA.
table! { TIM:
    CONFIGURATION_FAULT 0x01 "configuration_fault" Binary Between(1, 1);
    NUMBER 0x02 "number" Binary Between(1, 1);
    OID 0x06 "oid" Oid Between(1, 32);
    SIGNATURE 0x9e "signature" Bytes Either(48, 64);
    LIFE_CYCLE 0xc0 "life_cycle" Binary Between(1, 1);
    SERIAL 0xc1 "serial" Bytes Between(0, 127);
    VERSION 0xc2 "version" Visible Between(7, 10);
    TRANSPORT_PIN 0xc3 "transport_pin" Pin Between(6, 6);
    TAXPAYER 0xc4 "taxpayer" Visible Between(1, 32);
    TIM_NUMBER 0xc5 "tim_number" Binary Between(1, 4);
    OPERATOR 0xc6 "operator" Visible Between(1, 16);
    ITEM_HASH 0xc7 "item_hash" Bytes Either(20, 32);
    CURRENCY 0xc8 "currency" Binary Between(2, 2);
    NET 0xc9 "net" Flag Between(0, 0);
    TRAINING 0xca "training" Flag Between(0, 0);
    TRANSACTION_NUMBER 0xcb "transaction_number" Binary Between(1, 4);
    REPORT_NUMBER 0xcc "report_number" Binary Between(1, 4);
    DATE 0xcd "date" Date Between(3, 4);
    TIME 0xce "time" Time Between(2, 2);
    MONTHS 0xcf "months" Bytes Between(0, 121);
    FIRST_MONTH 0xd0 "first_month" Date Between(3, 3);
    LAST_MONTH 0xd1 "last_month" Date Between(3, 3);
    FIRST_TRANSACTION 0xd2 "first_transaction" Binary Between(1, 4);
    LAST_TRANSACTION 0xd3 "last_transaction" Binary Between(1, 4);
    REPORT_ITEM_HASH 0xd4 "report_item_hash" Bytes Either(20, 32);
    COUNTRY 0xd5 "country" Binary Between(2, 2);
    THIRD_PARTY 0xd6 "third_party" Cents Between(1, 6);
    DELIVERY_NOTE 0xd7 "delivery_note" Flag Between(0, 0);
    TURNOVER 0xd8 "turnover" Cents Between(1, 11);
    NEGATIVE 0xd9 "negative" Cents Between(1, 11);
    VAT 0xda "vat" Cents Between(1, 6);
    RATE 0xdb "rate" Rate Between(1, 2);
    COUNT 0xdc "count" Binary Between(1, 4);
    OVERFLOW 0xdd "overflow" Flag Between(0, 0);
    RATE_CHANGED 0xde "rate_changed" Flag Between(0, 0);
    CLASS_1 0xe1 "class_1" Container Between(0, 127);
    CLASS_2 0xe2 "class_2" Container Between(0, 127);
    CLASS_3 0xe3 "class_3" Container Between(0, 127);
    CLASS_4 0xe4 "class_4" Container Between(0, 127);
    CLASS_5 0xe5 "class_5" Container Between(0, 127);
    CLASS_6 0xe6 "class_6" Container Between(0, 127);
    THIRD_PARTY_SUM 0xe7 "third_party_sum" Container Between(0, 127);
    DELIVERY_NOTE_SUM 0xe8 "delivery_note_sum" Container Between(0, 127);
    TRAINING_SUM 0xe9 "training_sum" Container Between(0, 127);
}

pub(in crate::insika) const CLASSES: [&Spec; 6] =
    [CLASS_1, CLASS_2, CLASS_3, CLASS_4, CLASS_5, CLASS_6];
pub(in crate::insika) const SIDE_SUMS: [&Spec; 3] =
    [THIRD_PARTY_SUM, DELIVERY_NOTE_SUM, TRAINING_SUM];
/// What any container may hold (TIM 2.6.21).
pub(in crate::insika) const MEMBERS: Table =
    &[THIRD_PARTY, TURNOVER, NEGATIVE, VAT, RATE, COUNT, OVERFLOW, RATE_CHANGED];

// The profiles are not public. These are the item tags of TIM 10.1, and those of real taximeters,
// whose meanings are inferred from their values. B3 to B6 are presumed.
table! { ITEMS:
    QUANTITY 0xa0 "quantity" Visible Between(1, 127);
    UNIT 0xa1 "unit" Visible Between(1, 127);
    NAME 0xa2 "name" Visible Between(1, 127);
    DISCOUNT 0xaa "discount" Flag Between(0, 0);
    THIRD_PARTY_ITEM 0xac "third_party" Flag Between(0, 0);
    DISTANCE 0xb0 "distance" Binary Between(1, 4);
    PRICE_1 0xb1 "price_1" Cents Between(1, 6);
    PRICE_2 0xb2 "price_2" Cents Between(1, 6);
    PRICE_3 0xb3 "price_3" Cents Between(1, 6);
    PRICE_4 0xb4 "price_4" Cents Between(1, 6);
    PRICE_5 0xb5 "price_5" Cents Between(1, 6);
    PRICE_6 0xb6 "price_6" Cents Between(1, 6);
    START_DATE 0xbd "start_date" Date Between(4, 4);
    START_TIME 0xbe "start_time" Time Between(2, 2);
}

pub(in crate::insika) const PRICES: [&Spec; 6] =
    [PRICE_1, PRICE_2, PRICE_3, PRICE_4, PRICE_5, PRICE_6];

table! { SHIFT:
    VEHICLE 0xa0 "vehicle" Visible Between(1, 127);
    DRIVER 0xa1 "driver" Visible Between(1, 127);
    TOTAL_DISTANCE 0xa5 "total_distance" Binary Between(1, 8);
    HIRED_DISTANCE 0xa6 "hired_distance" Binary Between(1, 8);
    TRIPS 0xa7 "trips" Binary Between(1, 8);
    SURCHARGES 0xa8 "surcharges" Cents Between(1, 11);
    FARES 0xa9 "fares" Cents Between(1, 11);
    SHIFT_DATE 0xad "start_date" Date Between(4, 4);
    SHIFT_TIME 0xae "start_time" Time Between(2, 2);
}
