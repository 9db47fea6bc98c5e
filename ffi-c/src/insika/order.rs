//! What a TIM is asked to sign.

use tillseal_core::insika::{Command, Item, Mode, Order, Price, Sale, Transaction, VatClass};

use crate::prelude::*;

/// ECDSA on P-192 with SHA-1.
pub const TILLSEAL_INSIKA_MODE_P192: c_int = 1;
/// ECDSA on P-256 with SHA-256.
pub const TILLSEAL_INSIKA_MODE_P256: c_int = 2;

/// The class of the standard VAT rate.
pub const TILLSEAL_INSIKA_VAT_STANDARD: c_int = 1;
/// Of the reduced rate.
pub const TILLSEAL_INSIKA_VAT_REDUCED_1: c_int = 2;
/// Of a second reduced rate.
pub const TILLSEAL_INSIKA_VAT_REDUCED_2: c_int = 3;
/// Free of VAT.
pub const TILLSEAL_INSIKA_VAT_EXEMPT: c_int = 4;
/// Of a special rate.
pub const TILLSEAL_INSIKA_VAT_SPECIAL_1: c_int = 5;
/// Of a second special rate.
pub const TILLSEAL_INSIKA_VAT_SPECIAL_2: c_int = 6;

/// A booking of `sale`.
pub const TILLSEAL_INSIKA_SALE: c_int = 0;
/// A daily report, which also signs `data` as its items if that is set.
pub const TILLSEAL_INSIKA_REPORT: c_int = 1;
/// TR Data over `data`.
pub const TILLSEAL_INSIKA_DATA: c_int = 2;
/// TR Tax Payer over `data`.
pub const TILLSEAL_INSIKA_TAX_PAYER: c_int = 3;
/// TR Time Stamp over `data`.
pub const TILLSEAL_INSIKA_TIME_STAMP: c_int = 4;
/// The activation, with `pin`.
pub const TILLSEAL_INSIKA_ACTIVATE: c_int = 5;
/// The deactivation, which is final.
pub const TILLSEAL_INSIKA_DEACTIVATE: c_int = 6;

constants! {
    Mode { P192: TILLSEAL_INSIKA_MODE_P192, P256: TILLSEAL_INSIKA_MODE_P256 }
    VatClass {
        Standard: TILLSEAL_INSIKA_VAT_STANDARD, Reduced1: TILLSEAL_INSIKA_VAT_REDUCED_1,
        Reduced2: TILLSEAL_INSIKA_VAT_REDUCED_2, Exempt: TILLSEAL_INSIKA_VAT_EXEMPT,
        Special1: TILLSEAL_INSIKA_VAT_SPECIAL_1, Special2: TILLSEAL_INSIKA_VAT_SPECIAL_2
    }
}

/// What an item costs in one VAT class. It will not grow.
#[repr(C)]
pub struct tillseal_insika_price {
    /// For the whole quantity. A return or a discount is negative.
    pub cents: tillseal_int64,
    /// A TILLSEAL_INSIKA_VAT_ constant.
    pub vat_class: c_int,
    /// In hundredths of a percent: 1900 is 19 %. From 1 to 99 it is refused.
    pub rate: c_uint,
}

/// One line of a sale, or one taxi trip. What is NULL is left out of its hash.
#[repr(C)]
pub struct tillseal_insika_item {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// As printed.
    pub name: *const c_char,
    /// See "Text".
    pub name_size: usize,
    /// A decimal number, such as "1" or "0.08".
    pub quantity: *const c_char,
    /// See "Text".
    pub quantity_size: usize,
    /// Such as "kg".
    pub unit: *const c_char,
    /// See "Text".
    pub unit_size: usize,
    /// An array, usually of one.
    pub prices: *const tillseal_insika_price,
    /// How many those are.
    pub price_count: usize,
    /// When a trip began, such as "2026-12-25T09:30".
    pub start: *const c_char,
    /// A trip's distance with a passenger.
    pub distance: *const c_uint,
    /// For another profile: the item's TLV objects, which are hashed in place of the rest.
    pub objects: tillseal_bytes,
    /// Whether it is a discount or a surcharge.
    pub discount: c_int,
    /// Whether it is sold for a third party.
    pub third_party: c_int,
}

growable_after!(tillseal_insika_item.third_party);

impl tillseal_insika_item {
    unsafe fn read(&self) -> Result<Item> {
        let (item, mut read) = (self, Item::default());
        (read.name, read.unit) =
            (text!(item.name, item.name_size), text!(item.unit, item.unit_size));
        read.quantity = text!(item.quantity, item.quantity_size);
        for price in args::array(item.prices, item.price_count, "item.prices")? {
            let class = args::choice(price.vat_class, "price.vat_class")?;
            read.prices.push(Price::new(
                price.cents,
                class,
                args::narrow(price.rate, "price.rate")?,
            ));
        }
        (read.start, read.distance) = (text!(item.start), item.distance.as_ref().copied());
        read.objects = item.objects.optional("item.objects")?.map(Into::into);
        (read.discount, read.third_party) = (item.discount != 0, item.third_party != 0);
        Ok(read)
    }
}

/// A sale as a till knows it.
#[repr(C)]
pub struct tillseal_insika_sale {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// Who books.
    pub operator_name: *const c_char,
    /// See "Text".
    pub operator_name_size: usize,
    /// An array, in the order of the receipt.
    pub items: *const tillseal_insika_item,
    /// How many those are.
    pub item_count: usize,
    /// The name under which an export lists the items. The default follows from them.
    pub profile: *const c_char,
    /// Whether the prices are without VAT.
    pub net: c_int,
    /// Whether it is only practice.
    pub training: c_int,
    /// Whether it is a delivery note, to be invoiced later.
    pub delivery_note: c_int,
}

growable_after!(tillseal_insika_sale.delivery_note);

impl tillseal_insika_sale {
    unsafe fn read(sale: *const Self) -> Result<Sale> {
        let sale = args::growable(sale, "sale")?;
        let items = args::growables(sale.items, sale.item_count, "sale.items")?;
        let operator: &str = text!(sale.operator_name, sale.operator_name_size);
        let mut read =
            Sale::new(operator, items.iter().map(|it| it.read()).collect::<Result<_>>()?);
        (read.profile, read.delivery_note) = (text!(sale.profile), sale.delivery_note != 0);
        (read.net, read.training) = (sale.net != 0, sale.training != 0);
        Ok(read)
    }
}

/// Something for a TIM to sign.
#[repr(C)]
pub struct tillseal_insika_order {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// TILLSEAL_INSIKA_SALE or one of the six constants after it.
    pub r#type: c_int,
    /// For a sale.
    pub sale: *const tillseal_insika_sale,
    /// What is to be hashed, of at most 1 MiB.
    pub data: tillseal_bytes,
    /// For a report with `data`: the name of their profile.
    pub profile: *const c_char,
    /// For the activation: the transport PIN.
    pub pin: *const c_char,
    /// The till's time, such as "2026-12-25T09:30". With [host] the default is the present, in a
    /// journal's time zone or else the system's.
    pub time: *const c_char,
    /// Journal only: the till's name for this order. A repeat gets the record already made.
    pub request_id: *const c_char,
    /// Journal only: a TILLSEAL_RKSV_CLOCK_ constant, for an order without a `time`.
    pub clock: c_int,
    /// Journal only: after how many days without a record the clock counts as having jumped. The
    /// default is 45.
    pub clock_limit_days: c_uint,
}

growable_after!(tillseal_insika_order.request_id);

impl tillseal_insika_order {
    pub(super) unsafe fn read(order: &Self) -> Result<Order> {
        if order.r#type != TILLSEAL_INSIKA_SALE && !order.sale.is_null() {
            return Err(misuse("order.sale must be NULL for this type."));
        }
        let given = order.data.optional("order.data")?.map(Vec::from);
        let data = || given.clone().ok_or_else(|| args::null("order.data"));
        let profile = text!(order.profile);
        Ok(match order.r#type {
            TILLSEAL_INSIKA_SALE => Order::Sale(tillseal_insika_sale::read(order.sale)?),
            TILLSEAL_INSIKA_REPORT => {
                given.map_or(Order::Report, |items| Order::ReportWith(items, profile))
            }
            TILLSEAL_INSIKA_DATA => Order::Data(data()?),
            TILLSEAL_INSIKA_TAX_PAYER => Order::TaxPayer(data()?),
            TILLSEAL_INSIKA_TIME_STAMP => Order::TimeStamp(data()?),
            TILLSEAL_INSIKA_ACTIVATE => Order::Activate(text!(order.pin)),
            TILLSEAL_INSIKA_DEACTIVATE => Order::Deactivate,
            other => return Err(out_of_range("order.type", other)),
        })
    }
}

/// A sale as a TIM gets it.
#[repr(C)]
pub struct tillseal_insika_command {
    /// The bytes whose hash is signed.
    pub items: tillseal_bytes,
    /// The TRANSACTION command.
    pub apdu: tillseal_bytes,
}

/// Works out a sale, for a till that talks to the card itself. `mode` is a TILLSEAL_INSIKA_MODE_
/// constant, and `currency` is as in ISO 4217: 978 is the euro.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_sale_encode(
    sale: *const tillseal_insika_sale,
    time: *const c_char,
    mode: c_int,
    currency: c_uint,
    command: *mut *mut tillseal_insika_command,
) -> c_int {
    produce(command, |arena| {
        let (sale, time) = (tillseal_insika_sale::read(sale)?, text!(time));
        let mode = args::choice(mode, "mode")?;
        let booking = sale.to_booking(time, mode, args::narrow(currency, "currency")?)?;
        let apdu = Command::Transaction(Transaction::Booking(booking)).to_apdu(false)?;
        Ok(tillseal_insika_command {
            items: arena.bytes(&sale.encode_items()?),
            apdu: arena.bytes(&apdu.to_bytes()),
        })
    })
}
