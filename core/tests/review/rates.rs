//! How often the indicators cry wolf, and how often they find what was planted.

use std::collections::BTreeMap;

use tillseal_core::report::Language;

use crate::shops::{Client, HELD_OUT, Plant, TUNED_ON, Trade};

/// The seeds that the rules were tuned on, and those of the published rates.
const TUNING_SEEDS: u64 = 0;
const FRESH_SEEDS: u64 = 1_000_000;

fn is_found(client: &Client) -> bool {
    let family = client.plant.unwrap().0.family();
    // The busiest register of a shared series answers for its gaps.
    let registers = if family == "numbers" && client.shares_numbers { client.registers } else { 1 };
    let review = client.review();
    (0..registers).flat_map(|index| review.indicators(index)).any(|one| one.family() == family)
}

/// Prints the tables of `docs/indicators.md`. `TILLSEAL_TUNING=1` takes the trades and seeds that are
/// for tuning, and shows each error.
#[test]
#[ignore = "a measurement that takes minutes"]
fn measure() {
    let is_tuning = std::env::var_os("TILLSEAL_TUNING").is_some();
    let held_out = HELD_OUT.iter().filter(|_| !is_tuning);
    let trades: Vec<&'static Trade> = TUNED_ON.iter().chain(held_out).collect();
    let first = if is_tuning { TUNING_SEEDS } else { FRESH_SEEDS };
    let describe = |client: &Client, seed| {
        let Client { trade, registers, first, days, style, shares_numbers, plant, .. } = client;
        format!(
            "{} {seed}: {registers} from {first}, {days} days, {style:?} {shares_numbers} {plant:?}",
            trade.name
        )
    };
    println!("| Trade | Registers | With an indicator | Which |");
    for trade in &trades {
        let (mut registers, mut marked, mut codes) = (0, 0, BTreeMap::<&str, u32>::new());
        for seed in first..first + 40 {
            let client = Client::new(trade, seed);
            let review = client.review();
            for indicators in (0..client.registers).map(|index| review.indicators(index)) {
                (registers, marked) = (registers + 1, marked + u32::from(!indicators.is_empty()));
                for one in indicators {
                    *codes.entry(one.code).or_default() += 1;
                    if is_tuning {
                        println!(
                            "  {}: {}",
                            describe(&client, seed),
                            one.observation(Language::English)
                        );
                    }
                }
            }
        }
        println!("| {} | {registers} | {marked} | {codes:?} |", trade.name);
    }
    println!("| Manipulation | From the middle on | Through the whole life |");
    let (taxis, shops): (Vec<_>, Vec<_>) =
        trades.iter().copied().partition(|trade| trade.taxi.is_some());
    let plants = Plant::IN_SHOPS
        .map(|plant| (plant, &shops))
        .into_iter()
        .chain(Plant::IN_TAXIS.map(|plant| (plant, &taxis)));
    for (index, (plant, trades)) in (1..).zip(plants) {
        let rate = |whole_life: bool| {
            let seeds = (first + 1000 * index..).zip(trades.iter().cycle());
            let clients =
                seeds.map(|(seed, trade)| (seed, Client::new(trade, seed).with(plant, whole_life)));
            let clients = clients
                .filter(|(_, client)| plant != Plant::SkippedNumbers || client.style.counts());
            let count = if is_tuning { 24 } else { 39 };
            let missed = clients.take(count).filter(|(_, client)| !is_found(client));
            let missed = missed.inspect(|(seed, client)| {
                if is_tuning && !whole_life {
                    println!("  missed {}", describe(client, *seed));
                }
            });
            format!("{} of {count}", count - missed.count())
        };
        // A day or an hour that never had a sale is no change.
        let has_past = matches!(plant.family(), "days" | "hours");
        println!(
            "| {plant:?} | {} | {} |",
            rate(false),
            if has_past { "–".into() } else { rate(true) }
        );
    }
}
