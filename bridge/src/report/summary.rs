//! What the receipts of an audit add up to, in one shape for both standards.

use super::{KeyBasis, Month, Rules, Span, StartCheck, Time, Total};

records! { $ summary_records, #[derive(Clone, Default)]
    /// What the receipts of an audit add up to. It counts faulty receipts as they stand. What belongs
    /// to the other standard is empty or 0.
    Summary {
        /// Whose rules decided the verdict.
        rules: Rules,
        /// The files that held receipts, in the order of the chain.
        parts: Vec<Part>,
        /// The earliest time on a receipt.
        first_time: Option<Time>,
        /// The latest time on a receipt.
        last_time: Option<Time>,
        /// The receipt with which the input ends.
        last_receipt: Option<LastReceipt>,
        /// Receipts by kind and by signature.
        counts: Counts,
        /// Each month that has a receipt, in order.
        months: Vec<MonthSum>,
        /// The keys that were used, to compare with what is registered.
        keys: Vec<KeyUse>,
        /// RKSV: the first 20 register ids. A sound export has one.
        registers: Vec<String>,
        /// RKSV: how many receipts the saved state covered, from which this audit went on.
        earlier_receipts: i64,
        /// RKSV: whether the first receipt is the start receipt.
        start: Option<StartCheck>,
        /// RKSV: the first 1,000 outages.
        outages: Vec<Outage>,
        /// RKSV: how many outages there are in all.
        outage_count: i64,
        /// RKSV: the AES key's check value, to compare with what is registered.
        aes_key_checksum: Option<String>,
        /// RKSV: how many different printed receipts were looked for.
        printed: i64,
        /// RKSV: how many of them are in the export.
        printed_found: i64,
        /// INSIKA: whether the input is a single message rather than an export.
        is_message: bool,
        /// INSIKA: the cards, in the order in which they appear.
        cards: Vec<CardUse>,
        /// INSIKA: the missing transactions.
        gaps: Vec<Gap>,
    }

    /// A file or a member of an archive that held receipts.
    Part {
        /// Its name.
        name: String,
        /// The position of its first receipt.
        first: i64,
        /// How many receipts it holds.
        receipts: i64,
    }

    /// The receipt with which an input ends.
    LastReceipt {
        /// Its own number. Under INSIKA that is `transaction 17` or `report 3`.
        id: String,
        /// The time on it.
        time: Option<Time>,
    }

    /// How many receipts there are of each kind, and what became of their signatures.
    Counts {
        /// RKSV: sales and payouts.
        standard: i64,
        /// RKSV: cancellations.
        cancellation: i64,
        /// RKSV: null receipts, the start receipt among them.
        null: i64,
        /// RKSV: receipts made during an outage.
        unsigned: i64,
        /// INSIKA: bookings that count as turnover.
        bookings: i64,
        /// INSIKA: delivery notes.
        delivery_notes: i64,
        /// INSIKA: TR Data, TR Tax Payer and TR Time Stamp.
        data: i64,
        /// INSIKA: signed reports.
        reports: i64,
        /// Training receipts.
        training: i64,
        /// Entries that could not be read.
        unreadable: i64,
        /// Receipts that came before already. They are in no other count.
        duplicate: i64,
        /// Signatures that fit their key.
        good_signatures: i64,
        /// Signatures that do not.
        bad_signatures: i64,
        /// Signatures that could not be checked.
        unchecked_signatures: i64,
    }

    /// The turnover of one calendar month, with cancellations and without training.
    MonthSum {
        /// The month.
        month: Month,
        /// Receipts of every kind.
        receipts: i64,
        /// Gross cents: five in the order of the RKSV's amounts, or six in that of INSIKA's classes.
        cents: Vec<Total>,
        /// INSIKA: the part of the turnover that was made for third parties.
        third_party_cents: Total,
        /// INSIKA: delivery notes, which are not turnover.
        delivery_note_cents: Total,
        /// INSIKA: training, which is not turnover.
        training_cents: Total,
    }

    /// A key with which signatures were checked.
    KeyUse {
        /// The serial or key id on its receipts, or the name of its TIM.
        name: String,
        /// SHA-256 of its certificate, or of a bare key, in hexadecimal.
        fingerprint: String,
        /// The holder that its certificate names.
        subject: Option<String>,
        /// Whether it counts as proof.
        vouched: bool,
        /// How many signatures were checked with it.
        receipts: i64,
        /// RKSV: why it counts, or why not.
        basis: Option<KeyBasis>,
        /// RKSV: the common name and the organisation in `subject`.
        holder: Option<String>,
        /// RKSV: the provider of the built-in root to which it leads.
        provider: Option<String>,
        /// INSIKA: the issuer of its certificate.
        issuer: Option<String>,
    }

    /// Unsigned RKSV receipts in a row.
    Outage {
        /// The position of the first. 1 if the outage began before this input.
        first: i64,
        /// How many there are.
        receipts: i64,
        /// Their turnover.
        cents: Total,
        /// The time of the first.
        from: Option<Time>,
        /// The time of the next signed receipt, or else of the last unsigned one.
        until: Option<Time>,
        /// Whether a signed receipt follows.
        ended: bool,
    }

    /// The INSIKA transactions that are missing between two reports.
    Gap {
        /// The position of the record before which the first belongs.
        position: i64,
        /// The number of the first.
        first: i64,
        /// The number of the last.
        last: i64,
        /// How many are missing. Some between the first and the last may be present.
        transactions: i64,
        /// Their gross turnover, where the reports show it.
        cents: Option<Total>,
    }

    /// A TIM whose records were read.
    CardUse {
        /// Its name. There is none if the input has only TR Data.
        tim: Option<CardName>,
        /// Its version by the export's `timParams`, which are not signed.
        version: Option<String>,
        /// The lowest and the highest number of its transactions.
        transactions: Option<Span>,
        /// The lowest and the highest number of its reports.
        reports: Option<Span>,
        /// How many reports were compared with the bookings before them, and agree.
        reports_confirmed: i64,
        /// The gross turnover of its whole life, by its last report.
        reported_cents: Option<Total>,
        /// How many transactions precede the first of its reports that is present.
        before_first_report: i64,
        /// How many transactions follow its last report.
        after_last_report: i64,
        /// Whether a report says that it is deactivated.
        deactivated: bool,
    }

    /// The name of a TIM.
    CardName {
        /// The taxpayer's id (Steuerpflichtigen-ID).
        taxpayer: String,
        /// The card's number among those of the taxpayer.
        number: i64,
    }
}
