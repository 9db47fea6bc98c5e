//! One data object, and what its value says.

use alloc::string::String;

use x509_cert::der::asn1::ObjectIdentifier;

use super::table::{Coding, Lengths, Spec};
use super::{Objects, fault, fixed_width, members};
use crate::codec::bcd::{self, Flaw};
use crate::codec::simple_tlv::Tlv;
use crate::insika::messages::{
    BAD_OID, BAD_SIGN, CHARACTER, DATE, LEADING_ZERO, MINUS_ZERO, NOT_DIGIT, OUT_OF_RANGE, VALUE,
    WRONG_LENGTH,
};
use crate::insika::time::{Date, Month, TimeOfDay};
use crate::report::{Issue, Kind, Phrase};

/// An object whose length and coding are right.
#[derive(Clone, Copy, Debug)]
pub(in crate::insika) struct Object<'a> {
    pub spec: &'static Spec,
    tlv: Tlv<'a>,
    /// For the codings that spell a number.
    number: i128,
    /// The kind of issue that a fault of its structure is.
    structure: &'static Kind,
}

impl<'a> Object<'a> {
    pub(in crate::insika) fn read(
        spec: &'static Spec,
        tlv: Tlv<'a>,
        structure: &'static Kind,
    ) -> Result<Self, Issue> {
        let mut object = Self { spec, tlv, number: 0, structure };
        object.of_length(spec.lengths)?;
        object.number = object.read_number()?;
        object.check()?;
        Ok(object)
    }

    fn read_number(&self) -> Result<i128, Issue> {
        let value = self.bytes();
        let number = match self.spec.coding {
            Coding::Binary => match (value, fixed_width(self.spec)) {
                ([0, _, ..], None) => Err(Flaw::LeadingZero),
                _ => Ok(value.iter().fold(0, |number, byte| number << 8 | i128::from(*byte))),
            },
            Coding::Cents => bcd::read_signed(value),
            Coding::Rate => bcd::read_unsigned(value),
            Coding::Date | Coding::Time => {
                return bcd::read_padded(value).map_err(|_| self.fault(&DATE));
            }
            _ => Ok(0),
        };
        number.map_err(|flaw| {
            self.faulty(match flaw {
                Flaw::NotDigit => NOT_DIGIT,
                Flaw::LeadingZero => LEADING_ZERO,
                Flaw::Sign => BAD_SIGN,
                Flaw::MinusZero => MINUS_ZERO,
            })
        })
    }

    fn check(&self) -> Result<(), Issue> {
        let all = |allowed: fn(&u8) -> bool| match self.bytes().iter().all(allowed) {
            true => Ok(()),
            false => Err(self.fault(&CHARACTER)),
        };
        match self.spec.coding {
            Coding::Visible => all(u8::is_ascii_graphic),
            Coding::Pin => all(u8::is_ascii_digit),
            Coding::Date if self.is_unset_date() => Ok(()),
            Coding::Date if self.bytes().len() == 3 => self.month().map(drop),
            Coding::Date => self.date().map(drop),
            Coding::Time => self.time().map(drop),
            Coding::Oid => self.oid().map(drop),
            Coding::Container => self.members().map(drop),
            _ => Ok(()),
        }
    }

    pub(in crate::insika) fn is(&self, spec: &Spec) -> bool {
        self.spec.tag == spec.tag
    }

    pub(in crate::insika) fn bytes(&self) -> &'a [u8] {
        self.tlv.value
    }

    pub(in crate::insika) fn text(&self) -> String {
        String::from_utf8_lossy(self.bytes()).into()
    }

    pub(in crate::insika) fn number(&self) -> i128 {
        self.number
    }

    pub(in crate::insika) fn narrow<T: TryFrom<i128>>(&self) -> Result<T, Issue> {
        self.number.try_into().map_err(|_| self.faulty(OUT_OF_RANGE))
    }

    /// Zeros, which hold the place of a date that never was.
    pub(in crate::insika) fn is_unset_date(&self) -> bool {
        self.bytes() == [0; 4]
    }

    pub(in crate::insika) fn date(&self) -> Result<Date, Issue> {
        self.of_length(Lengths::Between(4, 4))?;
        Date::from_digits(self.narrow()?).ok_or_else(|| self.fault(&DATE))
    }

    pub(in crate::insika) fn month(&self) -> Result<Month, Issue> {
        self.of_length(Lengths::Between(3, 3))?;
        Month::from_digits(self.narrow()?).ok_or_else(|| self.fault(&DATE))
    }

    pub(in crate::insika) fn time(&self) -> Result<TimeOfDay, Issue> {
        TimeOfDay::from_digits(self.narrow()?).ok_or_else(|| self.fault(&DATE))
    }

    pub(in crate::insika) fn oid(&self) -> Result<ObjectIdentifier, Issue> {
        // The parser lets a padded arc pass, which X.690 8.19.2 forbids.
        let is_shortest =
            |oid: &ObjectIdentifier| ObjectIdentifier::from_arcs(oid.arcs()) == Ok(*oid);
        let oid = ObjectIdentifier::from_bytes(self.bytes()).ok().filter(is_shortest);
        oid.ok_or_else(|| self.faulty(BAD_OID))
    }

    pub(in crate::insika) fn members(&self) -> Result<Objects<'a>, Issue> {
        members(self.tlv)
    }

    pub(in crate::insika) fn of_length(&self, allowed: Lengths) -> Result<&Self, Issue> {
        let length = self.bytes().len();
        match allowed.allow(length) {
            true => Ok(self),
            false => {
                let issue = self.malformed().and(WRONG_LENGTH);
                Err(issue.show("length", length).show("allowed", allowed))
            }
        }
    }

    pub(super) fn malformed(&self) -> Issue {
        self.fault(self.structure)
    }

    pub(in crate::insika) fn faulty(&self, cause: Phrase) -> Issue {
        self.fault(&VALUE).and(cause)
    }

    fn fault(&self, kind: &'static Kind) -> Issue {
        fault(kind, self.tlv.position, self.spec)
    }
}
