//! The status of many journals, with a line for each.

use tillseal_host::journal::Status;

use super::{condition, day};
use crate::prelude::*;

/// The most urgent come first.
pub(super) fn text(mut all: Vec<(&Path, Status)>, language: Language) -> String {
    let say = |english: &str, german: &str| String::from(language.pick(english, german));
    let next = |status: &Status| status.due.iter().filter_map(|duty| duty.deadline()).min();
    all.sort_by_key(|(_, status)| (next(status).is_none(), next(status), status.due.is_empty()));
    let is_late = |status: &Status| status.due.iter().any(|duty| duty.is_late(status.now));
    let heading = language.pick(
        ["Journal", "Register", "State", "Deadline", "Due"],
        ["Journal", "Kasse", "Zustand", "Frist", "Fällig"],
    );
    let mut rows = vec![heading.map(Into::into)];
    for (path, status) in &all {
        let mut due: Vec<String> = status.due.iter().map(|duty| duty.name()).collect();
        let old = status.devices.iter().filter(|device| device.warning(language).is_some());
        due.extend(old.map(|it| format!("{} {}", say("replace", "ersetzen:"), it.device.serial())));
        let late = if is_late(status) { say(" late", " versäumt") } else { String::new() };
        rows.push([
            path.to_string_lossy().into(),
            status.state.register_id().to_string(),
            condition(status, language),
            day(next(status)) + &late,
            due.join(", "),
        ]);
    }
    let count = |test: &dyn Fn(&Status) -> bool| all.iter().filter(|(_, it)| test(it)).count();
    let (total, due, late) = (all.len(), count(&|it| !it.due.is_empty()), count(&is_late));
    table(&rows, &[])
        + &language.pick(
            format!("\nRegisters: {total}; with something due: {due}; late: {late}.\n"),
            format!("\nKassen: {total}; mit Fälligem: {due}; mit Versäumtem: {late}.\n"),
        )
}
