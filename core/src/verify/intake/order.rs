//! Which part comes next. A part that joins the receipts checked so far does; after a gap, the one that
//! begins earliest. Names play no part.

use std::collections::HashSet;

use super::engine::Engine;
use super::inventory::{Part, Source};
use super::sniffer::Form;
use crate::Error;
use crate::rksv::ChainValue;
use crate::rksv::audit::{FirstReceipt, Fit, Probe};

/// Times this close say nothing sure about the order, since one hour comes twice a year.
const DOUBT_SECONDS: i64 = 3600;

/// The index of the next of `parts`, of which there is at least one.
pub(super) fn next(parts: &mut [Part<'_>], engine: &mut Engine<'_>) -> Result<usize, Error> {
    if engine.is_insika() {
        return Ok(next_of_insika(parts));
    }
    if !engine.is_chained() {
        return Ok(0);
    }
    let mut firsts: Vec<(usize, FirstReceipt)> = (parts.iter().enumerate())
        .filter_map(|(index, part)| Some((index, part.form.first_receipt()?.clone())))
        .collect();
    let Some((_, given_first)) = firsts.first() else { return Ok(0) };
    let register = engine.register().unwrap_or(given_first.register.as_str()).to_owned();
    firsts.sort_by_key(|(_, first)| (first.register != register, first.rank()));
    let fits: Vec<Fit> = parts.iter().map(|part| engine.fit(&part.form)).collect();
    let joins = |(index, _): &&(usize, _)| fits[*index] == Fit::Joins;
    if engine.register().is_some()
        && let Some((index, _)) = firsts.iter().find(joins)
    {
        return Ok(*index);
    }
    let earliest = firsts[0].1.clone();
    firsts.retain(|(_, first)| {
        first.register == earliest.register && first.seconds() - earliest.seconds() <= DOUBT_SECONDS
    });
    if let Some((index, _)) = firsts.iter().find(joins) {
        return Ok(*index);
    }
    if firsts.iter().all(|(_, first)| first.hash == earliest.hash) {
        return Ok(firsts[0].0);
    }
    let wanted: HashSet<ChainValue> = firsts.iter().map(|(_, first)| first.chain).collect();
    let mut held = HashSet::new();
    for (index, _) in &firsts {
        held.extend(hashes_in(&mut parts[*index], &wanted)?);
    }
    Ok(firsts.iter().find(|(_, first)| !held.contains(&first.chain)).unwrap_or(&firsts[0]).0)
}

/// Those of the `wanted` receipts that a part holds.
fn hashes_in(part: &mut Part<'_>, wanted: &HashSet<ChainValue>) -> Result<Vec<ChainValue>, Error> {
    let (Source::Text(location), mut probe) = (&mut part.source, Probe::default()) else {
        return Ok(Vec::new());
    };
    let mut held = Vec::new();
    let mut keep = |hashes: Vec<ChainValue>| {
        held.extend(hashes.into_iter().filter(|hash| wanted.contains(hash)));
    };
    location
        .read(|content| content.for_each_chunk(|chunk| probe.hashes(Some(chunk)).map(&mut keep)))?;
    probe.hashes(None).map(keep)?;
    Ok(held)
}

/// Card by card, the oldest first, and for each card by its numbers.
fn next_of_insika(parts: &[Part<'_>]) -> usize {
    let firsts = || {
        parts.iter().enumerate().filter_map(|(index, part)| match &part.form {
            Form::Insika(beginning) => Some((index, beginning.first.as_ref()?)),
            Form::Rksv(_) => None,
        })
    };
    let named = firsts().filter(|(_, first)| first.card.is_some());
    let oldest = named.min_by_key(|(_, first)| (first.time.is_none(), first.time));
    let card = oldest.and_then(|(_, first)| first.card.as_ref());
    let its_own = firsts().filter(|(_, first)| first.card.is_none() || first.card.as_ref() == card);
    its_own.min_by_key(|(_, first)| first.place).map_or(0, |(index, _)| index)
}
