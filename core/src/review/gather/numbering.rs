//! Finds the running counter inside receipt numbers of any style, and the values that it skips.
//!
//! A number is cut into groups of digits and the text between them, its shape. Among the numbers of one
//! shape, the counter is the group that most often rises within a day.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::review::calendar::{Day, Hour};
use crate::review::series::{Packed, Runs, Tally};

const GROUPS: usize = 8;
/// How many shapes are followed at once, such as one for sales and one for cancellations.
const SHAPES: usize = 6;
/// A longer leap begins a new range of numbers.
const LEAP: u64 = 5000;
/// How many gaps wait for a receipt that is signed later than it was numbered, as at a table.
const WAITING: usize = 64;
/// After this many receipts a hexadecimal counter has shown its letters.
const CLEAR_AFTER: u64 = 300;

/// How a register numbers its receipts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Numbers {
    /// Receipts whose number is the next one, fills a gap or starts afresh.
    pub steps: u64,
    pub days: Packed<(Day, Used)>,
}

/// The values that the counter had in one day.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Used {
    pub lowest: u64,
    pub highest: u64,
    pub count: u64,
    /// How many of these receipts follow a gap.
    pub gaps: u64,
}

#[derive(Debug)]
struct Shape {
    key: u64,
    last: [u64; GROUPS],
    /// How much each group behaves like a counter.
    rises: [u64; GROUPS],
    counter: usize,
    highest: u64,
    day: Day,
    /// How many receipts had come at the last of this shape, and how many had this shape.
    seen_at: u64,
    receipts: u64,
}

#[derive(Debug)]
struct Gap {
    shape: u64,
    values: Range<u64>,
    missing: u64,
    hour: Hour,
}

/// Reads the numbers as decimal and as hexadecimal ones, until it is clear which they are.
#[derive(Debug)]
pub(super) struct Numbering(Vec<Reading>);

impl Default for Numbering {
    fn default() -> Self {
        Self([10, 16].map(|radix| Reading { radix, ..Reading::default() }).into())
    }
}

impl Numbering {
    /// A receipt that could not be read may still have had a number.
    pub(super) fn pass(&mut self) {
        self.0.iter_mut().for_each(|reading| reading.seen += 1);
    }

    /// The numbers of a part that was not handed in are not skipped.
    pub(super) fn start_afresh(&mut self) {
        self.0.iter_mut().for_each(|reading| reading.shapes.clear());
    }

    /// Gives how many numbers this one skips, as far as is known yet.
    pub(super) fn add(&mut self, number: &str, hour: Hour) -> u64 {
        if self.0.len() > 1 && self.0[0].seen >= CLEAR_AFTER {
            self.choose();
        }
        self.0.iter_mut().rev().fold(0, |_, reading| reading.add(number, hour))
    }

    fn choose(&mut self) {
        self.0.sort_by_key(|reading| Reverse(reading.plain_steps));
        self.0.truncate(1);
    }

    pub(super) fn finish(mut self) -> (Numbers, Runs<Hour, Tally>) {
        self.choose();
        self.0.remove(0).finish()
    }
}

#[derive(Debug, Default)]
struct Reading {
    radix: u32,
    /// How many numbers were one more than that of the receipt before.
    plain_steps: u64,
    shapes: Vec<Shape>,
    seen: u64,
    steps: u64,
    waiting: VecDeque<Gap>,
    skipped: Runs<Hour, Tally>,
    days: Runs<Day, Used>,
}

impl Reading {
    fn add(&mut self, number: &str, hour: Hour) -> u64 {
        self.seen += 1;
        let (day, seen) = (Day::of_hour(hour), self.seen);
        let Some((key, groups, count)) = cut(number, self.radix) else { return 0 };
        let Some(index) = self.shapes.iter().position(|shape| shape.key == key) else {
            if self.shapes.len() == SHAPES {
                self.shapes.sort_unstable_by_key(|shape| Reverse(shape.seen_at));
                self.shapes.pop();
            }
            let (counter, rises) = (count - 1, [0; GROUPS]);
            let (last, highest) = (groups, groups[counter]);
            self.shapes.push(Shape {
                key,
                last,
                rises,
                counter,
                highest,
                day,
                seen_at: seen,
                receipts: 1,
            });
            return 0;
        };
        let is_main = self.shapes.iter().all(|other| other.receipts <= self.shapes[index].receipts);
        let shape = &mut self.shapes[index];
        let is_new_day = shape.day != day;
        if !is_new_day {
            shape.learn(&groups[..count]);
        }
        // Receipts of another shape may draw on the same counter.
        let between = seen - shape.seen_at - 1;
        let (value, highest) = (groups[shape.counter], shape.highest);
        let is_repeat = value == shape.last[shape.counter];
        (shape.last, shape.day, shape.seen_at) = (groups, day, seen);
        shape.receipts += 1;

        self.plain_steps += u64::from(between == 0 && value == highest.wrapping_add(1));
        let mut missing = 0;
        let fills =
            |gap: &&mut Gap| gap.shape == key && gap.missing > 0 && gap.values.contains(&value);
        if value > highest {
            shape.highest = value;
            let leap = value - highest - 1;
            if leap <= LEAP
                && shape.rises[shape.counter] > 0
                && !starts_afresh(value, leap, is_new_day, self.radix.into())
            {
                missing = leap.saturating_sub(between);
            }
        } else if let Some(gap) = self.waiting.iter_mut().rev().find(fills) {
            gap.missing -= 1;
        } else if is_new_day || value <= 1 || highest - value > WAITING as u64 {
            shape.highest = value;
            self.settle(0);
        }
        if missing > 0 {
            self.waiting.push_back(Gap { shape: key, values: highest + 1..value, missing, hour });
            self.settle(WAITING);
        }
        self.steps += u64::from(missing == 0 && !is_repeat && value.abs_diff(highest) <= LEAP);
        if is_main {
            let used = self.days.at(day);
            used.lowest = if used.count == 0 { value } else { used.lowest.min(value) };
            used.highest = used.highest.max(value);
            used.count += 1;
        }
        missing
    }

    /// Counts the oldest gaps as final, until `keep` are left.
    fn settle(&mut self, keep: usize) {
        let settled = self.waiting.drain(..self.waiting.len().saturating_sub(keep));
        for gap in settled.filter(|gap| gap.missing > 0) {
            *self.skipped.at(gap.hour) += Tally { count: gap.missing, cents: 0 };
            self.days.at(Day::of_hour(gap.hour)).gaps += 1;
        }
    }

    fn finish(mut self) -> (Numbers, Runs<Hour, Tally>) {
        self.settle(0);
        (Numbers { steps: self.steps, days: Packed::new(&self.days.finish()) }, self.skipped)
    }
}

impl Shape {
    fn learn(&mut self, groups: &[u64]) {
        for (index, value) in groups.iter().enumerate() {
            self.rises[index] += match value.wrapping_sub(self.last[index]) {
                1 => 4,
                2..=20 => 1,
                _ => 0,
            };
        }
        let best = (0..groups.len()).max_by_key(|index| self.rises[*index]).unwrap_or(0);
        if self.rises[best] > self.rises[self.counter] {
            (self.counter, self.highest) = (best, self.last[best]);
        }
    }
}

/// Whether a leap goes to a round value, as when a date is written straight before a counter that
/// restarts, or when new software begins at 10000.
fn starts_afresh(value: u64, leap: u64, is_new_day: bool, radix: u64) -> bool {
    let (hundred, thousand) = (radix.pow(2), radix.pow(3));
    // On a new day, sister registers may have taken the first numbers.
    (leap >= hundred && value % thousand <= if is_new_day { leap } else { 1 })
        || (is_new_day && leap >= radix && value % hundred <= 1)
}

/// A digest of the shape, the groups of digits, and how many those are. None without any.
fn cut(number: &str, radix: u32) -> Option<(u64, [u64; GROUPS], usize)> {
    let (mut key, mut groups, mut count, mut in_group) = (0_u64, [0_u64; GROUPS], 0, false);
    for byte in number.bytes() {
        let digit = char::from(byte).to_digit(radix);
        let is_digit = digit.is_some();
        if !(is_digit && in_group) {
            let mark = if is_digit { b'0' } else { byte };
            key = (key ^ u64::from(mark)).wrapping_mul(0x0100_0000_01b3);
            count += usize::from(is_digit);
        }
        if let Some(digit) = digit {
            let group = groups.get_mut(count - 1)?;
            // A long group wraps round, which keeps its steps.
            *group = group.wrapping_mul(radix.into()).wrapping_add(digit.into());
        }
        in_group = is_digit;
    }
    (count > 0).then_some((key, groups, count))
}
