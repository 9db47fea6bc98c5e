//! What a terminal reads from an answer to reset (ISO/IEC 7816-3 8.2, 7816-10).

pub(super) struct Atr<'a>(pub &'a [u8]);

impl<'a> Atr<'a> {
    /// A memory card's answer has no initial character.
    pub(super) fn is_processor_card(&self) -> bool {
        matches!(self.0.first(), Some(0x3b | 0x3f))
    }

    /// The positions of T0 and each TD, which say what follows them.
    fn indicators(&self) -> impl Iterator<Item = (usize, u8)> {
        let bytes = self.0;
        let at = move |index: usize| bytes.get(index).map(|byte| (index, *byte));
        core::iter::successors(at(1), move |(index, byte)| {
            at(index + (byte >> 4).count_ones() as usize).filter(|_| byte & 0x80 != 0)
        })
    }

    pub(super) fn historical_bytes(&self) -> &'a [u8] {
        let (start, count) = match (self.indicators().next(), self.indicators().last()) {
            (Some((_, t0)), Some((index, last))) if self.is_processor_card() => {
                (index + 1 + (last >> 4).count_ones() as usize, usize::from(t0 & 0x0f))
            }
            _ => (2, 2),
        };
        let rest = self.0.get(start..).unwrap_or_default();
        &rest[..count.min(rest.len())]
    }

    /// The first protocol offered, as the bit of SICCT 5.5.10.15. 0 if it has none.
    pub(super) fn protocol(&self) -> u32 {
        match self.indicators().nth(1).map_or(0, |(_, td1)| td1 & 0x0f) {
            protocol @ (0 | 1) if self.is_processor_card() => 1 << protocol,
            _ => 0,
        }
    }
}
