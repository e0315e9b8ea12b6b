//! The records are held against git's history, so that editing one cannot hide a break.

use std::process::Command;

use crate::common::skip;
use crate::record::Record;

/// What git prints in the record's folder, or `None` in a copy of the source that lacks the history.
fn git(record: Record, arguments: &[&str]) -> Option<String> {
    let run = |arguments: &[&str]| Command::new("git").args(arguments).current_dir(record.folder()).output();
    if !run(&["cat-file", "-e", &record.commit()]).is_ok_and(|output| output.status.success()) {
        skip("git cannot find the released commit");
        return None;
    }
    let output = run(arguments).unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Some(String::from_utf8(output.stdout).unwrap())
}

#[test]
fn each_file_of_a_record_is_as_it_was_first_committed() {
    for record in Record::ALL {
        let additions = ["log", "--no-renames", "--diff-filter=A", "--format=%H", "--", "."];
        let Some(commits) = git(record, &additions) else { continue };
        assert_ne!(commits, "", "{record:?} is not committed");
        for commit in commits.lines() {
            let changes = ["diff", "--no-renames", "--diff-filter=a", "--name-only", commit, "--", "."];
            let changed = git(record, &changes).unwrap();
            assert_eq!(changed, "", "restore these from {commit}, and mend the interface instead");
        }
    }
}

/// `tests/ffi` holds the header and the library's symbols against that list.
#[test]
fn the_list_of_c_declarations_has_lost_no_line() {
    let now: Vec<&str> = include_str!("../ffi/abi.txt").lines().collect();
    for record in Record::ALL {
        let Some(then) = git(record, &["show", &format!("{}:tests/ffi/abi.txt", record.commit())]) else {
            continue;
        };
        let lost: Vec<&str> = then.lines().filter(|line| !now.contains(line)).collect();
        assert_eq!(lost, [""; 0], "programs built against {record:?} rely on these");
    }
}
