//! Runs the commands of the README and the docs, page by page, and follows their links.

use crate::command::{Scratch, exits};
use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|end| end == "md"))
        .chain([root.join("README.md")])
        .collect()
}

/// The `$ ` lines of a page's `console` blocks, with their here-documents, as a script.
/// A block that the tests cannot run (it needs a board, or is the tests) is marked `sh` instead.
fn script(page: &str) -> String {
    let (mut script, mut in_console, mut continues) = (String::new(), false, None);
    for line in page.lines() {
        let command = if continues.is_some() {
            Some(line)
        } else {
            line.strip_prefix("$ ").filter(|_| in_console)
        };
        match command {
            Some(command) => {
                script += &format!("{command}\n");
                let in_document =
                    (continues == Some("EOF") && line != "EOF") || command.contains("<<'EOF'");
                continues =
                    if in_document { Some("EOF") } else { command.ends_with('\\').then_some("\\") };
            }
            None if line.starts_with("```") => in_console = line == "```console",
            None => {}
        }
    }
    script
}

#[test]
#[ignore = "needs every tool"]
fn every_command_in_the_docs_runs() {
    let folder = Path::new(env!("CARGO_BIN_EXE_tcon")).parent().unwrap();
    let path = env::join_paths(
        [folder.into()].into_iter().chain(env::split_paths(&env::var_os("PATH").unwrap())),
    )
    .unwrap();
    let mut commands = 0;
    for page in pages() {
        let (scratch, script) = (Scratch::new(), script(&fs::read_to_string(&page).unwrap()));
        commands += script.lines().filter(|line| line.contains("tcon ")).count();
        exits(
            0,
            Command::new("bash")
                .args(["-euo", "pipefail", "-c", &script])
                .env("PATH", &path)
                .current_dir(scratch.path("")),
        );
    }
    assert!(commands >= 15, "only {commands} commands were found");
}

#[test]
fn no_tcon_command_hides_from_that_test_and_every_link_leads_somewhere() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let hidden = text.lines().find(|line| {
            line.starts_with("tcon ")
                && !line.starts_with("tcon flash")
                && !line.starts_with("tcon probe")
        });
        assert_eq!(hidden, None, "{}", page.display());
        for target in text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(
                target.contains("://") || page.with_file_name(target).exists() || target.is_empty(),
                "{}: {target}",
                page.display()
            );
        }
    }
}
