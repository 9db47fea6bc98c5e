//! The dataclasses that say what a TIM is to sign.

use tillseal_core::insika::{self, Command, Mode, Order, Transaction, VatClass};
use tillseal_core::iso7816::Pin;

use crate::prelude::*;

fn price(given: &Object<'_>) -> PyResult<insika::Price> {
    let class: Parsed<VatClass> = get(given, "vat_class")?;
    let (Cents(cents), Rate(rate)) = (get(given, "amount")?, get(given, "rate")?);
    Ok(insika::Price::new(cents, class.0, rate))
}

fn item(given: &Object<'_>) -> PyResult<insika::Item> {
    let mut item = insika::Item::default();
    item.name = get(given, "name")?;
    item.prices = match get::<Object<'_>>(given, "prices")? {
        one if is_a(&one, &["insika", "Price"]) => vec![price(&one)?],
        several => several.try_iter()?.map(|one| price(&one?)).collect::<PyResult<_>>()?,
    };
    item.quantity = get::<Option<Quantity>>(given, "quantity")?.map(|quantity| quantity.0);
    item.unit = get(given, "unit")?;
    item.discount = get(given, "discount")?;
    item.third_party = get(given, "third_party")?;
    item.start = get::<Option<Minute>>(given, "start")?.map(|start| start.0);
    item.distance = get(given, "distance")?;
    item.objects = get(given, "objects")?;
    Ok(item)
}

fn sale(given: &Object<'_>) -> PyResult<insika::Sale> {
    let items = get::<Vec<_>>(given, "items")?.iter().map(item).collect::<PyResult<_>>()?;
    let mut sale = insika::Sale::new(get::<String>(given, "operator")?, items);
    sale.net = get(given, "net")?;
    sale.training = get(given, "training")?;
    sale.delivery_note = get(given, "delivery_note")?;
    sale.profile = get(given, "profile")?;
    Ok(sale)
}

/// `insika.Order`.
pub(crate) struct GivenOrder(pub Order);

extracted!(GivenOrder, |given| {
    let is = |class| is_a(given, &["insika", class]);
    Ok(Self(if is("Sale") {
        Order::Sale(sale(given)?)
    } else if is("Data") {
        Order::Data(get(given, "data")?)
    } else if is("TaxPayer") {
        Order::TaxPayer(get(given, "data")?)
    } else if is("TimeStamp") {
        Order::TimeStamp(get(given, "data")?)
    } else if is("Report") {
        let profile = get(given, "profile")?;
        get::<Option<_>>(given, "items")?
            .map_or(Order::Report, |items| Order::ReportWith(items, profile))
    } else if is("Activate") {
        Order::Activate(Pin::new(&get::<String>(given, "pin")?).map_err(Raised::from)?)
    } else if is("Deactivate") {
        Order::Deactivate
    } else {
        let found = given.get_type().name()?;
        let wanted = "an order, such as insika.Sale(…) or insika.Report()";
        return Err(PyTypeError::new_err(format!("expected {wanted}, not {found}")));
    }))
});

#[pyfunction]
pub(crate) fn encode_items(given: &Object<'_>) -> Result<Vec<u8>> {
    Ok(sale(given)?.encode_items()?)
}

#[pyfunction]
pub(crate) fn sale_command(
    given: &Object<'_>,
    time: Minute,
    mode: Parsed<Mode>,
    currency: u16,
) -> Result<Vec<u8>> {
    let booking = sale(given)?.to_booking(time.0, mode.0, currency)?;
    Ok(Command::Transaction(Transaction::Booking(booking)).to_apdu(false)?.to_bytes().to_vec())
}
