//! A shop and an emulated FinanzOnline, joined in memory.

mod answers;
mod lives;
mod once;
mod schemas;

use tillseal_core::rksv::finanzonline::{
    Account, Delivery, Emulator, Mode, Outcome, Reporter, Session,
};
use tillseal_core::rksv::register::Request;
use tillseal_testkit::{Device, Till};

use crate::shop::Shop;

const PASSWORD: &str = "p<ss&\"wörd";
const KEY_1: &str = "U:ATU12345678-K1";

fn session(mode: Mode) -> Session {
    Session::new(Account::new("123456789", "webuser", PASSWORD, "ATU87654321").unwrap(), mode)
}

/// With its start receipt, of 14 May 2024.
fn shop_of(id: &str, serial: &str) -> Shop {
    let till = Till { device: Device::new(serial), register_id: id.into(), ..Till::default() };
    let mut shop = Shop { is_official: true, ..Shop::like(&till) };
    shop.book(&Request::start());
    shop
}

#[derive(Default)]
struct Office {
    emulator: Emulator,
    /// Each request that has arrived, as the emulator sums it up.
    log: Vec<String>,
    /// Each request's and each answer's XML.
    wire: Vec<String>,
    /// The program is killed with this many requests to go, before it stores what came of the last.
    fuse: Option<usize>,
}

impl Office {
    fn post(&mut self, request: &tillseal_core::rksv::finanzonline::Request, now: i64) -> Delivery {
        let delivery = self.emulator.answer(request.path(), request.body().as_bytes(), now);
        self.log
            .extend(Some(self.emulator.last_request().into()).filter(|it: &String| !it.is_empty()));
        self.wire.push(request.body().into());
        if let Delivery::Answered(200, body) = &delivery {
            self.wire.push(String::from_utf8(body.clone()).unwrap());
        }
        delivery
    }

    /// The state goes through its stored form at each step. None after a kill.
    fn serve(&mut self, session: &mut Session, shop: &mut Shop) -> Option<Outcome> {
        let mut reporter = Reporter::new(Some(shop.key.clone()));
        loop {
            let mut state = shop.state();
            let request = reporter.step(session, &mut state, shop.now);
            shop.state = state.to_json();
            let kept =
                format!("{:?} {request:?} {session:?} {}", reporter.take_proofs(), shop.state);
            assert!(!kept.contains("wörd") && !kept.contains(&*shop.key.to_base64()), "{kept}");
            let Some(request) = request else { return Some(reporter.finish()) };
            let delivery = self.post(&request, shop.now);
            self.fuse = self.fuse.map(|left| left.saturating_sub(1));
            if self.fuse.take_if(|left| *left == 0).is_some() {
                return None;
            }
            reporter.receive(session, delivery);
        }
    }

    fn run_in(&mut self, mode: Mode, shop: &mut Shop) -> Option<Outcome> {
        let mut session = session(mode);
        let outcome = self.serve(&mut session, shop)?;
        session.logout().map(|logout| self.post(&logout, shop.now));
        Some(outcome)
    }

    fn run(&mut self, shop: &mut Shop) -> Outcome {
        self.run_in(Mode::Production, shop).unwrap()
    }

    /// Takes the log, without the logins and the questions.
    fn records(&mut self) -> Vec<String> {
        let is_record = |line: &String| !line.starts_with("log") && !line.starts_with("status");
        self.log.drain(..).filter(is_record).collect()
    }
}

/// Each item as its code and its result.
fn results(outcome: &Outcome) -> Vec<String> {
    let one = |item: &tillseal_core::rksv::finanzonline::Item| match &item.result {
        Ok(_) => format!("{} {}", item.duty.code(), item.result_name()),
        Err(problem) => {
            format!("{} {}", item.duty.code(), problem.return_code().unwrap_or(problem.code()))
        }
    };
    outcome.items.iter().map(one).collect()
}
