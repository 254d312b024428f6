//! Our own small standard headers, from the crate's `include` folder.

use std::path::Path;

/// The folder that they seem to be in.
pub(crate) const STAND_IN_FOLDER: &str = "<built-in>";

/// The declarations that a compiler knows without any header.
pub(crate) const BUILTINS: &str = include_str!("../../include/builtins.h");

macro_rules! embedded {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../include/", $name)))),*]
    };
}

const HEADERS: &[(&str, &str)] = embedded! {
    "alloca.h" "assert.h" "complex.h" "ctype.h" "dirent.h" "errno.h" "fcntl.h" "float.h"
    "inttypes.h" "iso646.h" "limits.h" "locale.h" "malloc.h" "math.h" "memory.h" "pthread.h"
    "setjmp.h" "signal.h" "stdalign.h" "stdarg.h" "stdatomic.h" "stdbool.h" "stddef.h" "stdint.h"
    "stdio.h" "stdlib.h" "stdnoreturn.h" "string.h" "strings.h" "sys/resource.h" "sys/stat.h"
    "sys/time.h" "sys/types.h" "time.h" "uchar.h" "unistd.h" "wchar.h" "wctype.h"
    "sys/times.h" "sys/socket.h" "netinet/in.h" "arpa/inet.h" "sys/wait.h" "pwd.h" "grp.h"
};

pub(super) fn header(name: &Path) -> Option<&'static str> {
    HEADERS.iter().find(|(known, _)| Path::new(known) == name).map(|(_, text)| *text)
}
