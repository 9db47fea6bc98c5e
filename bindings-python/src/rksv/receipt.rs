//! One receipt: its fields, its payload and its forms.

use tillseal_core::rksv::{
    self, Amounts, ChainValue, Counter, LocalTime, QrCode, ReceiptId, ReceiptKind, RegisterId,
    Serial,
};

use crate::prelude::*;

/// `rksv.Amounts`.
pub(crate) struct GivenAmounts(pub Amounts);

extracted!(GivenAmounts, |given| {
    if is_a(given, &["rksv", "Amounts"]) {
        return Ok(Self(Amounts(get(given, "cents")?)));
    }
    let found = given.get_type().name()?;
    Err(PyTypeError::new_err(format!("expected Amounts(normal='12.30'), not {found}")))
});

/// `rksv.Fields`.
pub(crate) struct Fields(pub rksv::Fields);

extracted!(Fields, |given| {
    Ok(Self(rksv::Fields {
        algorithm: get::<Parsed<_>>(given, "algorithm")?.0,
        register_id: get::<Parsed<_>>(given, "register_id")?.0,
        receipt_id: get::<Parsed<_>>(given, "receipt_id")?.0,
        time: get::<Vienna>(given, "time")?.0,
        amounts: get::<GivenAmounts>(given, "amounts")?.0,
        counter: get::<Parsed<_>>(given, "counter")?.0,
        serial: get::<Parsed<_>>(given, "serial")?.0,
        chain: get::<Parsed<_>>(given, "chain")?.0,
    }))
});

natives! {
    RegisterId, ReceiptId, Serial, ReceiptKind => |it| it.as_str();
    rksv::AlgorithmId, ChainValue, Counter => |it| it.to_string();
    rksv::Payload => |it| Payload(it.clone());
    rksv::Receipt => |it| Receipt(it.clone());
}

values! {
    LocalTime => |it| object!(_values.vienna { text: it.to_string() });
    Amounts => |Amounts([normal, reduced_1, reduced_2, zero, special])|
        object!(rksv.Amounts.from_cents { normal, reduced_1, reduced_2, zero, special });
}

records! {
    rksv::Fields => rksv.Fields {
        algorithm, register_id, receipt_id, time, amounts, counter, serial, chain,
    };
}

#[pyfunction]
pub(crate) fn read_fields(
    py: Python<'_>,
    id: Parsed<rksv::AlgorithmId>,
    content: Content,
) -> Answer {
    rksv::Fields::from_json(id.0, &content.0)?.to_python(py)
}

/// The chain value of a register's start receipt.
#[pyfunction]
pub(crate) fn start_chain_value(register_id: Parsed<RegisterId>) -> String {
    ChainValue::start(&register_id.0).to_string()
}

/// Declares classes whose whole value is the text that their constructor reads.
macro_rules! textual {
    ($($(#[$($doc:tt)*])* $class:ident => |$it:ident| $text:expr;)*) => {$(
        $(#[$($doc)*])*
        #[pyclass(frozen, eq, from_py_object, module = "tillseal.rksv")]
        #[derive(Clone, PartialEq)]
        pub(crate) struct $class(pub rksv::$class);

        #[pymethods]
        impl $class {
            #[new]
            fn new(text: Parsed<rksv::$class>) -> Self {
                Self(text.0)
            }

            fn __str__(&self) -> String {
                let $it = &self.0;
                $text
            }

            fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
                let text = PyString::new(py, &self.__str__()).repr()?;
                Ok(format!("{}({text})", stringify!($class)))
            }

            fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
                PyString::new(py, &self.__str__()).hash()
            }

            fn __getnewargs__(&self) -> (String,) {
                (self.__str__(),)
            }
        }
    )*};
}

textual! {
    /// The suite and the trust service provider, such as `R1-AT1`.
    AlgorithmId => |it| it.to_string();
    /// The signed text of a receipt, which begins with `_R1-`. `str()` gives it as it was read.
    Payload => |it| it.as_str().into();
    /// A payload with its signature (Beleg), read from a JWS, a QR text or an OCR text.
    ///
    /// Reading checks the format, and not the signature. `str()` gives the QR text.
    Receipt => |it| it.to_qr();
}

members!(AlgorithmId(it): getters {
    /// The provider's country, as in ISO 3166-1.
    country: it.country(),
    /// The provider's number within its country.
    provider: it.provider(),
    /// Whether this is a closed system, which has keys without certificates.
    is_closed: it.is_closed(),
});

#[pymethods]
impl Payload {
    /// Writes the values as the regulation prescribes.
    #[staticmethod]
    fn of(fields: Fields) -> Result<Self> {
        Ok(Self(rksv::Payload::new(fields.0)?))
    }
}

members!(Payload(it): getters {
    /// The values.
    fields: it.fields(),
    /// The first two parts of the JWS: the message that ECDSA with SHA-256 signs.
    signing_input: it.signing_input().into_bytes(),
    /// The SHA-256 digest of `signing_input`.
    digest: it.digest().to_vec(),
});

#[pymethods]
impl Receipt {
    /// Like the constructor, and tells whether the text was `jws`, `qr` or `ocr`.
    #[staticmethod]
    fn read(text: &str) -> Result<(Self, &'static str)> {
        let (receipt, form) = rksv::Receipt::read(text)?;
        Ok((Self(receipt), form.as_str()))
    }

    /// Joins a payload and its signature: r and s, 32 bytes each.
    #[staticmethod]
    fn signed(payload: Payload, signature: &[u8]) -> Result<Self> {
        Ok(Self(rksv::Receipt::signed(payload.0, signature)?))
    }

    /// A receipt made while the signing device is down.
    #[staticmethod]
    fn outage(payload: Payload) -> Self {
        Self(rksv::Receipt::outage(payload.0))
    }

    /// Whether `key` signed it. False for a receipt made during an outage.
    fn is_signed_by(&self, key: &PublicKey) -> bool {
        self.0.is_signed_by(&key.0)
    }
}

members!(Receipt(it):
    getters {
        /// The signed text.
        payload: it.payload(),
        /// The values of the signed text.
        fields: it.fields(),
        /// `standard`, `null`, `cancellation` or `training`.
        kind: it.fields().kind(),
        /// r and s. None for a receipt made during an outage.
        signature: it.signature().map(|bytes| &bytes[..]),
        /// The compact JWS, as an export holds it.
        jws: it.to_jws(),
        /// The text of the QR code.
        qr: it.to_qr(),
        /// The line to print in OCR-A where a QR code cannot be printed.
        ocr: it.to_ocr(),
        /// The hash for a receipt that prints a link instead of its code.
        link_hash: it.link_hash(),
        /// The German words that must be printed on it: for an outage, training or a cancellation.
        print_words: it.print_words(),
        /// The chain value of the receipt that follows.
        next_chain_value: ChainValue::after(it),
    }
    methods {
        /// Its QR code as a picture.
        qr_png: QrCode::of(it)?.to_png(),
        /// Its QR code as a drawing.
        qr_svg: QrCode::of(it)?.to_svg(),
        /// Its QR code and its `print_words` as commands for a receipt printer.
        qr_escpos: QrCode::of(it)?.to_escpos(),
    }
);
