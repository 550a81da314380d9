//! Glide 3.x for C programs. `include/` declares what it exports, of which [`rastrum_glide_core`] defines all that is
//! the same in Glide 2.
//!
//! The board is the same too. What Glide 3 adds is a path from the program's own vertices to the board's:
//!
//! ```text
//! vertex layout > primitive assembly > clipping > divide by w and viewport > the device
//! ```
//!
//! Each module imports only from those above it:
//!
//! | module | subject |
//! | --- | --- |
//! | `layout` | Where the parameters are in a program's vertex, and reading one |
//! | `projection` | From clip coordinates to the screen |
//! | `clipping` | Cutting a primitive to what the board can draw |
//! | `context` | What Glide 3 remembers beyond the shared session |
//! | `assembly` | From vertices to points, lines and triangles |
//! | `api` | The exported functions |

#![cfg_attr(not(test), deny(clippy::disallowed_methods))]

mod api;
mod assembly;
mod clipping;
mod context;
mod layout;
mod projection;

#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "only the assembler can set a symbol's visibility")]
mod hidden_symbols {
    // The hook that lets `dlclose` work, so that neither library can bind to the other's.
    std::arch::global_asm!(".hidden __wrap___cxa_thread_atexit_impl");
    // Wayland's loggers, which come in when this is built together with the viewer.
    std::arch::global_asm!(
        ".weak wl_log_rust_logger_client, wl_log_rust_logger_server",
        ".hidden wl_log_rust_logger_client, wl_log_rust_logger_server",
    );
}
