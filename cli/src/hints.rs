//! The flags and subcommands with which the advice of an error or a finding is followed.

use clap::{ArgMatches, Command};
use tillseal_bridge::Problem;
use tillseal_core::report::{Detail, Finding, Language, Text};

const RESET_PIN: &str = "tillseal rksv reset-pin JOURNAL";
pub(crate) const VERIFY: &str = "tillseal verify";

/// Codes; words of the English message, if the code has several causes; and the ways to follow the
/// advice. A flag is named only by the subcommands that have it, and `!` means leaving it out. `*` is
/// the standard of the subcommand that runs.
pub(crate) const TABLE: &[(&str, &str, &str)] = &[
    ("certificate.revocation_unchecked", "", "--cert, --crl"),
    ("chain.missing_part", "", "--series"),
    ("counter.not_read counter.unconfirmed counter.wrong_key", "", "--aes-key-file, --keys"),
    ("finanzonline.aes_key", "", "--aes-key-file"),
    ("finanzonline.check_failed", "", "--retry-checks"),
    ("finanzonline.password_withheld", "", "--reset-password"),
    ("format.xml", "follows the root element", "--series"),
    ("input.keys", "", "--cert, --aes-key-file"),
    ("input.mixed", "", "--printed"),
    ("input.no_export", "", VERIFY),
    ("input.not_codes", "", "tillseal verify --csv FILE"),
    ("input.option", "the ministry's rules", "!--rules bmf"),
    ("input.option", "a state to go on from", "!--state, !--save-state"),
    ("input.option", "printed receipts are", "!--printed"),
    ("input.option", "revocation lists are", "!--crl"),
    ("input.printed", "", "tillseal inspect"),
    ("input.read", "set its new path", "tillseal rksv set-aes-key-file"),
    ("input.scratch", "", "--cert"),
    ("input.standards", "", "!--series"),
    ("input.state", "", "--save-state, --series"),
    ("input.unrecognised", "It is a key file", "--keys"),
    ("input.unrecognised", "a key in PEM", "--cert"),
    ("input.unrecognised", "It is a saved state", "--state"),
    ("journal.aes_key", "was not supplied", "--aes-key-file"),
    ("journal.backup", "", "tillseal * restore"),
    ("journal.clock", "", "--clock confirm, --clock hold"),
    ("journal.copy journal.handed_over journal.outdated", "", "tillseal * adopt"),
    ("journal.device", "has the serial", "tillseal rksv status"),
    ("journal.format", "the other standard", "tillseal rksv, tillseal insika"),
    ("journal.maybe_stored", "", "tillseal * show --request-id TEXT"),
    ("journal.missing", "", "tillseal * init"),
    ("journal.no_card", "", "--card"),
    ("journal.receipts", "is not a readable receipt", VERIFY),
    ("key.aes_missing", "", "--aes-key-file, --keys"),
    ("key.damaged", "", "--cert, --keys"),
    ("key.delivered", "", "--keys"),
    ("key.missing", "no certificate for the card", "--cert"),
    ("key.missing", "", "--cert, --keys"),
    ("key.other_holder", "", "--cert"),
    ("key.unvouched", "comes only from the export", "--cert, --trust-export-certs"),
    ("key.unvouched", "", "--cert, --keys, --trust-export-certs"),
    ("outage.unsigned", "", "--printed"),
    ("register.cancellation", "", "--cancels-payout"),
    ("register.clock", "", "--clock confirm, --clock hold"),
    ("register.device", "an open and a closed system", "--closed"),
    ("register.device", "does not tell the provider", "--provider"),
    ("register.no_certificate", "", "--cert, --signer-cert, --closed"),
    ("register.no_device", "", "tillseal rksv add-signer"),
    ("register.replay", "no key for its serial", "--cert, --keys"),
    ("register.takeover", "accept its faults", "--accept-faults, tillseal verify"),
    ("register.takeover", "", VERIFY),
    ("sequence.list", "", "--printed"),
    ("signer.credentials_refused signer.pin_blocked signer.pin_withheld", "", RESET_PIN),
    ("signer.wrong_pin", "", RESET_PIN),
    ("start.excerpt", "do not begin with the card's first", "--series"),
    ("start.missing", "", "--series, --state"),
    ("terminal.default_passwords", "", "--password-file, TILLSEAL_SICCT_PASSWORD"),
];

/// The table, as far as it serves the subcommand that runs.
#[derive(Clone, Default)]
pub(crate) struct Hints {
    standard: String,
    flags: Vec<String>,
}

impl Hints {
    pub(crate) fn for_run(mut command: &Command, mut matches: &ArgMatches) -> Self {
        let standard = matches.subcommand_name().unwrap_or_default().into();
        while let Some((name, inner)) = matches.subcommand() {
            (command, matches) = (command.find_subcommand(name).unwrap_or(command), inner);
        }
        let flags = command.get_arguments().filter_map(|flag| flag.get_long());
        Self { standard, flags: flags.map(Into::into).collect() }
    }

    /// The sentence that names these ways, unless the subcommand has none of them.
    pub(crate) fn word(&self, ways: &str, language: Language) -> Option<String> {
        let is_offered = |way: &&str| {
            let flag = way.trim_start_matches('!').strip_prefix("--");
            flag.is_none_or(|flag| self.flags.iter().any(|it| flag.split(' ').next() == Some(it)))
        };
        let ways = ways.split(", ").filter(is_offered).collect::<Vec<_>>().join(", ");
        let ways = ways.replace('*', &self.standard).replace('!', language.pick("no ", "kein "));
        let label = language.pick("Command line", "Kommandozeile");
        (!ways.is_empty()).then(|| format!("{label}: {ways}."))
    }

    /// The hint for this code and English message.
    pub(crate) fn find(&self, code: &str, message: &str, language: Language) -> Option<String> {
        let mut rows = TABLE.iter().filter(|(codes, ..)| codes.split(' ').any(|it| it == code));
        let row = rows.find(|(_, words, _)| message.contains(words));
        self.word(row?.2, language)
    }

    /// `text`, and the hint for the problem, or for a device that caused it.
    pub(crate) fn add(&self, text: &str, problem: &Problem, language: Language) -> String {
        let devices = if let Detail::NotSigned(all) = &problem.detail { &all[..] } else { &[] };
        let mut causes = [problem].into_iter().chain(devices.iter().map(|(_, cause)| cause));
        let hint =
            causes.find_map(|it| self.find(it.code, it.message.get(Language::English), language));
        format!("{text} {}", hint.unwrap_or_default()).trim().into()
    }

    pub(crate) fn add_to_findings(&self, findings: &mut [Finding]) {
        for finding in findings {
            let find =
                |language| self.find(finding.code, finding.message(Language::English), language);
            let hint = || Text::new(|language| find(language).unwrap_or_default());
            finding.set_hint(find(Language::English).map(|_| hint()));
        }
    }
}
