//! The ways in which registers spell a certificate's serial number.

/// No certificate's serial has more decimal digits.
const DECIMAL_LIMIT: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spelling {
    Hexadecimal,
    Decimal,
    /// 2^64 minus the serial, from the ministry's sample register, which prints a negative number.
    Complement,
}

/// Hexadecimal digits in the form of `Certificate::serial`. Other text stays as it is.
pub(super) fn normal(text: &str) -> String {
    if !text.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return text.into();
    }
    match text.trim_start_matches('0') {
        "" => "0".into(),
        digits => digits.to_ascii_lowercase(),
    }
}

/// The serials that `text` may mean, the prescribed reading first.
pub(super) fn readings(text: &str) -> Vec<(Spelling, String)> {
    let complement = u64::from_str_radix(text, 16).ok().filter(|number| *number > 1 << 63);
    let readings = [
        (Spelling::Hexadecimal, Some(normal(text))),
        (Spelling::Decimal, from_decimal(text)),
        (Spelling::Complement, complement.map(|number| format!("{:x}", number.wrapping_neg()))),
    ];
    readings.into_iter().filter_map(|(spelling, serial)| Some((spelling, serial?))).collect()
}

fn from_decimal(text: &str) -> Option<String> {
    if text.len() > DECIMAL_LIMIT {
        return None;
    }
    let mut bytes = [0_u8; DECIMAL_LIMIT / 2];
    for digit in text.chars() {
        let mut carry = digit.to_digit(10)?;
        for byte in bytes.iter_mut().rev() {
            carry += u32::from(*byte) * 10;
            (*byte, carry) = (carry as u8, carry >> 8);
        }
    }
    Some(normal(&data_encoding::HEXLOWER.encode(&bytes)))
}
