//! Makes a module of each program in the Rust guide.

use std::path::Path;

const GUIDE: &str = "../../docs/rust.md";

fn main() {
    println!("cargo::rerun-if-changed={GUIDE}");
    let guide = std::fs::read_to_string(GUIDE).unwrap();
    let (mut modules, mut programs) = (String::new(), String::new());
    for (index, rest) in guide.split("```rust\n").skip(1).enumerate() {
        let code = rest.split_once("```").unwrap().0.replace("fn main(", "pub(crate) fn main(");
        modules += &format!("mod program_{index} {{\n{code}}}\n");
        programs += &format!("program_{index}::main, ");
    }
    let file = Path::new(&std::env::var_os("OUT_DIR").unwrap()).join("programs.rs");
    let table = format!("const PROGRAMS: &[fn() -> Outcome] = &[{programs}];\n");
    std::fs::write(file, modules + &table).unwrap();
}
