//! What an audit gives. The bridge's records cross field by field, and leave their declarations in
//! `bridge.d.ts`, from which `tools/record-types.js` makes their TypeScript types.

use tillseal_bridge::report::*;
use tillseal_core::report::{Language, Outline, OutlineInput, OutlineTable};
use wasm_bindgen::prelude::*;

use crate::value::{ToJs, list};

/// A record or one of its fields, with its texts in one language.
pub(crate) trait Worded {
    fn worded(&self, language: Language) -> JsValue;
}

macro_rules! fields {
    ($($type:ty => |$it:ident, $language:pat_param| $value:expr;)*) => {$(
        impl Worded for $type {
            fn worded(&self, $language: Language) -> JsValue {
                let $it = self;
                $value.to_js()
            }
        }
    )*};
}

macro_rules! declare {
    ($($text:tt)*) => {
        #[wasm_bindgen(typescript_custom_section)]
        const _: &str = concat!("declare namespace rust {\n", $($text)*, "\n} // rust");
    };
}

macro_rules! record {
    ($(#[doc = $doc:literal])* $name:ident { $($(#[doc = $about:literal])* $field:ident: $type:ty,)* }) => {
        fields! { $name => |it, language| object! { $($field: it.$field.worded(language)),* }; }
        declare!("/**", $($doc,)* " */\nexport interface ", stringify!($name), " {\n",
            $("/**", $($about,)* " */\n", stringify!($field), ": ", stringify!($type), ";\n",)* "}");
    };
}

macro_rules! choices {
    ($($(#[doc = $doc:literal])* $name:ident { $($variant:ident),* })*) => {$(
        fields! { $name => |it, _| match it { $($name::$variant)|* => it.as_str() }; }
        declare!("/**", $($doc,)* " */\nexport type ", stringify!($name), " =", $(" | '", stringify!($variant), "'",)* ";");
    )*};
}

tillseal_bridge::report_records!(record);
tillseal_bridge::summary_records!(record);
tillseal_bridge::row_records!(record);

choices! {
    /// `incomplete`: no error was found, but a check could not run.
    Verdict { Valid, Invalid, Incomplete }
    /// Only an error makes the verdict invalid.
    Severity { Error, Warning, Note }
    /// `rksv-codes` are loose receipts.
    InputKind { RksvExport, RksvCodes, Insika }
    /// `bmf` predicts the verdict of the Austrian finance ministry's verifier.
    Rules { Law, Bmf }
    /// `good` fits the key that the receipt names. The verdict says whether that key counts.
    SignatureStatus { Good, Bad, NotChecked, Unsigned }
    /// What a file was used as. `unreadable` may hold receipts, so it leaves the verdict at best incomplete.
    UsedAs { Export, Keys, Printed, Books, Other, Unreadable }
    /// What a null receipt is as a start receipt. `faulty` and `doubtful` come with a finding; `later` is none.
    StartCheck { Fits, Faulty, Doubtful, Later }
    /// Why a key counts, or with `unvouched` and `recovered` that it does not.
    KeyBasis { User, Export, Issuer, Root, Unvouched, Recovered }
    /// `standard` is a sale or a payout.
    ReceiptKind { Standard, Null, Cancellation, Training }
}

fields! {
    bool => |it, _| it;
    // Positions and counts stay far below 2^53.
    i64 => |it, _| *it as f64;
    String => |it, _| it;
    Text => |it, language| it.get(language);
    Total => |it, _| it.0;
    Amounts => |it, _| it;
    Time => |it, _| it.0;
    Month => |it, _| object! { it.{year, month} };
    Span => |it, _| list([it.first as f64, it.last as f64]);
}

impl<T: Worded> Worded for Option<T> {
    fn worded(&self, language: Language) -> JsValue {
        self.as_ref().map(|it| it.worded(language)).to_js()
    }
}

impl<T: Worded> Worded for Vec<T> {
    fn worded(&self, language: Language) -> JsValue {
        list(self.iter().map(|it| it.worded(language)))
    }
}

fields! {
    Outline => |it, language| {
        let findings = it.findings.iter().zip(&it.affected).map(|((label, place, found), affected)| {
            let finding = Finding::from(found).worded(language);
            object! { label: label, place: place, finding: finding, affected: affected }
        });
        object! {
            it.{title, rules, verdict, conclusion, misses_duties, facts, turnover, rates, tables, inputs_title,
                inputs, limits},
            findings: list(findings),
            months: list(it.months.iter().map(|(month, cents)| object! { month: month, cents: cents })),
        }
    };
}

objects! { UsedAs => |it| it.as_str().into(); }

structs! {
    OutlineTable { title, head, rows, foot, text_columns }
    OutlineInput { path, used_as, label, note, sha256 }
}
