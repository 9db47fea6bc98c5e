//! What the report on INSIKA records says.

use crate::insika::audit::clock;
use crate::insika::{Audited, CardUse, Gap, MonthSum, Summary};
use crate::report::render::{
    Document, Series, Table, Turnover, TurnoverMonth, counted, key_fact, period, signature_counts,
};
use crate::report::wording::{euros, money, number, printable, say};
use crate::report::{Language, Phrase, Verdict};

/// The most cards and keys that are listed.
const CARDS_SHOWN: usize = 20;

/// The VAT classes of table 6-1, with their colours.
const CLASSES: [(Phrase, &str); 6] = [
    (Phrase("Standard", "Standard"), "normal"),
    (Phrase("Reduced 1", "Ermäßigt 1"), "reduced_1"),
    (Phrase("Reduced 2", "Ermäßigt 2"), "reduced_2"),
    (Phrase("Exempt", "Steuerfrei"), "zero"),
    (Phrase("Special 1", "Spezial 1"), "special"),
    (Phrase("Special 2", "Spezial 2"), "special_2"),
];

pub(crate) fn document(Audited { report, summary }: &Audited, language: Language) -> Document<'_> {
    let is_good_message = summary.is_message && report.verdict == Verdict::Valid;
    Document {
        report,
        parts: &summary.parts,
        language,
        title: language.pick("INSIKA verification report", "INSIKA-Prüfbericht"),
        rules: language.pick("TIM interface 2.1.0", "TIM-Schnittstelle 2.1.0"),
        meaning: is_good_message.then(|| {
            language.pick(
                "The message has a good signature.",
                "Die Nachricht hat eine gültige Signatur.",
            )
        }),
        facts: facts(summary, report.receipts, language),
        turnover: turnover(summary, language),
        tables: vec![gaps(summary, language)],
        limits: limits(summary, language),
        name_receipt: name_record,
        receipts_word: language.pick("records", "Datensätze"),
    }
}

fn name_record(label: &str, language: Language) -> String {
    language.pick(
        label.into(),
        label.replace("transaction", "Buchung").replace("report", "Tagesabschluss"),
    )
}

fn facts(summary: &Summary, records: u64, language: Language) -> Vec<(&'static str, String)> {
    let counts = &summary.counts;
    let kinds = counted(
        language,
        [
            (counts.bookings, ["booking", "bookings", "Buchung", "Buchungen"]),
            (
                counts.delivery_notes,
                ["delivery note", "delivery notes", "Lieferschein", "Lieferscheine"],
            ),
            (counts.training, ["training", "training", "Trainingsbuchung", "Trainingsbuchungen"]),
            (
                counts.data,
                ["signed hash", "signed hashes", "signierter Hashwert", "signierte Hashwerte"],
            ),
            (counts.reports, ["report", "reports", "Tagesabschluss", "Tagesabschlüsse"]),
            (counts.unreadable, ["unreadable", "unreadable", "unlesbar", "unlesbar"]),
            (counts.duplicate, ["duplicate", "duplicates", "doppelt", "doppelt"]),
        ],
    );
    let records = number(records, language);
    let signatures =
        [counts.good_signatures, counts.bad_signatures, counts.unchecked_signatures, 0];
    let sum = |cents: fn(&MonthSum) -> i128| match summary.months.iter().map(cents).sum() {
        0 => String::new(),
        cents => money(cents, language),
    };
    let cards = summary.cards.iter().take(CARDS_SHOWN).flat_map(|card| card_facts(card, language));
    let keys = summary.keys.iter().take(CARDS_SHOWN);
    let keys = keys.map(|key| {
        let standing = match key.vouched {
            true => language.pick("vouched for by you", "von Ihnen bestätigt"),
            false => language.pick("not vouched for", "nicht bestätigt"),
        };
        key_fact(language, &key.subject, standing, &key.fingerprint)
    });
    let facts = [
        period(language, summary.first_time.map(clock).zip(summary.last_time.map(clock))),
        (
            language.pick("Records", "Datensätze"),
            if kinds.is_empty() { records } else { format!("{records} ({kinds})") },
        ),
        (language.pick("Signatures", "Signaturen"), signature_counts(language, signatures)),
        (language.pick("Agency", "Agentur"), sum(|month| month.third_party_cents)),
        (language.pick("Delivery notes", "Lieferscheine"), sum(|month| month.delivery_note_cents)),
        ("Training", sum(|month| month.training_cents)),
    ];
    cards.chain(facts).chain(keys).collect()
}

fn span([first, last]: [u64; 2]) -> String {
    if first == last { first.to_string() } else { format!("{first}–{last}") }
}

fn card_facts(card: &CardUse, language: Language) -> [(&'static str, String); 4] {
    let name = card
        .tim
        .iter()
        .map(ToString::to_string)
        .chain(card.version.iter().map(|version| version.chars().take(16).collect()));
    let state = card.deactivated.then(|| language.pick("deactivated", "deaktiviert").into());
    let numbered = |numbers| say!(language, "no. {}", "Nr. {}", span(numbers));
    let confirmed = counted(
        language,
        [(
            card.reports_confirmed,
            [
                "agrees with the bookings",
                "agree with the bookings",
                "stimmt mit den Buchungen überein",
                "stimmen mit den Buchungen überein",
            ],
        )],
    );
    let total = card.reported_cents.map(|cents| {
        say!(
            language,
            "{} in its whole life, by the last report",
            "{} in ihrer ganzen Laufzeit, laut letztem Tagesabschluss",
            money(cents, language)
        )
    });
    let reports =
        card.reports.map(numbered).into_iter().chain((!confirmed.is_empty()).then_some(confirmed));
    [
        (
            language.pick("Card", "Karte"),
            printable(&name.chain(state).collect::<Vec<_>>().join(", ")),
        ),
        (
            language.pick("Transactions", "Buchungen"),
            card.transactions.map(numbered).unwrap_or_default(),
        ),
        (language.pick("Reports", "Tagesabschlüsse"), reports.collect::<Vec<_>>().join("; ")),
        (language.pick("Card turnover", "Kartenumsatz"), total.unwrap_or_default()),
    ]
}

fn turnover(summary: &Summary, language: Language) -> Turnover {
    let month = |&MonthSum { year, month, receipts, cents, .. }: &MonthSum| TurnoverMonth {
        year,
        month,
        receipts,
        cents: cents.into(),
    };
    Turnover {
        title: language
            .pick("Gross turnover in EUR by VAT class", "Bruttoumsatz in EUR nach USt-Klasse"),
        counted: language.pick("Bookings", "Buchungen"),
        series: CLASSES.map(|(label, class)| Series { label: label.get(language), class }).into(),
        months: summary.months.iter().map(month).collect(),
    }
}

fn gaps(summary: &Summary, language: Language) -> Table {
    let row = |gap: &Gap| {
        let cents = gap.cents.map_or("?".into(), |cents| euros(cents, language));
        vec![
            span([gap.first, gap.last]),
            number(gap.position, language),
            number(gap.transactions, language),
            cents,
        ]
    };
    Table {
        title: language.pick(
            "Missing transactions, from report to report",
            "Fehlende Buchungen, von Tagesabschluss zu Tagesabschluss",
        ),
        head: language
            .pick(
                ["Among no.", "Position", "Missing", "EUR"],
                ["Unter Nr.", "Position", "Fehlend", "EUR"],
            )
            .into(),
        rows: summary.gaps.iter().map(row).collect(),
        all_rows: summary.gaps.len() as u64,
        foot: None,
        text_columns: 1,
    }
}

fn limits(summary: &Summary, language: Language) -> Vec<String> {
    let mut limits = Vec::new();
    if summary.is_message {
        limits.push(say!(
            language,
            "Whether the card's other records are complete. The message was checked on its own.",
            "Ob die übrigen Datensätze der Karte vollständig sind. Die Nachricht wurde für sich geprüft."
        ));
    } else if let Some((label, time)) = &summary.last_receipt {
        let time =
            time.map(|time| say!(language, " of {}", " vom {}", clock(time))).unwrap_or_default();
        let end = name_record(label, language) + &time;
        limits.push(match summary.cards.iter().all(|card| card.deactivated) {
            true => say!(
                language,
                "Whether the till went on with another card. This one is deactivated; the export ends with {end}.",
                "Ob die Kasse mit einer anderen Karte weiterlief. Diese ist deaktiviert; der Export endet mit {end}."
            ),
            false => say!(
                language,
                "Whether later records were cut off. The export ends with {end}; a new report from the card would tell.",
                "Ob spätere Datensätze abgeschnitten wurden. Der Export endet mit {end}; ein neuer Tagesabschluss der Karte würde es zeigen."
            ),
        });
    }
    // Only a report on either side shows that one between them is gone.
    let is_open = |card: &CardUse| {
        let follows_unseen = card.reports.is_some_and(|[first, _]| first > 1);
        card.after_last_report > 0 || (card.before_first_report > 0 && follows_unseen)
    };
    if summary.cards.iter().any(is_open) && !summary.is_message {
        limits.push(say!(
            language,
            "Whether a report was removed from among the transactions before the first report or after the last.",
            "Ob zwischen den Buchungen vor dem ersten oder nach dem letzten Tagesabschluss einer entfernt wurde."
        ));
    }
    limits.push(say!(
        language,
        "Whether a booking's currency, VAT amount, negative turnover and item profile are true: they are not signed. A report confirms the negative turnover only as a sum.",
        "Ob Währung, Steuerbetrag, Negativumsatz und Positionsprofil einer Buchung stimmen: Sie sind nicht signiert. Ein Tagesabschluss bestätigt den Negativumsatz nur als Summe."
    ));
    limits.push(say!(
        language,
        "Whether every sale was booked, whether the taxpayer has further cards, and whether a certificate was revoked.",
        "Ob jeder Verkauf gebucht wurde, ob der Steuerpflichtige weitere Karten hat und ob ein Zertifikat gesperrt wurde."
    ));
    limits
}
