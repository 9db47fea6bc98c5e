//! A TIM in memory.

use tillseal_bridge::SharedCard;
use tillseal_core::insika::{self, Fault, Personalisation, Refusal, TimId, VatClass};
use tillseal_core::iso7816::{Pin, Status};

use crate::card::BuiltinCard;
use crate::prelude::*;

/// A TIM in software, with a random key and real signatures, for tests.
///
/// It books in the month of `date`, by default the present one, and in `months` in all. `currency` and
/// `country` are the numbers of ISO 4217 and 3166. Unless `life_cycle` is `activated`, it first needs
/// the order `Activate(pin)`.
#[pyclass(frozen, extends = BuiltinCard, module = "tillseal.insika")]
pub(crate) struct EmulatedTim {
    card: Arc<SharedCard<insika::EmulatedTim>>,
    /// Its self-signed certificate, which says that it is a test card.
    #[pyo3(get)]
    certificate: Certificate,
}

#[pymethods]
impl EmulatedTim {
    #[new]
    #[pyo3(signature = (
        *, life_cycle = "personalised", mode = "p256", taxpayer = "TILLSEAL_TEST", number = 1,
        currency = 978, country = 276, pin = "123456", date = None, months = 121
    ))]
    fn new(
        life_cycle: &str,
        mode: &str,
        taxpayer: &str,
        number: u32,
        currency: u16,
        country: Option<u16>,
        pin: &str,
        date: Option<Day>,
        months: u8,
    ) -> Result<PyClassInitializer<Self>> {
        let today = tillseal_host::local_now()?.date();
        let mut setup = Personalisation::new(date.map_or(today, |day| day.0));
        (setup.life_cycle, setup.mode) = (life_cycle.parse()?, mode.parse()?);
        (setup.tim, setup.pin) = (TimId::new(taxpayer, number), Some(Pin::new(pin)?));
        (setup.currency, setup.country, setup.months) = (currency, country, months);
        let card =
            insika::EmulatedTim::new(&setup, &Zeroizing::new(tillseal_host::random_bytes()?))?;
        let certificate = Certificate(card.certificate().clone());
        let card = Arc::new(SharedCard::new(card));
        let base = PyClassInitializer::from(BuiltinCard::sharing(card.clone()));
        Ok(base.add_subclass(Self { card, certificate }))
    }

    /// Makes something go wrong.
    ///
    /// `lose-command`, `lose-answer`, `lose-answer-for-good`, and `refuse` with a `status` word befall
    /// the next booking or report. `corrupt-configuration`, and `corrupt-month` and `fill-month` with
    /// a `month`, last.
    #[pyo3(signature = (fault, *, status = None, month = None))]
    fn inject(
        &self,
        py: Python<'_>,
        fault: &str,
        status: Option<u16>,
        month: Option<Month>,
    ) -> Result<()> {
        let refusal = status.and_then(|word| Refusal::from_status(Status::new(word)));
        let month = month.map(|month| month.0).ok_or("a month");
        let chosen = choose(
            "fault",
            fault,
            &[
                ("lose-command", Ok(Fault::LoseCommand)),
                ("lose-answer", Ok(Fault::LoseAnswer)),
                ("lose-answer-for-good", Ok(Fault::LoseAnswerForGood)),
                ("refuse", refusal.map(Fault::Refuse).ok_or("a status other than 0x9000")),
                ("corrupt-configuration", Ok(Fault::CorruptConfiguration)),
                ("corrupt-month", month.map(Fault::CorruptMonth)),
                ("fill-month", month.map(|month| Fault::FillMonth(month, VatClass::Standard))),
            ],
        )?;
        let chosen = chosen.map_err(|lack| misuse(format!("The fault {fault} needs {lack}.")))?;
        work(py, || Ok(self.card.lock().inject(chosen)?))
    }
}
