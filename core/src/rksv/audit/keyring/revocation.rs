//! The certificates that were used, against the user's revocation lists.

use super::usage::{Usage, day};
use super::{KeyUse, Keyring};
use crate::crypto::trust::issuers_of;
use crate::crypto::{Certificate, RevocationList, Revoked};
use crate::report::{Collector, Issue, Weight};
use crate::rksv::messages::signing as says;
use crate::rksv::{ContainerKey, LocalTime};

impl Keyring {
    pub(super) fn check_revocation(
        &self,
        uses: &[(&Usage, &KeyUse)],
        roots: &[&Certificate],
        findings: &mut Collector,
    ) {
        for (number, list) in self.lists.iter().enumerate() {
            let about = |issue: Issue| {
                issue.quote("issuer", &list.issuer()).show("issued", day(list.issued))
            };
            // Its signature is over megabytes, and most certificates have the same issuer.
            let mut signed_by: Vec<(&Certificate, Option<bool>)> = Vec::new();
            let (mut covers_any, mut holds, mut doubt) = (false, false, None);
            for (usage, key) in uses {
                let ContainerKey::Certificate(leaf) = &key.key else { continue };
                let path: Vec<_> = [leaf].into_iter().chain(&key.issuers).collect();
                for (depth, certificate) in
                    path.iter().enumerate().filter(|(_, it)| list.covers(it))
                {
                    // A root does not revoke itself, but a self-signed signer may.
                    if depth > 0 && certificate.is_self_issued() {
                        continue;
                    }
                    covers_any = true;
                    let issuer = path.get(depth + 1).copied();
                    let issuer = issuer.or_else(|| issuers_of(certificate, roots).first().copied());
                    let Some(issuer) =
                        issuer.or(certificate.is_self_issued().then_some(*certificate))
                    else {
                        doubt = doubt.or(Some(says::LIST_ISSUER_ABSENT));
                        continue;
                    };
                    if !signed_by.iter().any(|(known, _)| *known == issuer) {
                        signed_by.push((issuer, list.is_signed_by(issuer)));
                    }
                    match signed_by.iter().find(|(known, _)| *known == issuer).and_then(|it| it.1) {
                        Some(true) => {
                            holds = true;
                            report(list, certificate, depth > 0, usage, &about, findings);
                        }
                        Some(false) => doubt = doubt.or(Some(says::LIST_FALSE)),
                        None => doubt = doubt.or(Some(says::LIST_UNSUPPORTED)),
                    }
                }
            }
            let issue = about(says::LIST_UNCHECKED.issue()).about(number);
            match doubt {
                // Two issuers may have one name, and the list is then the other's.
                Some(cause) if !(holds && cause == says::LIST_FALSE) => {
                    findings.add_late(issue.and(cause), None);
                }
                None if !covers_any => {
                    findings
                        .add_late(issue.and(says::LIST_ELSEWHERE).weighing(Weight::Warning), None);
                }
                _ => {}
            }
        }
    }
}

fn report(
    list: &RevocationList,
    certificate: &Certificate,
    is_issuer: bool,
    usage: &Usage,
    about: &dyn Fn(Issue) -> Issue,
    findings: &mut Collector,
) {
    let serial = certificate.serial();
    let about =
        |issue: Issue| about(issue).quote("serial", &serial).about(certificate.fingerprint());
    let Some(Revoked { since, compromised }) = list.entry(&serial) else {
        if !is_issuer {
            findings.add_late(about(says::NOT_REVOKED.issue()), None);
        }
        return;
    };
    let about = |issue: Issue| {
        let time = LocalTime::from_unix_seconds(since).map_or(day(since), |time| time.to_string());
        let issue = about(issue).show("since", time).quote("signer", &usage.serial);
        if is_issuer { issue.and(says::ISSUED_THE_SIGNER) } else { issue }
    };
    if usage.span.is_some_and(|(_, last)| last >= since) {
        let lists = usage.since.iter().filter(|(time, _)| *time == since);
        let mut receipts = None;
        lists.filter_map(|(_, at)| at.as_ref()).for_each(|at| at.add_to(&mut receipts));
        findings.add_late(about(says::REVOKED.issue()), receipts);
    } else if compromised {
        let issue = about(says::REVOKED_LATER.issue()).and(says::COMPROMISED);
        findings.add_late(issue.weighing(Weight::Warning), None);
    } else {
        findings.add_late(about(says::REVOKED_LATER.issue()), None);
    }
}
