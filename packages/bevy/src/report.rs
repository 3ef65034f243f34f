//! Warns, once in a process for each cause, of what is not drawn as D3D9 would draw it.

use std::sync::{Mutex, PoisonError};

pub fn inexact(cause: &'static str) {
    static REPORTED: Mutex<Vec<&str>> = Mutex::new(Vec::new());
    let mut reported = REPORTED.lock().unwrap_or_else(PoisonError::into_inner);
    if !reported.contains(&cause) {
        reported.push(cause);
        log::warn!("not as in D3D9: {cause}");
    }
}
