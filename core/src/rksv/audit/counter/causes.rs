//! Ways of adding and of writing that explain a wrong counter.

use super::{Reading, is_text};
use crate::report::{Issue, Phrase};
use crate::rksv::counter::signed;
use crate::rksv::messages::chain as says;
use crate::rksv::{Amounts, TaxRate};

/// A habit of the register.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    CountsTraining,
    SkipsCancellations,
    InvertsCancellations,
    SkipsRate(TaxRate),
    /// The counter is written before the receipt's own amounts are added.
    Lags,
    DropsAmountSign,
    DropsTotalSign,
    StopsAtZero,
    /// A negative total is written as an unsigned number of this many bits.
    Unsigned(u32),
    SignBit,
    Wraps,
}

/// What was booked since the counter before.
#[derive(Clone, Copy, Default)]
pub(super) struct Booked {
    pub training: i128,
    pub cancelled: i128,
    /// On the receipt itself.
    pub amounts: Amounts,
}

impl Cause {
    /// `issue` with this cause.
    pub(super) fn explain(self, issue: Issue) -> Issue {
        match self {
            Self::CountsTraining => issue.and(says::COUNTS_TRAINING),
            Self::SkipsCancellations => issue.and(says::SKIPS_CANCELLATIONS),
            Self::InvertsCancellations => issue.and(says::INVERTS_CANCELLATIONS),
            Self::SkipsRate(rate) => {
                issue.and(says::SKIPS_RATE).show("field", rate.member()).about(rate.key())
            }
            Self::Lags => issue.and(says::LAGS),
            Self::DropsAmountSign => issue.and(says::DROPS_AMOUNT_SIGN),
            Self::DropsTotalSign => issue.and(says::DROPS_TOTAL_SIGN),
            Self::StopsAtZero => issue.and(says::STOPS_AT_ZERO),
            Self::Unsigned(bits) => issue.and(says::AS_UNSIGNED).show("bits", bits),
            Self::SignBit => issue.and(says::SIGN_BIT),
            Self::Wraps => issue.and(says::WRAPS),
        }
    }

    /// Whether a register with this habit may go on from its wrong counter, or from the right total.
    pub(super) fn allows(self, from_wrong_counter: bool) -> bool {
        match self {
            Self::DropsTotalSign | Self::StopsAtZero | Self::Unsigned(_) | Self::Wraps => true,
            Self::Lags | Self::SignBit => !from_wrong_counter,
            _ => from_wrong_counter,
        }
    }

    /// An amount that was slipped into an unsigned receipt would look the same.
    pub(super) fn resembles_forgery(self) -> bool {
        matches!(self, Self::SkipsRate(_) | Self::Lags | Self::DropsAmountSign)
    }
}

/// The habits by which a register writes `reading` though it knows that the total is `total`.
pub(super) fn of_writing(reading: &Reading, total: i128) -> impl Iterator<Item = Cause> {
    let (found, width) = (reading.value, 8 * reading.plain.len() as u32);
    let is_negative = total < 0;
    let unsigned = [16, 24, 32, 40, 48, 56, 64]
        .into_iter()
        .find(|bits| is_negative && found == total.rem_euclid(1 << bits));
    let with_sign_bit = || (-1_i128 << width.saturating_sub(1)).wrapping_add(total.wrapping_neg());
    let is_wrapped = [i128::from(total as i32), i128::from(total as u32)].contains(&found);
    let causes = [
        (is_negative && found == total.wrapping_neg()).then_some(Cause::DropsTotalSign),
        (is_negative && found == 0).then_some(Cause::StopsAtZero),
        (is_negative && found == with_sign_bit()).then_some(Cause::SignBit),
        unsigned.map(Cause::Unsigned),
        (is_wrapped && i32::try_from(total).is_err()).then_some(Cause::Wraps),
    ];
    causes.into_iter().flatten().filter(move |_| found != total)
}

/// Every habit that gives `reading`. `totals` are the right total and, after a wrong counter, the
/// one that follows from that.
pub(super) fn all(reading: &Reading, totals: &[i128], booked: Booked) -> Vec<Cause> {
    let Booked { training, cancelled, amounts } = booked;
    let negative: i128 = amounts.0.iter().map(|cents| i128::from(*cents).min(0)).sum();
    let of_adding = [
        (Cause::CountsTraining, training),
        (Cause::SkipsCancellations, cancelled.wrapping_neg()),
        (Cause::InvertsCancellations, cancelled.wrapping_mul(-2)),
        (Cause::DropsAmountSign, -2 * negative),
        (Cause::Lags, -amounts.total()),
    ];
    let rates = TaxRate::ALL.map(|rate| (Cause::SkipsRate(rate), -i128::from(amounts[rate])));
    let mut causes = Vec::new();
    for (index, total) in totals.iter().enumerate() {
        let difference = reading.value.wrapping_sub(*total);
        let adding =
            of_adding.iter().chain(&rates).filter(|(_, cents)| *cents != 0 && *cents == difference);
        for cause in adding.map(|(cause, _)| *cause).chain(of_writing(reading, *total)) {
            if !causes.contains(&cause) && (index == 0 || cause.allows(true)) {
                causes.push(cause);
            }
        }
    }
    causes
}

/// An encoding of `expected` that gives this counter, and the bytes that show it.
pub(super) fn misencoding<'a>(
    reading: &'a Reading,
    cipher: &'a [u8],
    expected: i128,
) -> Option<(Phrase, &'a [u8])> {
    let spells_it = |text: &&[u8]| {
        let digits = text.iter().filter(|byte| byte.is_ascii_digit()).map(|byte| char::from(*byte));
        is_text(text) && String::from_iter(digits).parse() == Ok(expected.unsigned_abs())
    };
    if let Some(text) = [&reading.plain[..], cipher].into_iter().find(spells_it) {
        return Some((says::AS_TEXT, text));
    }
    let reversed: Vec<u8> = reading.plain.iter().rev().copied().collect();
    let cause = if signed(&reversed) == expected {
        says::LITTLE_ENDIAN
    } else if signed(cipher) == expected {
        says::UNENCRYPTED
    } else if reading.value != 0
        && [0, 50].iter().any(|half| reading.value == expected.wrapping_add(*half) / 100)
    {
        says::WHOLE_EUROS
    } else {
        return None;
    };
    Some((cause, &[]))
}
