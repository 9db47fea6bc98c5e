//! One receipt, explained.

use tillseal_bridge::report::Finding;
use tillseal_core::rksv;

use crate::arg::Arg;
use crate::report::Worded;
use crate::value::list;

exports! {
    inspect(text, options) => {
        let language = options.only(&["aesKey", "language"])?.get("language").language()?;
        let key = options.get("aesKey").optional(Arg::parse)?;
        let it = rksv::inspect(&text.text()?, key.as_ref(), language)?;
        let findings = list(it.findings.iter().map(|found| Finding::from(found).worded(language)));
        object! { it.{title, fields, forms, counter_steps}, form: it.form.as_str(), findings: findings }
    };
}

structs! { rksv::Field { name, label, value, meaning } }
