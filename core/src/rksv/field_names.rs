//! The annex's names for a receipt's fields (RKSV Anlage Z 4). `TaxRate` has those of the amounts.

pub(crate) const REGISTER_ID: &str = "Kassen-ID";
pub(crate) const RECEIPT_ID: &str = "Belegnummer";
pub(crate) const TIME: &str = "Beleg-Datum-Uhrzeit";
pub(crate) const COUNTER: &str = "Stand-Umsatz-Zaehler-AES256-ICM";
pub(crate) const SERIAL: &str = "Zertifikat-Seriennummer";
pub(crate) const CHAIN: &str = "Sig-Voriger-Beleg";
