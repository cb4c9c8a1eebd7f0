//! What other systems print around their lists and expressions.

mod console;
mod joined;

pub(super) use joined::is_joined;
