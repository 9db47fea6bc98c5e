//! The audit's work, cut into tasks. In one round three batches move on by a stage each:
//!
//! 1. The newest is read into [`ParsedReceipt`]s, which then get their keys, in order.
//! 2. The one before has its signatures checked. Keys that it lacks are recovered from them.
//! 3. The oldest meets the rules, in order and in a single task.
//!
//! Beside them, the bytes of the next batch are split into items.
//!
//! Batches are cut by the input alone and no task sees what another writes, so the report does not
//! depend on the threads. A receipt that has met the rules leaves its memory to a later one.

use core::mem::take;

use p256::NistP256;

use super::parsed_receipt::ParsedReceipt;
use super::signing_mistakes::MistakeSearch;
use super::source::Item;
use super::unsplit::Unsplit;
use super::{Audit, Row};
use crate::crypto::{Task, Verifier, prefetch, run_around, run_tasks};
use crate::report::InputKind;
use crate::rksv::export::reader::Event;
use crate::rksv::scan::Scan;

/// A batch ends at this much memory, as [`size`] reckons it: some 1,000 ordinary receipts.
const BATCH_SIZE: usize = 1 << 19;
/// Less than this waits for more, rather than take a round of its own.
const ROUND_MINIMUM: usize = BATCH_SIZE / 16;
/// Items that one task reads. These tasks come last, and are short so that threads end together.
const TASK_SIZE: usize = 32;
/// A batch has at most this many items, so no more memory is kept for the next.
const SPARE_LIMIT: usize = BATCH_SIZE / size(0);
/// The longest text whose memory is kept.
const SPARE_BYTES: usize = 2000;
/// What a receipt takes in an export, on the generous side.
const RECEIPT_BYTES: u64 = 400;

const fn size(text_bytes: usize) -> usize {
    text_bytes + 256
}

/// Items that wait to be read.
#[derive(Default)]
pub(super) struct Batch {
    /// One for each task.
    parts: Vec<Vec<Item>>,
    size: usize,
}

impl Batch {
    /// Tells whether it is full now.
    pub(super) fn push(&mut self, item: Item) -> bool {
        self.size += size(match &item {
            Item::Code(text) | Item::Event(Event::Certificate(text) | Event::Issuer(text)) => {
                text.len()
            }
            Item::Event(Event::Entry(Some(bytes))) => bytes.len(),
            Item::Event(_) => 0,
        });
        match self.parts.last_mut() {
            Some(part) if part.len() < TASK_SIZE => part.push(item),
            _ => {
                let mut part = Vec::with_capacity(TASK_SIZE);
                part.push(item);
                self.parts.push(part);
            }
        }
        self.size >= BATCH_SIZE
    }

    pub(super) fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }
}

/// The receipts between two rounds. They are boxed, so that the steps between tasks copy little.
#[allow(clippy::vec_box)]
#[derive(Default)]
pub(super) struct Stages {
    bound: Vec<Box<ParsedReceipt>>,
    bound_size: usize,
    verified: Vec<Box<ParsedReceipt>>,
    /// Receipts that have met the rules, for their memory.
    spare: Vec<Box<ParsedReceipt>>,
    spare_texts: Vec<Vec<u8>>,
    verifier: Verifier<NistP256>,
    mistakes: MistakeSearch,
}

impl Stages {
    /// Takes the next receipt, which has its key.
    pub(super) fn push(&mut self, receipt: Box<ParsedReceipt>) {
        let scan = &receipt.scan;
        self.bound_size += size(scan.payload.len() + scan.written.as_ref().map_or(0, String::len));
        self.bound.push(receipt);
    }
}

/// An item that has been read.
pub(super) enum Read {
    Code(Box<ParsedReceipt>),
    /// With its text where that is not the receipt's JWS, in case it must wait for its certificate.
    Entry(Box<ParsedReceipt>, Option<Vec<u8>>),
    Event(Event),
}

impl Audit<'_> {
    /// Tells how large the next file is. That changes only the audit's speed.
    pub(crate) fn expect_bytes(&mut self, bytes: u64) {
        self.stages.verifier.expect(bytes / RECEIPT_BYTES);
        self.checks.expect_receipts(bytes / RECEIPT_BYTES);
    }

    /// Reads a batch, in a round if there is enough work for one.
    pub(super) fn read(
        &mut self,
        batch: Batch,
        unsplit: &mut Unsplit<'_>,
    ) -> impl Iterator<Item = Read> + use<> {
        let due = self.stages.bound_size >= ROUND_MINIMUM;
        self.round(batch, unsplit, due, true).into_iter().flat_map(|part| {
            // Another core may have read them.
            for read in &part {
                if let Read::Entry(receipt, _) = read {
                    prefetch::<ParsedReceipt>(receipt);
                }
            }
            part
        })
    }

    /// Takes every receipt that has its key through the remaining stages.
    pub(super) fn drain(&mut self) {
        while !(self.stages.bound.is_empty() && self.stages.verified.is_empty()) {
            self.round(Batch::default(), &mut Unsplit::default(), true, false);
        }
    }

    /// The last receipts may wait for the next round if `more_follow`.
    fn round(
        &mut self,
        batch: Batch,
        unsplit: &mut Unsplit<'_>,
        advance: bool,
        more_follow: bool,
    ) -> Vec<Vec<Read>> {
        let Self { stages, checks, keyring, findings, on_row, workers, source, .. } = self;
        let mut read: Vec<Vec<Read>> = batch.parts.iter().map(|_| Vec::new()).collect();
        let mut reading: Vec<Task<'_>> = Vec::new();
        for (items, read) in batch.parts.into_iter().zip(&mut read) {
            let spare = stages.spare.split_off(stages.spare.len().saturating_sub(items.len()));
            reading.push(Box::new(move || *read = read_all(items, spare)));
        }
        let room = SPARE_LIMIT.saturating_sub(source.spare().len());
        source.spare().extend(stages.spare_texts.drain(..).take(room));
        let splitting =
            unsplit.has_bytes().then(|| -> Task<'_> { Box::new(|| unsplit.work_ahead(source)) });
        if !advance {
            run_around(*workers, Vec::new(), Vec::from_iter(splitting), reading);
            return read;
        }
        let (mut bound, verified) = (take(&mut stages.bound), take(&mut stages.verified));
        if more_follow {
            stages.bound = bound.split_off(keyring.ready(&bound));
        }
        keyring.settle(&mut bound);
        let loose = self.kind == Some(InputKind::RksvCodes);
        let rules = (!verified.is_empty()).then(|| -> Task<'_> {
            Box::new(|| {
                let (row, texts) = (&mut Row::empty(), &mut stages.spare_texts);
                checks.numbers().bring_near(verified.iter().map(|receipt| receipt.number));
                let mut receipts = verified.into_iter();
                while let Some(mut receipt) = receipts.next() {
                    if let [next, after_next, ..] = receipts.as_slice() {
                        prefetch(next.scan.signature.as_deref().unwrap_or_default());
                        prefetch::<ParsedReceipt>(after_next);
                        if let Some(jws) = next.scan.jws.as_deref().filter(|_| on_row.is_some()) {
                            prefetch(jws);
                        }
                    }
                    checks.check(&mut receipt, loose, keyring, findings, (row, on_row.as_mut()));
                    // So that a few huge entries do not hold on to their memory.
                    let text =
                        receipt.scan.jws.take().filter(|text| text.capacity() <= SPARE_BYTES);
                    if let Some(text) = text.filter(|_| receipt.scan.written.is_none()) {
                        receipt.binding = None;
                        texts.push(text.into());
                        stages.spare.extend((stages.spare.len() < SPARE_LIMIT).then_some(receipt));
                    }
                }
            })
        });
        let first = rules.into_iter().chain(splitting).collect();
        let run = |tasks: Vec<Task<'_>>| run_around(*workers, first, tasks, reading);
        let signatures = bound.iter().map(|receipt| receipt.check());
        let results = stages.verifier.verify(signatures, run);
        bound.iter_mut().zip(results).for_each(|(receipt, holds)| receipt.verified = holds);
        keyring.reconsider(&mut bound, &mut |receipts| {
            let signatures = receipts.iter().map(|receipt| receipt.check());
            let run = |tasks: Vec<Task<'_>>| run_tasks(*workers, tasks);
            let results = stages.verifier.verify(signatures, run);
            receipts.iter_mut().zip(results).for_each(|(receipt, holds)| receipt.verified = holds);
        });
        stages.mistakes.explain(&mut bound, keyring, &mut stages.verifier, *workers);
        (stages.verified, stages.bound_size) = (bound, 0);
        read
    }
}

#[allow(clippy::vec_box)]
fn read_all(items: Vec<Item>, mut spare: Vec<Box<ParsedReceipt>>) -> Vec<Read> {
    let (mut read, mut items) = (Vec::with_capacity(items.len()), items.into_iter());
    while let Some(item) = items.next() {
        if let Some(Item::Event(Event::Entry(Some(next)))) = items.as_slice().first() {
            prefetch(&next[..]);
        }
        if let [.., third, second, _] = &spare[..] {
            prefetch::<ParsedReceipt>(third);
            prefetch(&second.scan.payload[..]);
            prefetch(second.scan.signature.as_deref().unwrap_or_default());
        }
        read.push(match item {
            Item::Code(text) => {
                let mut receipt = spare.pop().unwrap_or_default();
                *receipt.begin_again() = Scan::of_any(&text);
                Read::Code(receipt)
            }
            Item::Event(Event::Entry(entry)) => {
                let mut receipt = spare.pop().unwrap_or_default();
                let text = receipt.begin_again().read_entry(entry);
                Read::Entry(receipt, text)
            }
            Item::Event(event) => Read::Event(event),
        });
    }
    let mut receipts = Vec::with_capacity(read.len());
    receipts.extend(read.iter_mut().filter_map(|read| match read {
        Read::Code(receipt) | Read::Entry(receipt, _) => Some(&mut **receipt),
        Read::Event(_) => None,
    }));
    ParsedReceipt::add_digests(&mut receipts);
    read
}
