//! The functions that JavaScript calls. It reads and writes the buffers here in place, by their addresses.

#![expect(unsafe_code, reason = "JavaScript finds the functions by these names")]

use std::sync::{Mutex, MutexGuard, PoisonError};

use serde_json::json;

use crate::session::Session;

static INPUTS: Mutex<Vec<Vec<u8>>> = Mutex::new(Vec::new());
static REPLY: Mutex<String> = Mutex::new(String::new());
static SESSION: Mutex<Session> = Mutex::new(Session::EMPTY);

/// Room for one more of the next call's buffers, of which the first is the request. It is null if there is none.
#[unsafe(no_mangle)]
extern "C" fn add_input(length: usize) -> *mut u8 {
    let mut inputs = lock(&INPUTS);
    let mut buffer = Vec::new();
    if buffer.try_reserve_exact(length).is_err() {
        inputs.clear();
        return std::ptr::null_mut();
    }
    buffer.resize(length, 0);
    inputs.push_mut(buffer).as_mut_ptr()
}

/// Obeys the request. The reply has an `error` if that failed, even if the instance has then trapped.
#[unsafe(no_mangle)]
extern "C" fn call() {
    std::panic::set_hook(Box::new(|panic| {
        let message = panic.payload_as_str().unwrap_or("no message");
        *lock(&REPLY) =
            json!({ "error": format!("the file is damaged, or Rastrum has a fault: {message}") }).to_string();
    }));
    *lock(&REPLY) = json!({ "error": "there is not enough memory" }).to_string();

    let inputs = std::mem::take(&mut *lock(&INPUTS));
    let reply = match inputs.split_first() {
        Some((request, files)) => lock(&SESSION).obey(request, files),
        None => Err("there is no request".into()),
    };
    *lock(&REPLY) = reply.unwrap_or_else(|error| json!({ "error": error.to_string() })).to_string();
}

#[unsafe(no_mangle)]
extern "C" fn reply_address() -> *const u8 {
    lock(&REPLY).as_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn reply_length() -> usize {
    lock(&REPLY).len()
}

#[unsafe(no_mangle)]
extern "C" fn output_address() -> *const u8 {
    lock(&SESSION).output().as_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn output_length() -> usize {
    lock(&SESSION).output().len()
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
