//! The ABI's imports. Outside WebAssembly there are stand-ins, so that a crate's own tests link.

use crate::cell::Cell;

macro_rules! imports {
    ($(fn $name:ident($($parameter:ident: $type:ty),*);)*) => {
        #[cfg(target_arch = "wasm32")]
        #[link(wasm_import_module = "scruff")]
        extern "C" {
            $(pub fn $name($($parameter: $type),*);)*
        }
        $(
            #[cfg(not(target_arch = "wasm32"))]
            pub unsafe fn $name($(_: $type),*) {
                panic!(concat!("Only a module that Scruff has loaded can use '", stringify!($name), "'"))
            }
        )*
    };
}

imports! {
    fn call(handle: usize, argv: usize, argc: usize, ret: *mut Cell);
    fn global(name: *const u8, len: usize, ret: *mut Cell);
    fn retain(handle: usize);
    fn release(handle: usize);
    fn log(text: *const u8, len: usize);
    fn abort(text: *const u8, len: usize);
}

/// Stops the module. The script gets the message, and its next call a fresh instance.
pub fn stop(message: &str) {
    flush_output();
    unsafe { abort(message.as_ptr(), message.len()) }
}

/// Rust holds back an unfinished line, which would then appear after the script's own output.
pub fn flush_output() {
    if cfg!(target_os = "wasi") {
        // Output that cannot be written has no one to be reported to.
        let _ = std::io::Write::flush(&mut std::io::stdout());
    }
}
