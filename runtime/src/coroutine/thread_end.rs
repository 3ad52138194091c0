//! Stopping a thread's coroutines before its thread-locals, which their frames may borrow, are destroyed.
//!
//! A thread-local registers its destructor at its first use, and destructors run newest first. So our
//! hook runs in time only if it was registered after the last thread-local that the frames used.
//!
//! ```text
//!  the thread's list:  head -> hook -> DATA -> hook -> OTHER         run from the head
//! ```
//!
//! A registration cannot be undone, so one at every suspension would leak. With glibc we watch the head
//! of the list, and register again only when something else has: at most once for each thread-local.
//! Elsewhere the hook cannot be kept first, so it leaks the frames rather than run them.

use super::home;

/// Arranges for this thread's suspended frames to be dealt with when it ends. Call after every suspension.
#[inline]
pub(super) fn call_before_destructors() {
    struct Hook;

    impl Drop for Hook {
        fn drop(&mut self) {
            home::end(std::mem::forget);
        }
    }

    thread_local!(static HOOK: Hook = const { Hook });

    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if let Some(list) = &*glibc::DESTRUCTORS {
        return list.put_hook_first();
    }
    // Once the hook has run, frames that are left suspended leak.
    let _ = HOOK.try_with(|_| ());
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use std::cell::Cell;
    use std::ffi::{c_int, c_void};
    use std::ops::Range;
    use std::sync::LazyLock;
    use std::{mem, ptr, slice};

    type Register = unsafe extern "C" fn(extern "C" fn(*mut c_void), *mut c_void, *mut c_void) -> c_int;

    /// glibc's list of a thread's destructors.
    pub(super) struct Destructors {
        register: Register,
        /// The distance of the list's head from `errno`, which is in the same block of thread-locals.
        head_offset: isize,
    }

    /// `None` if the head cannot be found, as in a static executable.
    pub(super) static DESTRUCTORS: LazyLock<Option<Destructors>> = LazyLock::new(Destructors::find);

    thread_local! {
        /// The head of the list when the hook was last put there, or `None` once it has run.
        static HEAD_WITH_HOOK: Cell<Option<usize>> = const { Cell::new(None) };
    }

    extern "C" fn hook(_: *mut c_void) {
        super::home::end(crate::coroutine::Frames::stop_quietly);
        HEAD_WITH_HOOK.set(None);
    }

    impl Destructors {
        #[inline]
        pub(super) fn put_hook_first(&self) {
            if HEAD_WITH_HOOK.get() != Some(self.head()) {
                register_hook(self.register);
                HEAD_WITH_HOOK.set(Some(self.head()));
            }
        }

        #[inline]
        fn head(&self) -> usize {
            // SAFETY: `find` took the offset from a word of the block, whose layout all threads share.
            unsafe { read_word(errno_address().wrapping_add_signed(self.head_offset)) }
        }

        /// Finds the head of the list, which glibc does not export: it is the one word of glibc's
        /// thread-locals that every registration changes. We only ever read it.
        fn find() -> Option<Self> {
            // SAFETY: the name is a C string, and glibc gives this function the type `Register`.
            let register = unsafe {
                let symbol = libc::dlsym(libc::RTLD_DEFAULT, c"__cxa_thread_atexit_impl".as_ptr());
                mem::transmute::<*mut c_void, Option<Register>>(symbol)?
            };
            let block = block_around_errno()?;
            let words = block.start.next_multiple_of(size_of::<usize>())..block.end.saturating_sub(7);
            // SAFETY: these are whole, aligned words of this thread's block.
            let read = |address| unsafe { read_word(address) };
            let mut changing: Vec<_> =
                words.step_by(size_of::<usize>()).map(|word| (word, read(word))).collect();
            for _ in 0..3 {
                register_hook(register);
                changing.retain_mut(|(word, value)| mem::replace(value, read(*word)) != *value);
            }
            let [(head, _)] = changing[..] else { return None };
            Some(Self { register, head_offset: head.wrapping_sub(errno_address()).cast_signed() })
        }
    }

    fn register_hook(register: Register) {
        // SAFETY: the hook ignores its argument, and the last one may be any address in its library.
        unsafe { register(hook, ptr::null_mut(), hook as *mut c_void) };
    }

    #[inline]
    fn errno_address() -> usize {
        // SAFETY: `__errno_location` has no preconditions.
        unsafe { libc::__errno_location() }.addr()
    }

    /// # Safety
    ///
    /// `address` must be that of an aligned word among this thread's thread-locals.
    #[inline]
    unsafe fn read_word(address: usize) -> usize {
        // SAFETY: the caller's promise.
        unsafe { ptr::with_exposed_provenance::<usize>(address).read_volatile() }
    }

    /// The addresses of this thread's copy of glibc's thread-locals.
    fn block_around_errno() -> Option<Range<usize>> {
        unsafe extern "C" fn visit(library: *mut libc::dl_phdr_info, _: usize, found: *mut c_void) -> c_int {
            // SAFETY: the loader describes a library with its headers, and passes our argument on.
            let (library, headers, found) = unsafe {
                let headers = slice::from_raw_parts((*library).dlpi_phdr, (*library).dlpi_phnum.into());
                (&*library, headers, &mut *found.cast::<Option<Range<usize>>>())
            };
            let start = library.dlpi_tls_data.expose_provenance();
            let header = headers.iter().find(|header| header.p_type == libc::PT_TLS);
            *found = header
                .map(|tls| start..start + tls.p_memsz as usize)
                .filter(|block| block.contains(&errno_address()));
            found.is_some().into()
        }
        let mut found = None::<Range<usize>>;
        // SAFETY: `visit` expects this argument, which outlives the call.
        unsafe { libc::dl_iterate_phdr(Some(visit), (&raw mut found).cast()) };
        found
    }

    #[cfg(all(test, not(target_feature = "crt-static")))]
    mod tests {
        use super::*;

        #[test]
        fn the_hook_is_registered_again_only_after_another_destructor() {
            thread_local!(static LATE: String = const { String::new() });
            let list = DESTRUCTORS.as_ref().expect("the head of the list is found");
            list.put_hook_first();
            let first = list.head();
            list.put_hook_first();
            assert_eq!(list.head(), first);
            LATE.with(|_| ());
            let late = list.head();
            list.put_hook_first();
            assert!(late != first && list.head() != late);
        }
    }
}
