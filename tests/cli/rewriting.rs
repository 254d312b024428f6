//! `tip-lsp format` loses nothing, whatever else happens to a file or to the process.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};

use crate::{Folder, command, program};

const UNTIDY: &str = "main(){return 1+2;}";
const TIDY: &str = "main() {\n  return 1 + 2;\n}\n";

fn long_program() -> String {
    (0..2000).map(|number| format!("f{number}(){{return 1+2;}}\n")).collect()
}

/// Starts to format a folder, and waits until a word is logged.
fn format_until(folder: &Folder, word: &str) -> Child {
    let mut child = command(folder.0.path(), "format .").env("TIP_LOG", "debug").spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map_while(Result::ok);
    assert!(log.any(|line| line.contains(word)));
    std::thread::spawn(|| log.count());
    child
}

fn files_in(folder: &Folder) -> usize {
    fs::read_dir(folder.0.path()).unwrap().count()
}

#[test]
fn a_save_that_is_made_meanwhile_is_kept() {
    let folder = program(long_program());
    let mut child = format_until(&folder, " read ");
    fs::write(folder.path("saved"), UNTIDY).unwrap();
    fs::rename(folder.path("saved"), folder.path("a.tip")).unwrap();
    child.wait().unwrap();
    assert_eq!((folder.read("a.tip"), files_in(&folder)), (UNTIDY.into(), 1));
}

#[test]
fn a_signal_leaves_each_file_whole_and_no_other() {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        let names: Vec<_> = (0..300).map(|number| format!("{number}.tip")).collect();
        let folder = names.iter().fold(Folder::new(), |folder, name| folder.with(name, UNTIDY));
        let mut child = format_until(&folder, " formatted ");
        // SAFETY: the process is our own child, and its id is in use until it is waited for.
        assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
        let status = child.wait().unwrap();
        assert!(status.signal() == Some(signal) || status.success(), "{status}");
        assert_eq!(files_in(&folder), names.len());
        assert!(names.iter().all(|it| [UNTIDY, TIDY].map(Vec::from).contains(&folder.read(it))));
    }
}

/// The limit on the size of files ends the process with a signal in the middle of its write.
#[cfg(target_os = "linux")]
#[test]
fn a_process_that_is_killed_while_it_writes_leaves_nothing() {
    let folder = program(long_program());
    let script = r#"ulimit -c 0; ulimit -f 1; exec "$0" format a.tip"#;
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_tip-lsp")]).current_dir(folder.0.path());
    assert!(!shell.output().unwrap().status.success());
    assert_eq!((folder.read("a.tip"), files_in(&folder)), (long_program().into(), 1));
}

#[cfg(target_os = "linux")]
#[test]
fn attributes_and_access_control_lists_stay_and_none_is_inherited() {
    const ACCESS: &str = "system.posix_acl_access";
    // The kernel's form of `user::rw-, user:N:rw-, group::r--, mask::rw-, other::---`.
    let list = |user: u32| {
        let entries = [(1, 6, !0), (2, 6, user), (4, 4, !0), (16, 6, !0), (32, 0, !0)];
        let words = entries.into_iter().flat_map(|(tag, rights, id)| [tag | rights << 16, id]);
        [2].into_iter().chain(words).flat_map(u32::to_le_bytes).collect::<Vec<_>>()
    };
    let folder = program(UNTIDY).with("plain.tip", UNTIDY);
    xattr::set(folder.path("a.tip"), "user.mark", b"9 of 10").unwrap();
    xattr::set(folder.path("a.tip"), ACCESS, &list(1234)).unwrap();
    xattr::set(folder.0.path(), "system.posix_acl_default", &list(4321)).unwrap();

    assert_eq!(folder.run("format .").status, 0);
    assert_eq!([folder.read("a.tip"), folder.read("plain.tip")], [TIDY.as_bytes(); 2]);
    let attribute = |file, name| xattr::get(folder.path(file), name).unwrap();
    assert_eq!(attribute("a.tip", "user.mark"), Some(b"9 of 10".into()));
    assert_eq!(attribute("a.tip", ACCESS), Some(list(1234)));
    assert_eq!(attribute("plain.tip", ACCESS), None);
}
