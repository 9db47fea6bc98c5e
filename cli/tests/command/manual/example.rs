//! The code blocks of a page of the manual. `testkit/guide` uses this file too.

use std::path::Path;

pub(crate) struct Example {
    pub code: String,
    /// The `text` block that follows it, if one does.
    pub output: String,
}

/// The blocks in `language` of a page, whose path begins at the top of the checkout.
pub(crate) fn examples(page: &str, language: &str) -> Vec<Example> {
    let mut above = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors();
    let root = above.find(|folder| folder.join("Cargo.lock").exists()).unwrap();
    let text = std::fs::read_to_string(root.join(page)).unwrap();
    let fenced = text.split("\n```").skip(1).step_by(2);
    let blocks: Vec<_> = fenced.map(|block| block.split_once('\n').unwrap()).collect();
    let example = |(index, (_, code)): (usize, &(&str, &str))| {
        let output = blocks.get(index + 1).filter(|(next, _)| *next == "text");
        Example { code: format!("{code}\n"), output: output.map_or("", |next| next.1).into() }
    };
    blocks.iter().enumerate().filter(|(_, block)| block.0 == language).map(example).collect()
}

impl Example {
    /// Each line of its output must have been printed, in order. `…` stands for any text, and a
    /// long line may have been wrapped.
    #[track_caller]
    pub(crate) fn assert_printed(&self, printed: &str) {
        let unwrapped = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        let all = unwrapped(printed);
        let mut rest = all.as_str();
        for piece in self.output.split(['\n', '…']).map(unwrapped) {
            let Some((_, after)) = rest.split_once(&piece) else {
                panic!("{}\ndid not print {piece:?}, but:\n{printed}", self.code);
            };
            rest = after;
        }
    }
}
