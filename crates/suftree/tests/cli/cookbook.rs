//! Every command of the cookbook prints what the page shows.

use std::path::Path;
use std::process::Command;

use crate::support::{SUFTREE, Sandbox};

#[test]
fn the_cookbook_runs_as_shown() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let page = std::fs::read_to_string(root.join("docs/cookbook.md")).unwrap();
    let sandbox = Sandbox::new();
    sandbox.write("lambda.fa", std::fs::read(root.join("fixtures/lambda.fa")).unwrap());
    let folder = Path::new(SUFTREE).parent().unwrap().display();
    let path = format!("{folder}:{}", std::env::var("PATH").unwrap());
    let blocks = page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let mut commands = 0;
    for block in blocks {
        let mut transcript = String::new();
        for line in block.lines().filter_map(|line| line.strip_prefix("$ ")) {
            let mut shell = Command::new("sh");
            let run = shell
                .args(["-c", line])
                .env("PATH", &path)
                .current_dir(sandbox.path(""))
                .output()
                .unwrap();
            assert!(run.status.success(), "{line}: {}", String::from_utf8_lossy(&run.stderr));
            transcript += &format!("$ {line}\n{}", String::from_utf8_lossy(&run.stdout));
            commands += 1;
        }
        assert_eq!(transcript, block);
    }
    assert_eq!(commands, page.matches("\n$ ").count());
    assert!(commands > 0);
}
