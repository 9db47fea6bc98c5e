//! The walk in `docs/audit.md` does what it says.

use crate::shell::Shell;

#[test]
fn each_step_ends_with_its_exit_code_and_shows_what_the_page_names() {
    let (page, shell) = (std::fs::read_to_string("../docs/audit.md").unwrap(), Shell::new());
    std::os::unix::fs::symlink(
        std::fs::canonicalize("../examples").unwrap(),
        shell.path("examples"),
    )
    .unwrap();
    let steps = page.split("```sh\n").skip(1).map(|rest| rest.split_once("\n```").unwrap().0);
    let tillseal = shell.command("audit");
    let start = |step: &str| {
        let mut command = std::process::Command::new("sh");
        command
            .args(["-c", &format!("tillseal() {{ \"$0\" \"$@\"; }}\n{step}")])
            .arg(tillseal.get_program());
        let output = command
            .current_dir(shell.path(""))
            .env("LC_ALL", "C")
            .env_remove("LANGUAGE")
            .output()
            .unwrap();
        let expected = step.rsplit_once("# exit code ").unwrap().1.parse().ok();
        assert_eq!(
            output.status.code(),
            expected,
            "{step}\n{}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    };
    let shown: Vec<String> = std::thread::scope(|scope| {
        let running: Vec<_> = steps.map(|step| scope.spawn(move || start(step))).collect();
        running.into_iter().map(|step| step.join().unwrap()).collect()
    });
    let named: [&[&str]; 4] = [
        &["key.unvouched", "found in the delivery"],
        &["cancellations.closing", "training.share", "numbers.gaps", "Saturday"],
        &["books.", "Registers that you were not shown", "FESTZELT"],
        &["GÜLTIG  Bäckerei Beispiel"],
    ];
    assert_eq!(shown.len(), named.len());
    for (out, words) in shown.iter().zip(named) {
        assert!(words.iter().all(|word| out.contains(word)), "{words:?}: {out}");
    }
    assert!(shell.read("result/report.html").contains("Bäckerei Beispiel"));
    assert!(shell.path("result/audit.xlsx").is_file());
}
