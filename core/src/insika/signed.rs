//! The bytes that a TIM signs (TIM 7.1, 7.2), cut from the messages as they were exchanged.

use alloc::vec::Vec;

use super::objects::Objects;
use super::objects::table::{
    CLASSES, COUNT, DATE, DELIVERY_NOTE, FIRST_TRANSACTION, ITEM_HASH, LAST_TRANSACTION,
    LIFE_CYCLE, NEGATIVE, NET, OPERATOR, OVERFLOW, RATE, RATE_CHANGED, REPORT_ITEM_HASH,
    REPORT_NUMBER, SIDE_SUMS, Spec, TAXPAYER, THIRD_PARTY, TIM_NUMBER, TIME, TRAINING,
    TRANSACTION_NUMBER, TURNOVER,
};
use crate::codec::simple_tlv::append;
use crate::report::Issue;

const ZERO: [u8; 1] = [0x0c];

/// Table 7-1 lists the delivery-note flag after the training flag, but numbers it 0. No card's
/// signature that would settle this is public.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DeliveryFlag {
    AsListed,
    First,
}

/// For all four variants, since each lacks just the objects that it does not sign. Both sides have
/// been read, so no tag repeats or stands on the wrong side.
pub(super) fn transaction(
    request: &Objects<'_>,
    response: &Objects<'_>,
    flag: DeliveryFlag,
) -> Result<Vec<u8>, Issue> {
    let mut out = Vec::new();
    let delivery_note = |place| if flag == place { &[DELIVERY_NOTE][..] } else { &[] };
    pick(&mut out, request, delivery_note(DeliveryFlag::First));
    pick(&mut out, request, &[DATE, TIME]);
    pick(&mut out, response, &[TAXPAYER, TIM_NUMBER]);
    pick(&mut out, request, &[OPERATOR, ITEM_HASH, NET, TRAINING]);
    pick(&mut out, request, delivery_note(DeliveryFlag::AsListed));
    pick(&mut out, response, &[TRANSACTION_NUMBER]);
    pick_containers(&mut out, request, &CLASSES, &[TURNOVER], &[RATE, THIRD_PARTY])?;
    Ok(out)
}

pub(super) fn report(request: &Objects<'_>, response: &Objects<'_>) -> Result<Vec<u8>, Issue> {
    let mut out = Vec::new();
    pick(&mut out, request, &[DATE, TIME, REPORT_ITEM_HASH]);
    pick(&mut out, response, &[LIFE_CYCLE, TAXPAYER, TIM_NUMBER]);
    pick(&mut out, response, &[REPORT_NUMBER, FIRST_TRANSACTION, LAST_TRANSACTION]);
    let amounts = [TURNOVER, NEGATIVE];
    pick_containers(&mut out, response, &CLASSES, &amounts, &[RATE, OVERFLOW, RATE_CHANGED])?;
    pick_containers(&mut out, response, &SIDE_SUMS, &[TURNOVER], &[COUNT, OVERFLOW])?;
    Ok(out)
}

fn pick(out: &mut Vec<u8>, objects: &Objects<'_>, order: &[&Spec]) {
    for object in order.iter().filter_map(|spec| objects.get(spec)) {
        append(out, object.spec.tag, object.bytes());
    }
}

/// An absent one of `amounts` is signed as zero. The container's length is that of what is signed.
fn pick_containers(
    out: &mut Vec<u8>,
    objects: &Objects<'_>,
    containers: &[&Spec],
    amounts: &[&Spec],
    rest: &[&Spec],
) -> Result<(), Issue> {
    for container in containers.iter().filter_map(|spec| objects.get(spec)) {
        let (members, mut signed) = (container.members()?, Vec::new());
        for spec in amounts {
            append(&mut signed, spec.tag, members.get(spec).map_or(&ZERO, |amount| amount.bytes()));
        }
        pick(&mut signed, &members, rest);
        append(out, container.spec.tag, &signed);
    }
    Ok(())
}
