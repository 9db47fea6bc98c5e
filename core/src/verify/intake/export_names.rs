//! A failed download leaves an error page under the name that an export would have had. Such a file
//! counts as not read, however harmless its content is.

use std::collections::HashSet;

/// What the ministry and most registers call an export, without digits and punctuation.
const USUAL: [&str; 2] = ["depjson", "depexportjson"];

/// The names that an export may have. The default knows only the usual ones.
#[derive(Default)]
pub(crate) struct ExportNames(HashSet<String>);

impl ExportNames {
    /// Adds those that differ only in their digits from the path of an export, or of an archive round it.
    pub(crate) fn like<'a>(exports: impl Iterator<Item = &'a str>) -> Self {
        let with_archives =
            |path: &'a str| path.match_indices('/').map(move |(end, _)| &path[..end]).chain([path]);
        Self(exports.flat_map(with_archives).map(without_digits).collect())
    }

    pub(crate) fn include(&self, path: &str) -> bool {
        let name = path.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
        let letters = name.replace(|c: char| !c.is_ascii_alphabetic(), "");
        (USUAL.contains(&letters.as_str()) && !name.starts_with('.'))
            || (path.contains('.') && self.0.contains(&without_digits(path)))
    }
}

fn without_digits(path: &str) -> String {
    path.replace(|c: char| c.is_ascii_digit(), "")
}
