//! The allocator of the process.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Returns the memory that is free to the system. By itself the allocator does so only in the course
/// of later work, which an idle server has none of.
pub(crate) fn give_back() {
    // SAFETY: it touches only free memory, and any thread may call it at any time.
    unsafe { libmimalloc_sys::mi_collect(true) }
}
