//! An INSIKA export from an emulated card.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use tillseal_core::insika::{
    Client, EmulatedTim, ExportWriter, Item, Mode, Order, Personalisation, Price, Sale, VatClass,
};
use tillseal_core::iso7816::Pin;

/// Writes the export as `.xml` and the card's certificate as `.der`. Each sale has three items, and every
/// 200th record is a report. An export of one record is from another card.
pub(crate) fn write_export(path: &Path, mode: Mode, records: usize) -> crate::Outcome {
    let mut setup = Personalisation::new("2024-05-01".parse()?);
    setup.mode = mode;
    let mut client = Client::new(EmulatedTim::new(&setup, &[if records > 1 { 7 } else { 8 }; 32])?);
    let (mut state, mut writer) = (client.connect()?, ExportWriter::new());
    fs::write(path.with_extension("der"), state.certificate().der())?;
    let mut file = BufWriter::new(File::create(path.with_extension("xml"))?);
    write!(file, "{}", writer.begin_card(state.version(), state.tim(), state.certificate()))?;
    for index in 0..records as i64 {
        let item = |name| Item::new(name, Price::new(90 + index % 700, VatClass::Standard, 1900));
        let order = match index {
            0 => Order::Activate(Pin::new("123456")?),
            _ if index % 200 == 199 => Order::Report,
            _ => Order::Sale(Sale::new("anna", ["tea", "roll", "paper"].map(item).into())),
        };
        state.prepare(&order, "2024-05-14T09:00".parse()?)?;
        write!(file, "{}", writer.add(&client.sign(&mut state)?))?;
    }
    Ok(write!(file, "{}", writer.finish())?)
}
