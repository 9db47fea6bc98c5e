//! Values on their way to Python. Each macro here takes a table, and writes the code for its rows.

use crate::prelude::*;

pub(crate) type Object<'py> = Bound<'py, PyAny>;
/// What a call gives to Python. `_native.pyi` has its type.
pub(crate) type Answer = Result<Py<PyAny>>;

pub(crate) trait ToPython {
    /// Python's value, with any message in this language.
    fn worded(&self, py: Python<'_>, language: Language) -> Answer;

    fn to_python(&self, py: Python<'_>) -> Answer {
        self.worded(py, Language::English)
    }
}

/// A class or function of the package, such as `["rksv", "Duty"]`.
pub(crate) fn find<'py>(py: Python<'py>, path: &[&str]) -> PyResult<Object<'py>> {
    path.iter().try_fold(py.import("tillseal")?.into_any(), |owner, name| owner.getattr(name))
}

/// The call of such a class or function with keywords, which is made once Python is at hand.
pub(crate) struct Call<'a> {
    pub path: &'static [&'static str],
    pub keywords: Vec<(&'static str, Box<dyn ToPython + Send + 'a>)>,
}

impl ToPython for Call<'_> {
    fn worded(&self, py: Python<'_>, language: Language) -> Answer {
        let keywords = PyDict::new(py);
        for (name, value) in &self.keywords {
            keywords.set_item(name, value.worded(py, language)?)?;
        }
        Ok(find(py, self.path)?.call((), Some(&keywords))?.unbind())
    }
}

/// A [`Call`], written like a struct: `object!(rksv.Duty { code: "…", name })`.
macro_rules! object {
    ($($path:ident).+ { $($name:ident $(: $value:expr)?),* $(,)? }) => {
        Call {
            path: &[$(stringify!($path)),+],
            keywords: vec![$((stringify!($name), { $(let $name = $value;)? Box::new($name) })),*],
        }
    };
}

/// Implements [`ToPython`] for each row, which begins with its generic parameters.
macro_rules! convert {
    ($([$($generic:tt)*] $type:ty => |$it:pat_param, $py:ident, $in:pat_param| $to:expr;)*) => {$(
        impl<$($generic)*> ToPython for $type {
            fn worded(&self, $py: Python<'_>, $in: Language) -> Answer {
                let $it = self;
                Ok(pyo3::IntoPyObjectExt::into_py_any($to, $py)?)
            }
        }
    )*};
}

/// Converts types into what PyO3 knows.
macro_rules! natives {
    ($($($type:ty),+ => |$it:pat_param| $value:expr;)*) => {
        convert! { $($([] $type => |$it, py, _| $value;)+)* }
    };
}

/// Converts types by way of another [`ToPython`].
macro_rules! values {
    ($($($type:ty),+ => |$it:pat_param| $value:expr;)*) => {
        convert! { $($([] $type => |$it, py, language| $value.worded(py, language)?;)+)* }
    };
}

/// Converts structs into dataclasses. Every field must be named, so a new one is a compile error. A
/// field may be renamed with `as`, passed through a function after a colon, or listed after `without`.
macro_rules! records {
    ($(
        $type:ty => $($path:ident).+
        { $($field:ident $(as $name:ident)? $(: $through:path)?),* $(,)? }
        $(without $($hidden:ident),+)?;
    )*) => {values! {$(
        $type => |Self { $($field,)* $($($hidden: _,)+)? }| Call {
            path: &[$(stringify!($path)),+],
            keywords: vec![$((
                [$(stringify!($name),)? stringify!($field)][0],
                Box::new({ $(let $field = $through($field);)? $field }),
            )),*],
        };
    )*}};
}

/// Gives a class the properties, and the methods without arguments, that only read its value.
macro_rules! members {
    ($class:ident $fields:tt:
        $(getters { $($(#[$($about:tt)*])* $getter:ident: $got:expr,)* })?
        $(methods { $($(#[$($doc:tt)*])* $method:ident: $given:expr,)* })?
    ) => {
        #[pymethods]
        #[allow(unused_variables, clippy::wrong_self_convention)]
        impl $class {
            $($($(#[$($about)*])* #[getter] fn $getter(&self, py: Python<'_>) -> Answer {
                let $class $fields = self;
                ToPython::to_python(&$got, py)
            })*)?
            $($($(#[$($doc)*])* fn $method(&self, py: Python<'_>) -> Answer {
                let $class $fields = self;
                ToPython::to_python(&$given, py)
            })*)?
        }
    };
}

natives! {
    bool, u16, u32, u64, usize, i64, i128, str, String, [u8], PathBuf, Py<PyAny> => |it| it;
    () => |()| None::<bool>;
}

/// Pairs that become a `dict`.
pub(crate) struct Dict<T>(pub T);

convert! {
    [] Text => |it, py, language| it.get(language);
    [T: ToPython + ?Sized] &T => |it, py, language| T::worded(it, py, language)?;
    [T: ToPython] Option<T> => |it, py, language|
        it.as_ref().map(|it| it.worded(py, language)).transpose()?;
    [T: ToPython] [T] => |it, py, language|
        it.iter().map(|it| it.worded(py, language)).collect::<Result<Vec<_>>>()?;
    [T: ToPython] Vec<T> => |it, py, language| it[..].worded(py, language)?;
    [] Vec<u8> => |it, py, _| it;
    [A: ToPython, B: ToPython] (A, B) => |(a, b), py, language|
        (a.worded(py, language)?, b.worded(py, language)?);
    [T: ToPython] Dict<T> => |Dict(pairs), py, language|
        py.get_type::<PyDict>().call1((pairs.worded(py, language)?,))?;
}
