//! Data objects (TIM 2). [`Objects`] reads a data field and checks each value against the [`table`];
//! [`Writer`] makes one.

pub(super) mod table;
mod value;
mod writer;

use alloc::format;
use alloc::vec::Vec;

use self::table::{Coding, Lengths, MEMBERS, Spec, TIM, Table};
pub(super) use self::value::Object;
pub(super) use self::writer::Writer;
use super::messages::{
    CUT_SHORT, LONG_LENGTH, MISPLACED, MISSING, NO_LENGTH, REPEATED, TLV, UNKNOWN_TAG, VALUE,
};
use super::time::Moment;
use crate::codec::simple_tlv::{self, Flaw, Tlv};
use crate::report::{Issue, Kind};

/// The objects of one data field or one container, each with a well-formed value.
#[derive(Clone, Debug)]
pub(super) struct Objects<'a> {
    list: Vec<Object<'a>>,
    end: usize,
}

impl<'a> Objects<'a> {
    /// Takes objects of the TIM interface in any order and number. `position` is where they begin in
    /// the whole message.
    pub(super) fn read(bytes: &'a [u8], position: usize) -> Result<Self, Issue> {
        Self::read_from(TIM, bytes, position, &TLV)
    }

    /// A TIM reports every fault inside a container as one of its value, so `structure` varies.
    fn read_from(
        table: Table,
        bytes: &'a [u8],
        position: usize,
        structure: &'static Kind,
    ) -> Result<Self, Issue> {
        let read = |tlv: Tlv<'a>| match (find(table, tlv.tag), find(TIM, tlv.tag)) {
            (Some(spec), _) => Object::read(spec, tlv, structure),
            (None, Some(spec)) => Err(fault(structure, tlv.position, spec).and(MISPLACED)),
            (None, None) => Err(structure
                .issue()
                .show("byte", tlv.position)
                .and(UNKNOWN_TAG)
                .show("tag", format!("{:02X}", tlv.tag))),
        };
        let list = split(bytes, position, structure)?.into_iter().map(read);
        Ok(Self { list: list.collect::<Result<_, _>>()?, end: position + bytes.len() })
    }

    /// Fails on an object that is in none of the lists, or occurs twice.
    pub(super) fn only(self, allowed: &[&[&Spec]]) -> Result<Self, Issue> {
        for (index, object) in self.list.iter().enumerate() {
            if !allowed.iter().copied().flatten().any(|spec| object.is(spec)) {
                return Err(object.malformed().and(MISPLACED));
            }
            if self.list[..index].iter().any(|earlier| earlier.is(object.spec)) {
                return Err(object.malformed().and(REPEATED));
            }
        }
        Ok(self)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Object<'a>> {
        self.list.iter()
    }

    pub(super) fn get(&self, spec: &Spec) -> Option<&Object<'a>> {
        self.iter().find(|object| object.is(spec))
    }

    pub(super) fn has(&self, spec: &Spec) -> bool {
        self.get(spec).is_some()
    }

    pub(super) fn need(&self, spec: &Spec) -> Result<&Object<'a>, Issue> {
        self.get(spec).ok_or_else(|| self.lacks(spec))
    }

    pub(super) fn lacks(&self, spec: &Spec) -> Issue {
        fault(&MISSING, self.end, spec)
    }

    /// An amount that is left out is zero.
    pub(super) fn cents(&self, spec: &Spec) -> i128 {
        self.get(spec).map_or(0, Object::number)
    }

    pub(super) fn moment(&self) -> Result<Moment, Issue> {
        Ok(Moment::new(self.need(table::DATE)?.date()?, self.need(table::TIME)?.time()?))
    }
}

pub(super) fn find(table: Table, tag: u8) -> Option<&'static Spec> {
    table.iter().copied().find(|spec| spec.tag == tag)
}

pub(super) fn split<'a>(
    bytes: &'a [u8],
    position: usize,
    structure: &'static Kind,
) -> Result<Vec<Tlv<'a>>, Issue> {
    simple_tlv::split(bytes, position).map_err(|(position, flaw)| {
        structure.issue().show("byte", position).and(match flaw {
            Flaw::NoLength => NO_LENGTH,
            Flaw::LongLength => LONG_LENGTH,
            Flaw::CutShort => CUT_SHORT,
        })
    })
}

fn members<'a>(container: Tlv<'a>) -> Result<Objects<'a>, Issue> {
    Objects::read_from(MEMBERS, container.value, container.position + 2, &VALUE)
}

fn fault(kind: &'static Kind, position: usize, spec: &Spec) -> Issue {
    kind.issue().show("byte", position).show("object", spec)
}

/// The width of a binary value that keeps its leading zeros.
fn fixed_width(spec: &Spec) -> Option<usize> {
    match (spec.coding, spec.lengths) {
        (Coding::Binary, Lengths::Between(least, most)) if least == most => Some(least),
        _ => None,
    }
}
