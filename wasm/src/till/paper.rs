//! What a printed receipt says beside its code.

use tillseal_core::rksv::Paper;
use tillseal_core::rksv::register::Purpose;

exports! {
    paper(receipt, purposes) => {
        let purposes = purposes.each(|it| Purpose::from_name(&it.text()?).ok_or_else(|| it.must_be("a purpose")))?;
        let it = Paper::of(&receipt.parse()?, &purposes);
        object! { it.{captions, lines, words}, text: it.to_text(), escpos: it.to_escpos()? }
    };
}
