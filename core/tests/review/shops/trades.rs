//! The trades. The rules were tuned on the first list. The second was written before that, and is only
//! measured.

pub(crate) struct Trade {
    pub name: &'static str,
    /// Of an average register.
    pub sales_a_day: f64,
    /// From Monday. 0 is a closing day.
    pub weekdays: [f64; 7],
    /// From January. 0 is a closed month.
    pub months: [f64; 12],
    /// The hours of opening and closing. A night goes on past 24.
    pub hours: (f64, f64),
    /// Outside May to September it closes so many hours earlier, and on Mondays.
    pub winter: Option<f64>,
    pub saturday_closes: Option<f64>,
    pub keeps_holidays: bool,
    /// The share of the days on which the weather keeps it shut.
    pub rained_off: f64,
    /// How many prices there are, the lowest and the highest, and the cents to which they are rounded.
    pub prices: (usize, f64, f64, i64),
    /// How many items a sale has beyond its first.
    pub further_items: f64,
    /// The shares of the items that are weighed, and of the sales that are rounded up with a tip.
    pub weighed: f64,
    pub tipped: f64,
    /// Refunded deposits and returned goods, for each sale.
    pub deposits: f64,
    pub returns: f64,
    /// A bill is numbered when the table is opened, and signed when it is paid.
    pub has_tables: bool,
    /// The usual trip in kilometres, and the empty way for each of those.
    pub taxi: Option<(f64, f64)>,
}

const SHOP: Trade = Trade {
    name: "",
    sales_a_day: 60.0,
    weekdays: [1.0, 1.0, 1.0, 1.0, 1.2, 1.3, 0.0],
    months: [0.9, 0.9, 1.0, 1.0, 1.0, 1.0, 0.9, 0.85, 1.0, 1.0, 1.05, 1.3],
    hours: (8.0, 18.0),
    winter: None,
    saturday_closes: Some(12.5),
    keeps_holidays: true,
    rained_off: 0.0,
    prices: (25, 60.0, 900.0, 10),
    further_items: 1.5,
    weighed: 0.0,
    tipped: 0.0,
    deposits: 0.0,
    returns: 0.0,
    has_tables: false,
    taxi: None,
};
const EVERY_DAY: Trade = Trade {
    weekdays: [1.0, 1.0, 1.0, 1.0, 1.2, 1.4, 1.3],
    saturday_closes: None,
    keeps_holidays: false,
    ..SHOP
};

pub(crate) const TUNED_ON: [Trade; 7] = [
    Trade { name: "bakery", sales_a_day: 100.0, hours: (5.5, 18.0), ..SHOP },
    Trade {
        name: "bar",
        weekdays: [0.0, 0.0, 0.6, 0.8, 1.5, 1.8, 0.0],
        hours: (19.0, 27.0),
        prices: (15, 350.0, 1200.0, 50),
        tipped: 0.3,
        ..EVERY_DAY
    },
    Trade {
        name: "mountain hut",
        sales_a_day: 45.0,
        months: [0.0, 0.0, 0.0, 0.0, 0.4, 0.9, 1.4, 1.5, 1.0, 0.5, 0.0, 0.0],
        hours: (9.0, 20.0),
        rained_off: 0.08,
        prices: (20, 300.0, 1800.0, 10),
        ..EVERY_DAY
    },
    Trade {
        name: "market stall",
        sales_a_day: 50.0,
        weekdays: [0.0, 0.0, 0.8, 0.0, 1.0, 1.4, 0.0],
        hours: (6.5, 12.5),
        rained_off: 0.06,
        weighed: 0.7,
        ..SHOP
    },
    Trade {
        name: "grocer",
        sales_a_day: 90.0,
        prices: (300, 50.0, 1500.0, 1),
        further_items: 4.0,
        weighed: 0.1,
        deposits: 0.06,
        ..SHOP
    },
    Trade {
        name: "beer garden",
        sales_a_day: 25.0,
        hours: (11.0, 23.0),
        winter: Some(3.0),
        prices: (12, 300.0, 1500.0, 10),
        ..EVERY_DAY
    },
    Trade {
        name: "city taxi",
        sales_a_day: 16.0,
        hours: (6.0, 17.0),
        rained_off: 0.1,
        taxi: Some((5.0, 1.0)),
        ..EVERY_DAY
    },
];

pub(crate) const HELD_OUT: [Trade; 9] = [
    Trade {
        name: "restaurant",
        sales_a_day: 40.0,
        weekdays: [0.0, 0.8, 0.8, 1.0, 1.3, 1.5, 1.2],
        hours: (11.5, 23.5),
        prices: (45, 300.0, 3200.0, 10),
        further_items: 3.5,
        tipped: 0.15,
        has_tables: true,
        ..EVERY_DAY
    },
    Trade {
        name: "hairdresser",
        sales_a_day: 11.0,
        weekdays: [0.0, 1.0, 1.0, 1.0, 1.3, 1.0, 0.0],
        prices: (10, 1500.0, 9000.0, 100),
        further_items: 0.4,
        ..SHOP
    },
    Trade {
        name: "ice-cream parlour",
        sales_a_day: 110.0,
        months: [0.0, 0.0, 0.3, 0.7, 1.1, 1.5, 1.7, 1.6, 0.9, 0.4, 0.0, 0.0],
        hours: (11.0, 22.0),
        winter: Some(3.0),
        rained_off: 0.04,
        prices: (6, 180.0, 800.0, 10),
        further_items: 0.8,
        ..EVERY_DAY
    },
    Trade {
        name: "boutique",
        sales_a_day: 18.0,
        hours: (10.0, 18.5),
        saturday_closes: Some(17.0),
        prices: (80, 1500.0, 20_000.0, 5),
        further_items: 0.6,
        returns: 0.04,
        ..SHOP
    },
    Trade {
        name: "petrol station",
        sales_a_day: 140.0,
        hours: (0.0, 24.0),
        prices: (60, 150.0, 7000.0, 1),
        further_items: 0.5,
        weighed: 0.6,
        deposits: 0.01,
        ..EVERY_DAY
    },
    Trade {
        name: "butcher",
        hours: (7.0, 18.0),
        prices: (40, 200.0, 1800.0, 10),
        weighed: 0.85,
        ..SHOP
    },
    Trade {
        name: "food truck",
        sales_a_day: 45.0,
        weekdays: [1.0, 1.0, 1.0, 1.0, 0.8, 0.0, 0.0],
        hours: (11.0, 14.5),
        rained_off: 0.12,
        prices: (7, 250.0, 1200.0, 50),
        further_items: 0.7,
        deposits: 0.1,
        ..SHOP
    },
    Trade {
        name: "night taxi",
        sales_a_day: 13.0,
        weekdays: [0.0, 0.6, 0.7, 1.0, 1.6, 1.8, 0.0],
        hours: (18.0, 29.0),
        taxi: Some((6.5, 0.9)),
        ..EVERY_DAY
    },
    Trade {
        name: "country taxi",
        sales_a_day: 7.0,
        hours: (7.0, 19.0),
        rained_off: 0.05,
        taxi: Some((13.0, 1.3)),
        ..SHOP
    },
];
