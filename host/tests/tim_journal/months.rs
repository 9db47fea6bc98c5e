//! Random bookings over several months, with lost answers and restarts, against a sum that is kept
//! here from the items alone.

use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tillseal_core::insika::*;

use crate::shop::{Death, Shop, request};

const RATES: [u16; 6] = [1900, 700, 500, 0, 1070, 550];

#[derive(Clone, Debug)]
struct Step {
    /// Cents, class and whether it is agency turnover. None is a report.
    items: Option<Vec<(i64, usize, bool)>>,
    net: bool,
    training: bool,
    delivery_note: bool,
    next_month: bool,
    fault: Option<Fault>,
    death: Option<Death>,
}

fn step() -> impl Strategy<Value = Step> {
    let rare = || prop::bool::weighted(0.2);
    let items = prop::option::weighted(0.8, vec((-3000..9000_i64, 0..6_usize, rare()), 0..5));
    let faults =
        vec![Fault::LoseAnswer, Fault::LoseCommand, Fault::Refuse(Refusal::InternalWarning)];
    let deaths = vec![Death::BeforeTheCard, Death::AfterTheCard];
    let mishaps = (
        prop::option::weighted(0.4, prop::sample::select(faults)),
        prop::option::weighted(0.3, prop::sample::select(deaths)),
    );
    (items, [rare(), rare(), rare(), rare()], mishaps).prop_map(
        |(items, [net, training, delivery_note, next_month], (fault, death))| Step {
            items,
            net,
            training,
            delivery_note,
            next_month,
            fault,
            death,
        },
    )
}

/// Gross sums in ten-thousandths of a cent, and counts, by name.
#[derive(Default)]
struct Ledger(BTreeMap<String, i128>);

impl Ledger {
    fn book(&mut self, step: &Step, items: &[(i64, usize, bool)]) {
        let mut add = |name: &str, value: i128| *self.0.entry(name.into()).or_default() += value;
        let side = [(step.training, "training"), (step.delivery_note, "delivery")]
            .into_iter()
            .find(|side| side.0);
        let mut agency = [0; 6];
        for &(cents, class, third_party) in items {
            let gross =
                i128::from(cents) * (10_000 + if step.net { i128::from(RATES[class]) } else { 0 });
            if let Some((_, name)) = side {
                add(name, gross);
                continue;
            }
            add(&format!("turnover {class}"), gross);
            add(&format!("negative {class}"), (-gross).max(0));
            agency[class] += if third_party { gross } else { 0 };
        }
        add("agency", agency.iter().sum());
        add("agency count", 10_000 * i128::from(agency != [0; 6]));
        side.into_iter().for_each(|(_, name)| add(&format!("{name} count"), 10_000));
    }

    fn cents(&self) -> BTreeMap<String, i128> {
        let rounded = self
            .0
            .iter()
            .map(|(name, fine)| (name.clone(), fine.signum() * ((fine.abs() + 5000) / 10_000)));
        rounded.filter(|(_, cents)| *cents != 0).collect()
    }
}

fn reported(report: &DailyReport) -> BTreeMap<String, i128> {
    let classes = report.classes.iter().flat_map(|sum| {
        let class = sum.class.number() - 1;
        [(format!("turnover {class}"), sum.turnover), (format!("negative {class}"), sum.negative)]
    });
    let sides = [
        ("agency", report.third_party),
        ("delivery", report.delivery_notes),
        ("training", report.training),
    ];
    let sides = sides.into_iter().flat_map(|(name, sum)| {
        sum.into_iter().flat_map(move |sum| {
            [(name.into(), sum.turnover), (format!("{name} count"), sum.count.into())]
        })
    });
    classes.chain(sides).filter(|(_, cents)| *cents != 0).collect()
}

fn order(step: &Step) -> Order {
    let Some(items) = &step.items else { return Order::Report };
    let items = items.iter().map(|&(cents, class, third_party)| {
        let mut item = Item::new("x", Price::new(cents, VatClass::ALL[class], RATES[class]));
        item.third_party = third_party;
        item
    });
    let mut sale = Sale::new("a", items.collect());
    (sale.net, sale.training, sale.delivery_note) = (step.net, step.training, step.delivery_note);
    Order::Sale(sale)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(2016), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn there_is_no_gap_and_no_double_and_each_report_equals_the_ledger(
        mode in prop::sample::select(Mode::ALL),
        mut steps in vec(step(), 10..30),
    ) {
        steps.push(Step { items: None, ..steps[0].clone() });
        let (shop, mut ledger) = (Shop::new(mode), Ledger::default());
        let (mut month, mut bookings, mut reports) = (0, 0, 0);
        let mut by_month: BTreeMap<String, Ledger> = BTreeMap::new();
        for (index, step) in steps.iter().enumerate() {
            month += u32::from(step.next_month);
            let name = format!("{}-{:02}", 2026 + month / 12, month % 12 + 1);
            let request = request(order(step), &index.to_string(), &format!("{name}-28T10:{index:02}"));
            step.fault.into_iter().for_each(|fault| shop.card().inject(fault).unwrap());
            step.death.into_iter().for_each(|death| shop.die(&request, death));
            let record = shop.open().sign(&request).unwrap().record;
            if let Some(items) = &step.items {
                bookings += 1;
                ledger.book(step, items);
                by_month.entry(name).or_default().book(step, items);
                prop_assert_eq!(record.sequence(), bookings);
            } else {
                reports += 1;
                let Content::Report(.., report) = record.content() else { unreachable!() };
                prop_assert_eq!((report.sequence, report.last_transaction), (reports, bookings));
                prop_assert_eq!(reported(report), ledger.cents());
            }
        }
        for (name, ledger) in by_month {
            let month = name.parse().unwrap();
            let span = shop.open().sums(Some((month, month)), CorruptMonths::Refuse).unwrap();
            prop_assert_eq!(reported(&span), ledger.cents());
        }
        prop_assert_eq!(shop.audit(None, None), ("valid", steps.len() as u64, vec![]));
    }
}
